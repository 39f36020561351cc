import { sumOf } from '@cellcast/kit';
import { peakRateOf, type Stream } from '@cellcast/video';
import { type Carousel, catchesAll, catchesOf, EPSILON, listensUntil } from './carousel';
import {
  isAlwaysOn,
  type Layout,
  type Loop,
  patchWindowSeconds,
  periodOf,
  plainLayout,
} from './layout';
import { cutAtSegments } from './segment-cuts';
import type { Flow, Transmission } from './transmission';
import type { Transmitter } from './transmitter';

/** No channel is claimed longer before it starts: an MCCH and a scheduling period at their longest. */
const LONGEST_WAIT_SECONDS = 2 * 10.24;

/** One stream's channels under the plan in force, and its listeners under any plan. */
interface ChannelSet {
  layout: Layout;
  loops: Loop[];
  /** The last transmission of each loop, and of the head. */
  running: (Transmission | undefined)[];
  staggered: Transmission | undefined;
  newest: Flow | undefined;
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
  private readonly channelSets = new Map<number, ChannelSet>();

  constructor(private readonly air: Transmitter) {}

  /** Lets go of loops that the new layout has no use for. They run on for their listeners. */
  assign(stream: Stream, planned: Layout): void {
    const old = this.channelSets.get(stream.index);
    const { layout, loops } = cutAtSegments(planned, stream);
    if (!old && layout.staggeredChannels + loops.length === 0) return;
    const earlier = old?.running.filter(isLive) ?? [];
    const channelSet: ChannelSet = {
      layout,
      loops,
      running: loops.map((loop) => earlier.find((one) => sameLoop(one, loop))),
      staggered:
        layout.staggeredChannels > 0 && old?.staggered?.to === layout.headSeconds
          ? old.staggered
          : undefined,
      newest: old?.newest,
    };
    this.channelSets.set(stream.index, channelSet);
    for (const loop of earlier) this.trim(channelSet, loop);
  }

  /** Starts the loops of a baseline that sends whether or not anyone listens. */
  startAlwaysOn(stream: Stream): void {
    const channelSet = this.channelSets.get(stream.index);
    if (!channelSet || !isAlwaysOn(channelSet.layout.scheme)) return;
    channelSet.loops.forEach((loop, i) => {
      if (isLive(channelSet.running[i])) return;
      const timetable = this.timetable(stream, loop);
      if (timetable)
        channelSet.running[i] = this.air.multicast(stream, 'loop', timetable, Infinity);
    });
  }

  open(flow: Flow): void {
    const { viewer, stream } = flow;
    const channelSet = flow.scheme === 'UNI' ? undefined : this.channelSets.get(stream.index);
    const tuned: Transmission[] = [];
    if (channelSet) {
      const head = this.joinHead(channelSet, flow);
      if (head) tuned.push(head);
      for (let i = 0; i < channelSet.loops.length; i++) {
        const loop = this.joinLoop(channelSet, i, flow);
        if (loop) tuned.push(loop);
      }
      this.enlist(flow, tuned);
    }

    let reached = viewer.from;
    for (const channel of tuned) {
      for (const { from, to } of catchesAll(channel, viewer)
        ? [channel]
        : catchesOf(channel, viewer)) {
        this.air.unicast(flow, reached, from);
        reached = to;
      }
    }
    this.air.unicast(flow, reached, stream.lengthSeconds);
    flow.patchTo = flow.unicast?.from === viewer.from ? flow.unicast.to : viewer.from;
  }

  close(flow: Flow): void {
    const channelSet = this.channelSets.get(flow.stream.index);
    if (!channelSet || flow.tuned.length === 0) return;
    if (flow.older) flow.older.newer = flow.newer;
    if (flow.newer) flow.newer.older = flow.older;
    else channelSet.newest = flow.older;
    for (const channel of flow.tuned) {
      // Only the listener who needed it longest can shorten it.
      if (isLive(channel) && listensUntil(channel, flow.viewer) >= channel.stopAt - EPSILON) {
        this.trim(channelSet, channel);
      }
    }
  }

  /** Takes a channel off the air, and answers with the flows that get its rest by unicast. */
  preempt(channel: Transmission): Flow[] {
    const affected: Flow[] = [];
    for (let flow = this.channelSets.get(channel.stream.index)?.newest; flow; flow = flow.older) {
      if (!flow.tuned.includes(channel) || listensUntil(channel, flow.viewer) <= this.air.now)
        continue;
      const had = catchesOf(channel, flow.viewer, this.air.now);
      for (const { from, to } of catchesOf(channel, flow.viewer)) {
        this.air.unicast(flow, had.find((part) => part.from === from)?.to ?? from, to);
      }
      affected.push(flow);
    }
    this.air.stopAt(channel, this.air.now);
    return affected;
  }

