import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isGroup, WIRE_DELAYS } from '@cellcast/flute';
import { LOOPBACK, multicastInterface } from '@cellcast/sender';
import { ReceptionError } from './errors';
import type { LocalWindow } from './timetable';

const RECEIVE_BUFFER_BYTES = 2 ** 22;
/** A channel is joined this long before its packets, and kept this long after. */
const EARLY_SECONDS = 1;
const LINGER_SECONDS = WIRE_DELAYS.patience + 0.7;

interface JoinedChannel {
  window: LocalWindow;
  until: number;
  socket?: Socket;
  /** Another program has its loopback port, so its packets must come as copies. */
  needsCopy: boolean;
}

/** Keeps a socket on each channel that the viewer listens to. */
export class Tuner {
  private readonly joined = new Map<number, JoinedChannel>();
  private readonly known = new Set<number>();
  private copies?: Promise<Socket>;
  private isClosed = false;

  constructor(
    private readonly interfaceAddress: string | undefined,
    private readonly onPacket: (packet: Buffer) => void,
    private readonly onFailure: (error: Error) => void,
  ) {}

  /** Whether it has ever joined the session. Copies go on for a moment after it has left. */
  readonly knows = (tsi: number): boolean => this.known.has(tsi);

  /** Joins the channels whose time is near, and leaves those whose time is over. */
  async follow(windows: readonly LocalWindow[], now: number): Promise<void> {
    const opening = [];
    for (const window of windows) {
      const until = window.end + LINGER_SECONDS;
      if (window.start - EARLY_SECONDS > now || until < now) continue;
      const known = this.joined.get(window.tsi);
      if (known?.window.port === window.port && known.window.address === window.address) {
        known.until = Math.max(known.until, until);
        continue;
      }
      known?.socket?.close();
      const channel = { window, until, needsCopy: false };
      this.joined.set(window.tsi, channel);
      this.known.add(window.tsi);
      opening.push(this.join(channel));
    }
    for (const [tsi, { until, socket }] of this.joined) {
      if (until >= now) continue;
      socket?.close();
      this.joined.delete(tsi);
    }
    await Promise.all(opening);
  }

  /** The channels of which the controller must be asked for copies, and the port for them. */
  async wantedCopies(): Promise<{ channels: number[]; port: number } | undefined> {
    const channels = [...this.joined.values()].flatMap(({ needsCopy, window }) =>
      needsCopy ? window.channel : [],
    );
    if (channels.length === 0 || this.isClosed) return undefined;
    this.copies ??= this.listen(LOOPBACK, 0);
    return { channels, port: (await this.copies).address().port };
  }

  leaveAll(): void {
    this.isClosed = true;
    for (const { socket } of this.joined.values()) socket?.close();
    this.joined.clear();
    this.copies?.then((socket) => socket.close(), this.onFailure);
  }

  private async join(channel: JoinedChannel): Promise<void> {
    const { address, port, tsi } = channel.window;
    try {
      const socket = await this.listen(address, port);
      if (this.joined.get(tsi) === channel) channel.socket = socket;
      else socket.close();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      channel.needsCopy = code === 'EADDRINUSE' && !isGroup(address);
      if (channel.needsCopy) return;
      const fix = isGroup(address)
        ? '; give --interface the address of one that takes multicast'
        : '';
      throw new ReceptionError(`cannot listen on ${address}:${port} (${code})${fix}`);
    }
  }

  private async listen(address: string, port: number): Promise<Socket> {
    const socket = createSocket({
      type: 'udp4',
      reuseAddr: isGroup(address),
      recvBufferSize: RECEIVE_BUFFER_BYTES,
    });
    try {
      // A socket bound to its group hears no other group on the port. Windows cannot bind to one.
      socket.bind(port, isGroup(address) && process.platform === 'win32' ? undefined : address);
      await once(socket, 'listening');
      if (isGroup(address))
        socket.addMembership(address, multicastInterface(this.interfaceAddress));
    } catch (error) {
      socket.close();
      throw error;
    }
    return socket.on('message', this.onPacket).on('error', this.onFailure);
  }
}
