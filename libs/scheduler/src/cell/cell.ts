import { sumOf, type Timed } from '@cellcast/kit';
import { unitsOf, WHOLE_CARRIER } from '../airtime-units';
import type { ExtraUnicast, Flow } from '../scheduler';
import type { RadioState } from '../transmission';
import type { Transmitter } from '../transmitter';
import type { DueWork, Shortfall } from './due-work';
import type { BookingLimits } from './limits';
import { type Needs, rangesOf, secondsOf, SLIVER } from './needs';
import { peakUnitsOf } from './peak';
import { bySeniority, type QueuedFlow } from './queued-flow';

/** Far less than any round, yet more than a clock's rounding. */
const LEAST_ROUND_SECONDS = 1e-7;

/** What an area's cells have in common. */
export interface CellContext {
  air: Transmitter;
  slotSeconds: number;
  limits: BookingLimits;
  work: DueWork;
  /** Has the cell begin a new round before time goes on. */
  onChange(cell: Cell): void;
}

/**
 * One cell's airtime for unicast, and all who have a claim on it. Reserved flows are sent just as they
 * play. The queue gets the rest, the earliest deadline first, and is sent ahead whenever the cell has room.
 */
export class Cell implements Timed {
  wakeAt = Infinity;
  heapIndex = -1;
  /** What the carrier leaves for unicast. A new viewer must also fit the carrier that is coming. */
  units = Infinity;
  unitsForNew = Infinity;
  /** What all its viewers would take as plain unicast. */
  plainUnits = 0;
  private readonly reserved = new Set<Flow>();
  private queue: QueuedFlow[] = [];

  /** Its serial is its place in the area. */
  constructor(
    readonly serial: number,
    private readonly context: CellContext,
  ) {}

  /** The most airtime that the reserved flows may yet need. */
  get reservedUnits(): number {
    return peakUnitsOf(this.reserved, this.context.air.now, this.context.slotSeconds);
  }

  /** The seconds of the whole carrier that its queue will take. */
  get backlogSeconds(): number {
    return sumOf(this.waiting(), (flow) => unitsOf(flow) * secondsOf(flow.needs)) / WHOLE_CARRIER;
  }

  /** Without a radio it reaches everybody. */
  reaches({ bitsPerAirtime }: RadioState): boolean {
    return bitsPerAirtime > 0 || this.units === Infinity;
  }

  /** Also for a flow that may need unicast again. The queue must make room for it. */
  reserve(flow: Flow): void {
    if (this.units === Infinity) return;
    this.reserved.add(flow);
    if (this.queue.length > 0) this.reschedule();
  }

  release(flow: Flow): void {
    if (this.reserved.size > 0) this.reserved.delete(flow);
  }

  enqueue(flow: QueuedFlow): void {
    const { queue } = this;
    if (flow.needs.length === 0 || queue.includes(flow)) return;
    queue.splice(queue.findLastIndex((other) => bySeniority(other, flow) < 0) + 1, 0, flow);
  }

  dequeue(flow: QueuedFlow): void {
    const index = this.queue.indexOf(flow);
    if (index >= 0) this.queue.splice(index, 1);
  }

  /** Stops a queued flow's unicast, so that its needs can grow or its link change. */
  halt(flow: QueuedFlow): void {
    flow.catchUp(this.context.air.now);
    if (flow.needs.length > 0) this.reschedule(flow);
    this.context.air.endUnicast(flow);
    flow.givenTo = 0;
  }

  /** Ends the round, since the cell's airtime or this flow's needs have changed. */
  reschedule(flow?: QueuedFlow): void {
    if (flow) flow.isStale = true;
    this.context.onChange(this);
  }

  /** Whether it can keep all that it has promised with this airtime. */
  holds(units = this.units): boolean {
    if (units === Infinity) return true;
    let all = 0;
    for (const flow of this.reserved) {
      if (flow.unicast || flow.scheduler.mayNeed(flow).length > 0) all += unitsOf(flow);
      else this.reserved.delete(flow);
    }
    if (all <= units && this.queue.length === 0) return true;
    const left = units - this.reservedUnits;
    return left >= 0 && !this.shortfall(left);
  }