  /** The channels that new viewers may join. */
  joinable(): Transmission[] {
    return [...this.channelSets.values()].flatMap(({ staggered, running }) =>
      [staggered, ...running].filter(isLive),
    );
  }

  /** Takes back, after `assign`, a channel that `joinable` gave. */
  rejoin(channel: Transmission): void {
    const channelSet = this.channelSets.get(channel.stream.index) as ChannelSet;
    if (channel.kind === 'staggered') channelSet.staggered = channel;
    else
      channelSet.running[channelSet.loops.findIndex((loop) => sameLoop(loop, channel))] = channel;
  }

  /** Adds a flow to its stream's listeners. Flows must come in order of arrival. */
  enlist(flow: Flow, tuned: readonly Transmission[]): void {
    if (tuned.length === 0) return;
    const channelSet = this.channelSets.get(flow.stream.index) ?? this.idleChannelSet(flow.stream);
    const older = channelSet.newest;
    const alike =
      older?.tuned === tuned ||
      (older?.tuned.length === tuned.length && older.tuned.every((one, i) => one === tuned[i]));
    flow.tuned = alike ? older.tuned : tuned.slice();
    flow.older = older;
    if (older) older.newer = flow;
    channelSet.newest = flow;
  }

  private idleChannelSet({ index, lengthSeconds }: Stream): ChannelSet {
    const layout = plainLayout('UNI', lengthSeconds);
    const channelSet = { layout, loops: [], running: [], staggered: undefined, newest: undefined };
    this.channelSets.set(index, channelSet);
    return channelSet;
  }

  private joinHead(channelSet: ChannelSet, { viewer, stream }: Flow): Transmission | undefined {
    const { layout, staggered } = channelSet;
    if (layout.staggeredChannels === 0) return undefined;
    if (isLive(staggered)) {
      const behind = viewer.at - viewer.from - staggered.timeZero;
      if (behind >= 0 && behind <= patchWindowSeconds(layout)) return staggered;
    }
    if (viewer.from > 0) return undefined;
    const start = this.air.channels.earliestStart(peakRateOf(stream), viewer.at);
    const stopAt = viewer.at + layout.headSeconds;
    if (start >= stopAt - EPSILON) return undefined;
    const timetable = {
      from: 0,
      to: layout.headSeconds,
      pace: 1,
      timeZero: viewer.at,
      start,
      repeats: false,
    };
    return (channelSet.staggered = this.air.multicast(stream, 'staggered', timetable, stopAt));
  }

  private joinLoop(
    channelSet: ChannelSet,
    index: number,
    { viewer, stream }: Flow,
  ): Transmission | undefined {
    const running = channelSet.running[index];
    const timetable = isLive(running) ? running : this.timetable(stream, channelSet.loops[index]);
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
    const stopAt = isAlwaysOn(channelSet.layout.scheme) ? Infinity : until;
    return (channelSet.running[index] = this.air.multicast(stream, 'loop', timetable, stopAt));
  }

  private timetable(stream: Stream, { from, to, pace }: Loop): Carousel | undefined {
    const start = this.air.channels.earliestStart(peakRateOf(stream) * pace, this.air.now);
    return start < Infinity ? { from, to, pace, timeZero: start, start, repeats: true } : undefined;
  }

  /** Makes a channel stop as soon as its listeners have what they need. */
  private trim(channelSet: ChannelSet, channel: Transmission): void {
    if (isAlwaysOn(channelSet.layout.scheme) && channelSet.running.includes(channel)) {
      return this.air.stopAt(channel, Infinity);
    }
    let until = this.air.now;
    for (let flow = channelSet.newest; flow; flow = flow.older) {
      const latest =
        (channel.repeats ? Math.max(flow.viewer.at, channel.start) : channel.timeZero) +
        periodOf(channel);
      if (latest <= until + EPSILON || flow.viewer.at < channel.timeZero - LONGEST_WAIT_SECONDS)
        break;
      if (flow.tuned.includes(channel)) until = Math.max(until, listensUntil(channel, flow.viewer));
    }
    this.air.stopAt(channel, until);
  }
}
