import { sumOf } from '@cellcast/kit';
import { peakRateOf, type Stream } from '@cellcast/video';
import { type Carousel, catchesAll, catchesOf, EPSILON, listensUntil } from '../carousel';
import { isAlwaysOn, type Layout, type Loop, patchWindowSeconds } from '../layout';
import { ChannelScheduler, isLive } from '../reserving/channel-scheduler';
import type { Flow, SnapshotLinks } from '../scheduler';
import type { Transmission } from '../transmission';
import { cutAtSegments } from './segment-cuts';

/** One stream's channels under the plan in force. */
interface ChannelSet {
  stream: Stream;
  layout: Layout;
  loops: Loop[];
  /** The last transmission of each loop, and of the head. */
  running: (Transmission | undefined)[];
  staggered: Transmission | undefined;
}

function sameLoop(a: Loop, b: Loop): boolean {
  return a.from === b.from && a.to === b.to && a.pace === b.pace;
}

/**
 * The HMSC protocol, which runs every layout: staggered channels with unicast patches for the head,
 * and loops that start, extend and stop with demand.
 */
export class HybridScheduler extends ChannelScheduler {
  private readonly channelSets = new Map<number, ChannelSet>();

  /** Lets go of loops that the new layout has no use for. They run on for their listeners. */
  assign(stream: Stream, planned: Layout): void {
    const old = this.channelSets.get(stream.index);
    const { layout, loops } = cutAtSegments(planned, stream);
    if (!old && layout.staggeredChannels + loops.length === 0) return;
    const earlier = old?.running.filter(isLive) ?? [];
    this.channelSets.set(stream.index, {
      stream,
      layout,
      loops,
      running: loops.map((loop) => earlier.find((one) => sameLoop(one, loop))),
      staggered:
        layout.staggeredChannels > 0 && old?.staggered?.to === layout.headSeconds
          ? old.staggered
          : undefined,
    });
    for (const loop of earlier) this.trim(loop);
  }

  /** Starts the loops of the baselines, which send whether or not anyone listens. */
  fillCap(): void {
    const baselines = [...this.channelSets.values()]
      .filter(({ layout }) => isAlwaysOn(layout.scheme))
      .sort((a, b) => a.stream.index - b.stream.index);
    for (const { stream, loops, running } of baselines) {
      loops.forEach((loop, i) => {
        const timetable = !isLive(running[i]) && this.timetable(stream, loop);
        if (timetable) running[i] = this.air.multicast(this, stream, 'loop', timetable, Infinity);
      });
    }
  }

  /** The serials of the channels that new viewers may join. */
  snapshot(): number[] {
    return [...this.channelSets.values()].flatMap(({ staggered, running }) =>
      [staggered, ...running].filter(isLive).map(({ serial }) => serial),
    );
  }

  protected restoreOwn(joinable: number[], links: SnapshotLinks): void {
    for (const channel of joinable.map(links.transmission)) {
      const channelSet = this.channelSets.get(channel.stream.index) as ChannelSet;
      if (channel.kind === 'staggered') channelSet.staggered = channel;
      else
        channelSet.running[channelSet.loops.findIndex((loop) => sameLoop(loop, channel))] = channel;
    }
  }

  protected channelsFor(flow: Flow): Transmission[] {
    const channelSet = this.channelSets.get(flow.stream.index);
    if (!channelSet) return [];
    const head = this.joinHead(channelSet, flow);
    const tuned = head ? [head] : [];
    for (let i = 0; i < channelSet.loops.length; i++) {
      const loop = this.joinLoop(channelSet, i, flow);
      if (loop) tuned.push(loop);
    }
    return tuned;
  }

  protected override trim(channel: Transmission): void {
    const channelSet = this.channelSets.get(channel.stream.index);
    if (channelSet && isAlwaysOn(channelSet.layout.scheme) && channelSet.running.includes(channel))
      this.air.stopAt(channel, Infinity);
    else super.trim(channel);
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
    return (channelSet.staggered = this.air.multicast(
      this,
      stream,
      'staggered',
      timetable,
      stopAt,
    ));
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
    return (channelSet.running[index] = this.air.multicast(
      this,
      stream,
      'loop',
      timetable,
      stopAt,
    ));
  }

  private timetable(stream: Stream, { from, to, pace }: Loop): Carousel | undefined {
    const start = this.air.channels.earliestStart(peakRateOf(stream) * pace, this.air.now);
    return start < Infinity ? { from, to, pace, timeZero: start, start, repeats: true } : undefined;
  }
}
