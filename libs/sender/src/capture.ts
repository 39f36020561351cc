import {
  ChannelSender,
  type FluteSession,
  IP_UDP_BYTES,
  PCAP_RECORD_BYTES,
  PcapFlow,
  pcapHeader,
  placeSegment,
  redundancyOf,
  segmentAt,
  type FluteSettings,
  WireTally,
} from '@cellcast/flute';
import { groupedBy, sumOf, type Timed, TimerHeap } from '@cellcast/kit';
import { MediaLibrary, repairSymbols } from '@cellcast/media';
import { bytesFrom } from '@cellcast/video';
import type { SessionWork } from './udp-channels';

/** A group of the range that a site may use as it likes (RFC 2365), and a source kept for examples (RFC 5737). */
export const CAPTURE_DESTINATION = { address: '239.255.1.0', port: 40_000 };
const SOURCE = '192.0.2.1';
const TTL = 1;
const CHUNK_BYTES = 2 ** 20;
const LARGEST_RECORD_BYTES = PCAP_RECORD_BYTES + IP_UDP_BYTES + 2 ** 16;

export type CapturedBurst = Omit<SessionWork, 'pace'> & { end: number };

interface CapturedChannel extends Timed {
  sender: ChannelSender;
}

/** The packets of a run's multicast bursts, as a pcap file whose time 0 is the start of the run. */
export class Capture {
  readonly tally = new WireTally();
  private readonly library: MediaLibrary;
  private readonly redundancy: number;

  constructor(
    private readonly bursts: readonly CapturedBurst[],
    settings: FluteSettings,
  ) {
    this.redundancy = redundancyOf(settings);
    this.library = new MediaLibrary(this.redundancy);
  }

  /** The size of the file, with the overhead of one segment standing for its whole stream's. */
  estimatedBytes(): number {
    const byStream = groupedBy(this.bursts, ({ stream }) => `${stream.level} ${stream.video}`);
    return sumOf(byStream, (bursts) => {
      const [{ stream, from, to }] = bursts;
      const track = this.library.trackOf(stream);
      const files = placeSegment(track, segmentAt(track, (from + to) / 2), this.redundancy);
      const recorded = sumOf(
        files,
        (file) => file.wireBytes + PCAP_RECORD_BYTES * file.coding.packets,
      );
      const media = sumOf(bursts, (burst) => bytesFrom(stream, burst.from, burst.to - burst.from));
      return (media * recorded) / sumOf(files, ({ bytes }) => bytes);
    });
  }

  /** The file, in one buffer that each step overwrites. */
  *chunks(): Generator<Buffer, void> {
    const chunk = Buffer.alloc(CHUNK_BYTES + LARGEST_RECORD_BYTES * 16);
    let used = pcapHeader().copy(chunk);
    let now = 0;
    const parts = {
      redundancy: this.redundancy,
      encode: repairSymbols,
      mostLateSeconds: Infinity,
      tally: this.tally,
    };
    const channels = new Map<number, CapturedChannel>();
    const timers = new TimerHeap<CapturedChannel>();
    const channelOf = (session: FluteSession): CapturedChannel => {
      const flow = new PcapFlow(SOURCE, session, TTL);
      const sender = new ChannelSender(session.tsi, parts, (packet) => {
        used = flow.write(chunk, used, now, packet);
        return false;
      });
      return { sender, serial: session.tsi, wakeAt: 0, heapIndex: -1 };
    };
    const reschedule = (channel: CapturedChannel): void => {
      if (channel.sender.nextAt < Infinity) return timers.schedule(channel, channel.sender.nextAt);
      timers.remove(channel);
      channel.sender.restIfQuietSince(now);
    };

    const bursts = this.bursts.toSorted((a, b) => b.start - a.start);
    while (bursts.length > 0 || timers.nextAt < Infinity) {
      if ((bursts.at(-1)?.start ?? Infinity) <= timers.nextAt) {
        const { stream, session, start, end, from, to } = bursts.pop() as CapturedBurst;
        const channel = channels.get(session.tsi) ?? channelOf(session);
        channels.set(session.tsi, channel);
        const pace = (to - from) / (end - start);
        channel.sender.add({ track: this.library.trackOf(stream), start, pace, from, to });
        reschedule(channel);
        continue;
      }
      const channel = timers.first;
      now = Math.max(now, timers.nextAt);
      channel.sender.run(now);
      reschedule(channel);
      if (used < CHUNK_BYTES) continue;
      yield chunk.subarray(0, used);
      used = 0;
    }
    yield chunk.subarray(0, used);
  }
}