  /** As `holds`, with more unicast. Those who lose multicast must then be promised all that they need. */
  holdsWith(units: number, { reservedUnits, needs }: ExtraUnicast): boolean {
    const left = units - this.reservedUnits - reservedUnits;
    const losers = [...needs.keys()] as QueuedFlow[];
    if (left < 0 || !losers.every(({ viewer }) => this.reaches(viewer))) return false;
    const flows = [...new Set([...this.waiting(), ...losers])];
    const needsOf = (flow: QueuedFlow): Needs => needs.get(flow) ?? flow.needs;
    return !this.shortfallOf(flows, needsOf, left, losers.length > 0);
  }

  /** Undefined where the queue keeps every deadline in these units. `whole` counts the unpromised too. */
  shortfall(units = this.units - this.reservedUnits, whole = false): Shortfall | undefined {
    return this.shortfallOf(this.waiting(), (flow) => flow.needs, units, whole);
  }

  /** The queue, brought up to now. */
  waiting(): readonly QueuedFlow[] {
    let anyDone = false;
    for (const flow of this.queue) {
      flow.catchUp(this.context.air.now);
      anyDone ||= isDone(flow);
    }
    if (anyDone) this.queue = this.queue.filter((flow) => !isDone(flow));
    return this.queue;
  }

  /** Gives each queued flow its unicast, and answers with the time at which to do so again. */
  beginRound(): number {
    const { air, limits } = this.context;
    const flows = this.waiting();
    const sendsAhead = limits.unicastAhead > 0 && flows.some((flow) => flow.goesAhead);
    let endsAt = sendsAhead ? this.sendAhead(flows) : Infinity;
    for (const flow of flows) {
      if (!sendsAhead && (flow.isStale || flow.pace > 0 || !flow.unicast))
        this.give(flow, flow.promisedTo, 0);
      if (!flow.isPromised) endsAt = Math.min(endsAt, Math.max(air.now, flow.runsOutAt));
    }
    return endsAt;
  }

  private shortfallOf(
    flows: readonly QueuedFlow[],
    needsOf: (flow: QueuedFlow) => Needs,
    units: number,
    whole: boolean,
  ): Shortfall | undefined {
    if (flows.length === 0 || sumOf(flows, unitsOf) <= units) return undefined;
    const { work, limits, air } = this.context;
    let ahead = limits.promisedAhead;
    work.clear();
    for (const flow of flows) {
      if (!flow.goesAhead) ahead = 0;
      work.add(flow, needsOf(flow), whole ? Infinity : flow.promisedTo, air.now);
    }
    return work.shortfall(Math.max(SLIVER, units), ahead);
  }

  private sendAhead(flows: readonly QueuedFlow[]): number {
    const { work, limits, air } = this.context;
    const { now } = air;
    work.clear();
    for (const flow of flows) work.add(flow, flow.needs, flow.promisedTo, now);
    const units = Math.max(1, this.units - this.reservedUnits);
    const round = work.nextRound(units, limits.unicastAhead);
    const seconds = Math.max(LEAST_ROUND_SECONDS, round?.seconds ?? Infinity);
    for (const flow of flows) {
      const upTo = Math.min(flow.promisedTo, now + (round?.horizon ?? 0) - flow.zeroAt);
      const listens = limits.receive < Infinity && flow.listensAfter(now);
      const mostPace = listens ? limits.receive - limits.channels : limits.receive;
      this.give(flow, upTo, Math.min(mostPace, secondsOf(flow.needs, upTo) / seconds));
    }
    return now + seconds;
  }

  private give(flow: QueuedFlow, upTo: number, pace: number): void {
    const ranges = rangesOf(flow.needs, 0, upTo);
    flow.pace = ranges.length > 0 ? pace : 0;
    flow.givenTo = ranges.length > 0 ? ranges[ranges.length - 1][1] : 0;
    flow.isStale = false;
    this.context.air.replaceUnicast(flow, ranges);
  }
}

function isDone({ needs, unicast }: QueuedFlow): boolean {
  return needs.length === 0 && !unicast;
}
