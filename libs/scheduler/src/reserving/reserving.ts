import { sumOf } from '@cellcast/kit';
import type { Carrier } from '@cellcast/radio';
import type { Stream } from '@cellcast/video';
import { unitsFor, unitsOf } from '../airtime-units';
import type { SchedulerContext } from '../cell/context';
import type { LayoutScheme } from '../layout';
import type { ExtraUnicast, Flow, Scheduler, Terminal, TimedRange } from '../scheduler';
import type { RadioState, Range, Transmission } from '../transmission';
import type { Transmitter } from '../transmitter';

/**
 * The part that schedulers share whose unicast is sent just as it plays. A viewer is admitted only if its
 * cell has room for all its streams as plain unicast, since no multicast is promised in advance.
 */
export abstract class ReservingScheduler<Own extends Flow> implements Scheduler {
  readonly readsRates: boolean = false;
  protected readonly air: Transmitter;

  constructor(protected readonly context: SchedulerContext) {
    this.air = context.air;
  }

  abstract get nextWakeAt(): number;
  abstract newFlow(...given: Parameters<Scheduler['newFlow']>): Own;
  abstract reception(flow: Own, listsSlot: boolean): ReturnType<Scheduler['reception']>;
  abstract taken(flow: Own): ReturnType<Scheduler['taken']>;
  abstract snapshot(): unknown;
  abstract snapshotFlow(flow: Own, serialOf: (transmission: Transmission) => number): unknown;
  abstract restore(...given: Parameters<Scheduler['restore']>): ReturnType<Scheduler['restore']>;
  protected abstract begin(flow: Own): void;
  protected abstract end(flow: Own): void;
  /** Takes a channel off the air, and answers with the flows that get its rest by unicast. */
  protected abstract takeOff(channel: Transmission): Own[];
  /** Whether a flow may yet get something from this channel, or from any. */
  protected abstract listens(flow: Own, channel?: Transmission): boolean;

  suits(viewer: Terminal): boolean {
    return this.air.channels.isOpenTo(viewer);
  }

  admit(viewer: Terminal, streams: readonly Stream[]): Flow | undefined {
    const cell = this.context.cells.of(viewer);
    if (!cell.holds(cell.unitsForNew - unitsFor(streams, viewer))) return undefined;
    return this.open(viewer, streams);
  }

  /** As `admit`, where the caller has found room. */
  open(viewer: Terminal, streams: readonly Stream[]): Flow {
    const listens = this.suits(viewer);
    let flow: Own | undefined;
    for (const stream of streams) {
      const scheme: LayoutScheme = listens ? this.context.schemeOf(stream) : 'UNI';
      flow = this.newFlow(viewer, stream, scheme, flow);
      this.begin(flow);
      this.reserve(flow);
    }
    return flow as Own;
  }

  close(flow: Own): number {
    this.context.cells.of(flow.viewer).release(flow);
    this.air.endUnicast(flow);
    this.end(flow);
    return 0;
  }

  /** A flow has its channels from the start, so across their edge it is made anew. */
  mustRestart(viewer: Terminal, link: RadioState): boolean {
    const { channels } = this.air;
    const flows = viewer.flows() as Own[];
    if (!channels.isDecodedBy(link)) return flows.some((flow) => this.listens(flow));
    return (
      !channels.isOpenTo(viewer) &&
      channels.isOpenTo(link) &&
      flows.some(({ stream }) => this.context.schemeOf(stream) !== 'UNI')
    );
  }

  relink(viewer: Terminal, change: () => void): boolean {
    const { air, cells } = this.context;
    const flows = viewer.flows() as Own[];
    const unsent = flows.map((flow) => {
      cells.of(viewer).release(flow);
      const ranges = flow.pendingUnicast();
      if (flow.unicast?.state === 'sending') ranges[0][0] = flow.unicast.positionAt(air.now);
      air.endUnicast(flow);
      return ranges;
    });
    change();
    flows.forEach((flow, i) => {
      for (const [from, to] of unsent[i]) air.unicast(flow, from, to);
      this.reserve(flow);
    });
    return cells.of(viewer).reaches(viewer) && cells.of(viewer).holds();
  }

  mayNeed(flow: Own): Range[] {
    return flow.pendingUnicast();
  }

  preempt(channel: Transmission): Flow[] {
    const flows = this.takeOff(channel);
    for (const flow of flows) this.reserve(flow);
    return flows;
  }

  retune(next: Carrier, viewers: readonly Terminal[], extra: ExtraUnicast[]): () => Terminal[] {
    const cut = this.beyond(next.usableBitsPerSecond);
    const outOfReach: Terminal[] = [];
    for (const viewer of viewers) {
      const flows = viewer.flows() as Own[];
      if (!flows.some((flow) => this.listens(flow))) continue;
      if (viewer.multicastMcs < next.settings.mcs) outOfReach.push(viewer);
      else if (!flows.some((flow) => cut.some((channel) => this.listens(flow, channel)))) continue;
      extra[viewer.cell].reservedUnits += sumOf(flows, unitsOf);
    }
    return () => {
      for (const channel of cut) this.preempt(channel);
      return outOfReach;
    };
  }

  protected reserve(flow: Own): void {
    this.context.cells.of(flow.viewer).reserve(flow);
  }

  /** The first patch, and these ranges. */
  protected unicastOf(flow: Own, ranges: Range[]): TimedRange[] {
    const { from } = flow.viewer;
    if (flow.patchTo > from && ranges[0]?.[0] !== from) ranges.unshift([from, flow.patchTo]);
    return ranges.map((range) => flow.asItPlays(range));
  }

  /** Its channels that must go, the newest first, if all that were never booked are to fit this rate. */
  private beyond(bitsPerSecond: number): Transmission[] {
    const { multicasts, owners } = this.air;
    const channels = multicasts
      .filter(({ channel }) => owners[channel] instanceof ReservingScheduler)
      .sort((a, b) => b.serial - a.serial);
    let rate = sumOf(channels, (one) => one.bitsPerSecond);
    return channels
      .filter((one) => (rate -= one.bitsPerSecond) + one.bitsPerSecond > bitsPerSecond + 1e-3)
      .filter(({ channel }) => owners[channel] === this);
  }
}
