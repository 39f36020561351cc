import { sumOf } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import { type Carousel, catchesAll, catchesOf, EPSILON, listensUntil } from './carousel';
import {
  isAlwaysOn,
  type Layout,
  type Loop,
  loopsOf,
  patchWindowSeconds,
  periodOf,
  plainLayout,
} from './layout';
import type { Feed, Transmission } from './transmission';
import type { Transmitter } from './transmitter';

/** No channel is claimed longer before it starts: an MCCH and a scheduling period at their longest. */
const LONGEST_WAIT_SECONDS = 2 * 10.24;

/** One stream's channels under the plan in force, and its listeners under any plan. */
interface Programme {
  layout: Layout;
  loops: Loop[];
  /** The last transmission of each loop, and of the head. */
  running: (Transmission | undefined)[];
  staggered: Transmission | undefined;
  newest: Feed | undefined;
}

function isLive(transmission: Transmission | undefined): transmission is Transmission {
  return transmission !== undefined && transmission.state !== 'done';
}

function sameLoop(a: Loop, b: Loop): boolean {
  return a.from === b.from && a.to === b.to && a.pace === b.pace;
}

/**
 * The HMSC protocol, which runs every layout: staggered channels with unicast patches for the head,
 * and loops that start, extend and stop with demand. What no channel brings in time goes by unicast,
 * and that one rule covers late starts, radio waits, plan changes and faults.
 */
export class HybridScheduler {
  private readonly programmes = new Map<number, Programme>();

  constructor(private readonly air: Transmitter) {}

  /** Lets go of loops that the new layout has no use for. They run on for their listeners. */
  assign(stream: Stream, layout: Layout): void {
    const old = this.programmes.get(stream.index);
    const loops = loopsOf(layout, stream.lengthSeconds);
    if (!old && layout.staggeredChannels + loops.length === 0) return;
    const earlier = old?.running.filter(isLive) ?? [];
    const programme: Programme = {
      layout,
      loops,
      running: loops.map((loop) => earlier.find((one) => sameLoop(one, loop))),
      staggered:
        layout.staggeredChannels > 0 && old?.staggered?.to === layout.headSeconds
          ? old.staggered
          : undefined,
      newest: old?.newest,
    };
    this.programmes.set(stream.index, programme);
    for (const loop of earlier) this.trim(programme, loop);
  }

  /** Starts the loops of a baseline that sends whether or not anyone listens. */
  startAlwaysOn(stream: Stream): void {
    const programme = this.programmes.get(stream.index);
    if (!programme || !isAlwaysOn(programme.layout.scheme)) return;
    programme.loops.forEach((loop, i) => {
      if (isLive(programme.running[i])) return;
      const timetable = this.timetable(stream, loop);
      if (timetable) programme.running[i] = this.air.multicast(stream, 'loop', timetable, Infinity);
    });
  }

  open(feed: Feed): void {
    const { viewer, stream } = feed;
    const programme = feed.scheme === 'UNI' ? undefined : this.programmes.get(stream.index);
    const tuned: Transmission[] = [];
    if (programme) {
      const head = this.joinHead(programme, feed);
      if (head) tuned.push(head);
      for (let i = 0; i < programme.loops.length; i++) {
        const loop = this.joinLoop(programme, i, feed);
        if (loop) tuned.push(loop);
      }
      this.enlist(feed, tuned);
    }

    let reached = viewer.from;
    for (const channel of tuned) {
      for (const { from, to } of catchesAll(channel, viewer)
        ? [channel]
        : catchesOf(channel, viewer)) {
        this.air.unicast(feed, reached, from);
        reached = to;
      }
    }
    this.air.unicast(feed, reached, stream.lengthSeconds);
    feed.patchTo = feed.unicast?.from === viewer.from ? feed.unicast.to : viewer.from;
  }

  close(feed: Feed): void {
    const programme = this.programmes.get(feed.stream.index);
    if (!programme || feed.tuned.length === 0) return;
    if (feed.older) feed.older.newer = feed.newer;
    if (feed.newer) feed.newer.older = feed.older;
    else programme.newest = feed.older;
    for (const channel of feed.tuned) {
      // Only the listener who needed it longest can shorten it.
      if (isLive(channel) && listensUntil(channel, feed.viewer) >= channel.stopAt - EPSILON) {
        this.trim(programme, channel);
      }
    }
  }

  /** Takes a channel off the air, and answers with the feeds that get its rest by unicast. */
  preempt(channel: Transmission): Feed[] {
    const affected: Feed[] = [];
    for (let feed = this.programmes.get(channel.stream.index)?.newest; feed; feed = feed.older) {
      if (!feed.tuned.includes(channel) || listensUntil(channel, feed.viewer) <= this.air.now)
        continue;
      const had = catchesOf(channel, feed.viewer, this.air.now);
      for (const { from, to } of catchesOf(channel, feed.viewer)) {
        this.air.unicast(feed, had.find((part) => part.from === from)?.to ?? from, to);
      }
      affected.push(feed);
    }
    this.air.stopAt(channel, this.air.now);
    return affected;
  }

