import type { Stream } from '@cellcast/video';
import { catchesAll, catchesOf, EPSILON, listensUntil } from '../carousel';
import { type LayoutScheme, periodOf } from '../layout';
import {
  Flow,
  type FlowReception,
  type ReceptionWindow,
  type SnapshotLinks,
  type Terminal,
} from '../scheduler';
import type { Transmission } from '../transmission';
import { ReservingScheduler } from './reserving';

/** No channel is claimed longer before it starts: an MCCH and a scheduling period at their longest. */
const LONGEST_WAIT_SECONDS = 2 * 10.24;
const NO_CHANNELS: readonly Transmission[] = [];

/** Stored: the serials of a flow's channels, or this where the listener before it has the same. */
const AS_BEFORE = 1;
export type TunedRow = number[] | typeof AS_BEFORE;

export class TunedFlow extends Flow {
  /** The multicasts that it takes. Flows that take the same ones share the array. */
  tuned = NO_CHANNELS;
  /** Its neighbours among the stream's listeners, in order of arrival. */
  older: TunedFlow | undefined = undefined;
  newer: TunedFlow | undefined = undefined;
}

export function isLive(transmission: Transmission | undefined): transmission is Transmission {
  return transmission !== undefined && transmission.state !== 'done';
}

/**
 * Gives a flow all its channels when it opens, and stops each when its listeners have what they need.
 * What no channel brings in time goes by unicast, and that one rule covers late starts, radio waits,
 * plan changes and faults.
 */
export abstract class ChannelScheduler extends ReservingScheduler<TunedFlow> {
  /** Each stream's newest listener. */
  private readonly newest = new Map<number, TunedFlow | undefined>();

  /** In order of position. Each must stay on the air for as long as this flow listens. */
  protected abstract channelsFor(flow: Flow): Transmission[];
  /** Takes back what `snapshot` gave. */
  protected abstract restoreOwn(state: unknown, links: SnapshotLinks): void;

  get nextWakeAt(): number {
    return Infinity;
  }

  newFlow(viewer: Terminal, stream: Stream, scheme: LayoutScheme, below?: Flow): TunedFlow {
    return new TunedFlow(this, viewer, stream, scheme, below);
  }

  reception(flow: TunedFlow): FlowReception {
    return { unicast: this.unicastOf(flow, flow.pendingUnicast()), multicast: this.taken(flow) };
  }

  taken({ tuned, viewer }: TunedFlow): ReceptionWindow[] {
    return tuned.map((channel) => {
      const start = Math.max(viewer.at, channel.start);
      const end = Math.max(start, Math.min(channel.stopAt, listensUntil(channel, viewer)));
      return { channel: channel.channel, start, end, from: channel.from, to: channel.to };
    });
  }

  snapshotFlow({ tuned, older }: TunedFlow, serialOf: (one: Transmission) => number): TunedRow {
    return tuned === older?.tuned ? AS_BEFORE : tuned.map(serialOf);
  }

  restore(state: unknown, links: SnapshotLinks): (flow: Flow, row: unknown) => void {
    this.restoreOwn(state, links);
    return (flow, row) => {
      const tuned =
        row === AS_BEFORE
          ? (this.newest.get(flow.stream.index) as TunedFlow).tuned
          : (row as number[]).map(links.transmission);
      this.enlist(flow as TunedFlow, tuned);
      this.reserve(flow as TunedFlow);
    };
  }

  protected begin(flow: TunedFlow): void {
    const { viewer, stream } = flow;
    const tuned = flow.scheme === 'UNI' ? NO_CHANNELS : this.channelsFor(flow);
    this.enlist(flow, tuned);
    let reached = viewer.from;
    for (const channel of tuned) {
      const catches = catchesAll(channel, viewer) ? [channel] : catchesOf(channel, viewer);
      for (const { from, to } of catches) {
        this.air.unicast(flow, reached, from);
        reached = to;
      }
    }
    this.air.unicast(flow, reached, stream.lengthSeconds);
    flow.patchTo = flow.unicast?.from === viewer.from ? flow.unicast.to : viewer.from;
  }

  protected end(flow: TunedFlow): void {
    if (flow.tuned.length === 0) return;
    if (flow.older) flow.older.newer = flow.newer;
    if (flow.newer) flow.newer.older = flow.older;
    else this.newest.set(flow.stream.index, flow.older);
    for (const channel of flow.tuned) {
      // Only the listener who needed it longest can shorten it.
      if (isLive(channel) && listensUntil(channel, flow.viewer) >= channel.stopAt - EPSILON)
        this.trim(channel);
    }
  }

  protected takeOff(channel: Transmission): TunedFlow[] {
    const affected: TunedFlow[] = [];
    for (let flow = this.newest.get(channel.stream.index); flow; flow = flow.older) {
      if (!this.listens(flow, channel)) continue;
      const had = catchesOf(channel, flow.viewer, this.air.now);
      for (const { from, to } of catchesOf(channel, flow.viewer))
        this.air.unicast(flow, had.find((part) => part.from === from)?.to ?? from, to);
      affected.push(flow);
    }
    this.air.stopAt(channel, this.air.now);
    return affected;
  }

  protected listens({ tuned, viewer }: TunedFlow, channel?: Transmission): boolean {
    return tuned.some(
      (one) => one === (channel ?? one) && isLive(one) && listensUntil(one, viewer) > this.air.now,
    );
  }

  /** Makes a channel stop as soon as its listeners have what they need. */
  protected trim(channel: Transmission): void {
    let until = this.air.now;
    for (let flow = this.newest.get(channel.stream.index); flow; flow = flow.older) {
      const latest =
        (channel.repeats ? Math.max(flow.viewer.at, channel.start) : channel.timeZero) +
        periodOf(channel);
      if (latest <= until + EPSILON || flow.viewer.at < channel.timeZero - LONGEST_WAIT_SECONDS)
        break;
      if (flow.tuned.includes(channel)) until = Math.max(until, listensUntil(channel, flow.viewer));
    }
    this.air.stopAt(channel, until);
  }

  /** Adds a flow to its stream's listeners. Flows must come in order of arrival. */
  private enlist(flow: TunedFlow, tuned: readonly Transmission[]): void {
    if (tuned.length === 0) return;
    const older = this.newest.get(flow.stream.index);
    const alike =
      older?.tuned === tuned ||
      (older?.tuned.length === tuned.length && older.tuned.every((one, i) => one === tuned[i]));
    flow.tuned = alike ? older.tuned : tuned.slice();
    flow.older = older;
    if (older) older.newer = flow;
    this.newest.set(flow.stream.index, flow);
  }
}
