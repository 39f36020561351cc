import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import {
  ChannelSender,
  type ChannelWork,
  type FluteSession,
  isGroup,
  type SenderParts,
  WIRE_DELAYS,
  WireTally,
} from '@cellcast/flute';
import { InputError } from '@cellcast/kit';
import { MediaLibrary, type PackagedStream, repairSymbols } from '@cellcast/media';
import { LOOPBACK, multicastInterface } from './interfaces';

const SEND_BUFFER_BYTES = 2 ** 22;
const MOST_QUEUED_PACKETS = 4096;
const QUIET_SECONDS = 5;

export interface SenderSetup {
  /** The first group, or the loopback address. */
  address: string;
  ttl: number;
  interfaceAddress?: string;
  redundancy: number;
}

/** A stretch of one channel's schedule. */
export interface SessionWork extends Omit<ChannelWork, 'track'> {
  session: FluteSession;
  stream: PackagedStream;
}

interface UdpChannel {
  sender: ChannelSender;
  /** Loopback ports that get a copy, and until when. */
  copies: Map<number, number>;
}

/** Throws an InputError if this machine cannot send to the address. */
export async function openSendingSocket({
  address,
  ttl,
  interfaceAddress,
}: SenderSetup): Promise<Socket> {
  // Every address is a number, and answering at once lets a packet leave before `send` returns.
  const socket = createSocket({
    type: 'udp4',
    sendBufferSize: SEND_BUFFER_BYTES,
    lookup: (host, _family, found) => found(null, host, 4),
  });
  const from = isGroup(address) ? multicastInterface(interfaceAddress) : LOOPBACK;
  try {
    const listening = once(socket, 'listening');
    socket.bind(0, from ?? '0.0.0.0');
    await listening;
    if (isGroup(address)) socket.setMulticastTTL(ttl);
    if (isGroup(address) && from) socket.setMulticastInterface(from);
    return socket;
  } catch (error) {
    socket.close();
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `cannot send from ${from ?? 'this machine'} (${code}); give --flute-interface an address of this machine`,
    );
  }
}

/** All the channels of one process, on one socket. */
export class UdpChannels {
  readonly tally = new WireTally();
  /** Packets that the system refused. */
  failedPackets = 0;
  private queued = 0;
  private readonly channels = new Map<number, UdpChannel>();
  private readonly library: MediaLibrary;
  private readonly parts: SenderParts;
  private readonly sent = (error: Error | null): void => {
    if (!error) return;
    this.failedPackets++;
    this.onError(error);
  };

  constructor(
    private readonly socket: Socket,
    { redundancy }: SenderSetup,
    private readonly now: () => number,
    private readonly onError: (error: Error) => void,
  ) {
    this.library = new MediaLibrary(redundancy);
    this.parts = {
      redundancy,
      encode: repairSymbols,
      mostLateSeconds: WIRE_DELAYS.mostLate,
      tally: this.tally,
    };
  }

  add({ session, stream, ...work }: SessionWork): void {
    const track = this.library.trackOf(stream);
    const { sender } = this.channelOf(session);
    sender.add({ track, ...work });
    try {
      sender.prepare();
    } catch (error) {
      this.onError(error as Error);
    }
  }

  copy(sessions: FluteSession[], port: number, until: number): void {
    for (const session of sessions) this.channelOf(session).copies.set(port, until);
  }

  /** Sends what is due, and answers with the time of the next packet. */
  run(): number {
    let nextAt = Infinity;
    let now = this.now();
    const timeAfter = (): number => (now = this.now());
    for (const { sender } of this.channels.values()) {
      try {
        if (sender.nextAt <= now) sender.run(now, timeAfter);
      } catch (error) {
        this.onError(error as Error);
      }
      nextAt = Math.min(nextAt, sender.nextAt);
    }
    return nextAt;
  }

  /** Drops the copies that nobody has asked for again, and the files of channels that have gone quiet. */
  tidy(): void {
    const now = this.now();
    for (const { sender, copies } of this.channels.values()) {
      sender.restIfQuietSince(now - QUIET_SECONDS);
      for (const [port, until] of copies) if (until < now) copies.delete(port);
    }
  }

  private channelOf({ address, port, tsi }: FluteSession): UdpChannel {
    let channel = this.channels.get(tsi);
    if (!channel) {
      const copies = new Map<number, number>();
      const sender = new ChannelSender(tsi, this.parts, (packet) => {
        this.send(packet, port, address);
        for (const copy of copies.keys()) this.send(packet, copy, LOOPBACK);
        return this.isBackedUp();
      });
      this.channels.set(tsi, (channel = { sender, copies }));
    }
    return channel;
  }

  private send(packet: Buffer, port: number, address: string): void {
    if (this.queued < MOST_QUEUED_PACKETS) this.socket.send(packet, port, address, this.sent);
    else this.sent(new Error('the network takes packets more slowly than they are due'));
  }

  /** A socket whose buffer is full holds on to the packets, and sends them later. */
  private isBackedUp(): boolean {
    this.queued = this.socket.getSendQueueCount();
    return this.queued > 0;
  }
}