  /** The channels that new viewers may join. */
  joinable(): Transmission[] {
    return [...this.programmes.values()].flatMap(({ staggered, running }) =>
      [staggered, ...running].filter(isLive),
    );
  }

  /** Takes back, after `assign`, a channel that `joinable` gave. */
  rejoin(channel: Transmission): void {
    const programme = this.programmes.get(channel.stream.index) as Programme;
    if (channel.kind === 'staggered') programme.staggered = channel;
    else programme.running[programme.loops.findIndex((loop) => sameLoop(loop, channel))] = channel;
  }

  /** Adds a feed to its stream's listeners. Feeds must come in order of arrival. */
  enlist(feed: Feed, tuned: readonly Transmission[]): void {
    if (tuned.length === 0) return;
    const programme = this.programmes.get(feed.stream.index) ?? this.idleProgramme(feed.stream);
    const older = programme.newest;
    const alike =
      older?.tuned === tuned ||
      (older?.tuned.length === tuned.length && older.tuned.every((one, i) => one === tuned[i]));
    feed.tuned = alike ? older.tuned : tuned.slice();
    feed.older = older;
    if (older) older.newer = feed;
    programme.newest = feed;
  }

  private idleProgramme({ index, lengthSeconds }: Stream): Programme {
    const layout = plainLayout('UNI', lengthSeconds);
    const programme = { layout, loops: [], running: [], staggered: undefined, newest: undefined };
    this.programmes.set(index, programme);
    return programme;
  }

  private joinHead(programme: Programme, { viewer, stream }: Feed): Transmission | undefined {
    const { layout, staggered } = programme;
    if (layout.staggeredChannels === 0) return undefined;
    if (isLive(staggered)) {
      const behind = viewer.at - viewer.from - staggered.origin;
      if (behind >= 0 && behind <= patchWindowSeconds(layout)) return staggered;
    }
    if (viewer.from > 0) return undefined;
    const start = this.air.channels.earliestStart(stream.bitsPerSecond, viewer.at);
    const stopAt = viewer.at + layout.headSeconds;
    if (start >= stopAt - EPSILON) return undefined;
    const timetable = {
      from: 0,
      to: layout.headSeconds,
      pace: 1,
      origin: viewer.at,
      start,
      repeats: false,
    };
    return (programme.staggered = this.air.multicast(stream, 'staggered', timetable, stopAt));
  }

  private joinLoop(
    programme: Programme,
    index: number,
    { viewer, stream }: Feed,
  ): Transmission | undefined {
    const running = programme.running[index];
    const timetable = isLive(running) ? running : this.timetable(stream, programme.loops[index]);
    if (!timetable) return undefined;
    const until = listensUntil(timetable, viewer);
    if (!catchesAll(timetable, viewer)) {
      // A viewer who can use only some of the loop must not make it send more than that.
      const gained = sumOf(catchesOf(timetable, viewer), ({ from, to }) => to - from);
      const added = (until - (isLive(running) ? running.stopAt : timetable.start)) * timetable.pace;
      if (gained === 0 || added > gained + EPSILON) return undefined;
    }
    if (isLive(running)) {
      if (until > running.stopAt) this.air.stopAt(running, until);
      return running;
    }
    const stopAt = isAlwaysOn(programme.layout.scheme) ? Infinity : until;
    return (programme.running[index] = this.air.multicast(stream, 'loop', timetable, stopAt));
  }

  private timetable(stream: Stream, { from, to, pace }: Loop): Carousel | undefined {
    const start = this.air.channels.earliestStart(stream.bitsPerSecond * pace, this.air.now);
    return start < Infinity ? { from, to, pace, origin: start, start, repeats: true } : undefined;
  }

  /** Makes a channel stop as soon as its listeners have what they need. */
  private trim(programme: Programme, channel: Transmission): void {
    if (isAlwaysOn(programme.layout.scheme) && programme.running.includes(channel)) {
      return this.air.stopAt(channel, Infinity);
    }
    let until = this.air.now;
    for (let feed = programme.newest; feed; feed = feed.older) {
      const latest =
        (channel.repeats ? Math.max(feed.viewer.at, channel.start) : channel.origin) +
        periodOf(channel);
      if (latest <= until + EPSILON || feed.viewer.at < channel.origin - LONGEST_WAIT_SECONDS)
        break;
      if (feed.tuned.includes(channel)) until = Math.max(until, listensUntil(channel, feed.viewer));
    }
    this.air.stopAt(channel, until);
  }
}
