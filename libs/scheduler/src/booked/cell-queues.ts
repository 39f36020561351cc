import { sumOf, type Timed, TimerHeap } from '@cellcast/kit';
import { unitsOf, WHOLE_CARRIER } from '../airtime-units';
import type { Transmitter } from '../transmitter';
import { type BookedFlow, bySeniority } from './booking';
import { DueWork, type Shortfall } from './due-work';
import type { BookingLimits } from './limits';
import { type Needs, rangesOf, secondsOf, SLIVER } from './needs';

/** Far less than any round, yet more than a clock's rounding. */
const LEAST_ROUND_SECONDS = 1e-7;

/** The flows of one cell that still need unicast. */
export class CellQueue implements Timed {
  wakeAt = Infinity;
  heapIndex = -1;
  flows: BookedFlow[] = [];
  isStale = false;

  /** Its serial is its place in the area. */
  constructor(readonly serial: number) {}
}

/** What is asked of a cell: other airtime, or other needs, than it has now. */
export interface Supposing {
  limit?: number;
  needsOf?(flow: BookedFlow): Needs;
  /** Flows that need no unicast now. */
  others?: readonly BookedFlow[];
  /** Counts what has not been promised too. */
  whole?: boolean;
}

/** Sends each cell's promised unicast, the earliest deadline first, and ahead whenever the cell has room. */
export class CellQueues {
  readonly cells: CellQueue[];
  readonly timers = new TimerHeap<CellQueue>();
  private readonly stale: CellQueue[] = [];
  private readonly work = new DueWork();

  constructor(
    private readonly air: Transmitter,
    cells: number,
    private readonly limits: BookingLimits,
    /** The airtime units of a cell that other schedulers' flows leave. */
    private readonly limitOf: (cell: number) => number,
  ) {
    this.cells = Array.from({ length: cells }, (_, cell) => new CellQueue(cell));
  }

  enter(flow: BookedFlow): void {
    const { flows } = this.cells[flow.viewer.cell];
    if (flow.needs.length === 0 || flows.includes(flow)) return;
    flows.splice(flows.findLastIndex((other) => bySeniority(other, flow) < 0) + 1, 0, flow);
  }

  leave(flow: BookedFlow): void {
    const { flows } = this.cells[flow.viewer.cell];
    const index = flows.indexOf(flow);
    if (index >= 0) flows.splice(index, 1);
  }

  /** Stops a flow's unicast, so that its needs can grow or its link change. */
  halt(flow: BookedFlow): void {
    flow.catchUp(this.air.now);
    if (flow.needs.length > 0) this.touch(flow);
    this.air.endUnicast(flow);
    flow.givenTo = 0;
  }

  /** The flow's unicast is worked out anew at the next `flush`. */
  touch(flow: BookedFlow): void {
    flow.isStale = true;
    this.touchCell(flow.viewer.cell);
  }

  touchCell(cell: number): void {
    const queue = this.cells[cell];
    if (!queue.isStale) this.stale.push(queue);
    queue.isStale = true;
  }

  flush(): void {
    if (this.stale.length === 0) return;
    for (const queue of this.stale.splice(0).sort((a, b) => a.serial - b.serial)) this.serve(queue);
  }

  /** Undefined where the cell can keep every deadline. */
  shortfall(cell: number, supposing: Supposing = {}): Shortfall | undefined {
    const { needsOf, others, whole } = supposing;
    const own = this.waitingIn(cell);
    const flows = others ? [...new Set([...own, ...others])] : own;
    if (flows.length === 0) return undefined;
    const limit = supposing.limit ?? this.limitOf(cell);
    if (sumOf(flows, unitsOf) <= limit) return undefined;
    const { work } = this;
    let ahead = this.limits.promisedAhead;
    work.clear();
    for (const flow of flows) {
      if (flow.scheme !== 'AIRTIME') ahead = 0;
      work.add(
        flow,
        needsOf?.(flow) ?? flow.needs,
        whole ? Infinity : flow.promisedTo,
        this.air.now,
      );
    }
    return work.shortfall(Math.max(SLIVER, limit), ahead);
  }

  /** The seconds of the whole carrier that a cell's waiting unicast will take. */
  backlogSeconds(cell: number): number {
    const units = sumOf(this.waitingIn(cell), (flow) => unitsOf(flow) * secondsOf(flow.needs));
    return units / WHOLE_CARRIER;
  }

  /** The cell's flows, brought up to now. */
  waitingIn(cell: number): readonly BookedFlow[] {
    const queue = this.cells[cell];
    let anyDone = false;
    for (const flow of queue.flows) {
      flow.catchUp(this.air.now);
      anyDone ||= isDone(flow);
    }
    if (anyDone) queue.flows = queue.flows.filter((flow) => !isDone(flow));
    return queue.flows;
  }

  private serve(queue: CellQueue): void {
    const flows = this.waitingIn(queue.serial);
    const sendsAhead =
      this.limits.unicastAhead > 0 && flows.some(({ scheme }) => scheme === 'AIRTIME');
    let wakeAt = sendsAhead ? this.startRound(queue.serial, flows) : Infinity;
    for (const flow of flows) {
      if (!sendsAhead && (flow.isStale || flow.pace > 0 || !flow.unicast))
        this.give(flow, flow.promisedTo, 0);
      if (!flow.isPromised) wakeAt = Math.min(wakeAt, Math.max(this.air.now, runsOutAt(flow)));
    }
    queue.isStale = false;
    if (wakeAt < Infinity) this.timers.schedule(queue, wakeAt);
    else this.timers.remove(queue);
  }

  /** Answers with the time at which it ends. */
  private startRound(cell: number, flows: readonly BookedFlow[]): number {
    const { work } = this;
    const { now } = this.air;
    work.clear();
    for (const flow of flows) work.add(flow, flow.needs, flow.promisedTo, now);
    const round = work.nextRound(Math.max(1, this.limitOf(cell)), this.limits.unicastAhead);
    const seconds = Math.max(LEAST_ROUND_SECONDS, round?.seconds ?? Infinity);
    for (const flow of flows) {
      const upTo = Math.min(flow.promisedTo, now + (round?.horizon ?? 0) - flow.zeroAt);
      this.give(flow, upTo, Math.min(this.mostPace(flow), secondsOf(flow.needs, upTo) / seconds));
    }
    return now + seconds;
  }

  private mostPace({ takes }: BookedFlow): number {
    const { receive, channels } = this.limits;
    const listens = receive < Infinity && takes.some(({ end }) => end > this.air.now);
    return listens ? receive - channels : receive;
  }

  private give(flow: BookedFlow, upTo: number, pace: number): void {
    const ranges = rangesOf(flow.needs, 0, upTo);
    flow.pace = ranges.length > 0 ? pace : 0;
    flow.givenTo = ranges.length > 0 ? ranges[ranges.length - 1][1] : 0;
    flow.isStale = false;
    this.air.replaceUnicast(flow, ranges);
  }
}

function isDone({ needs, unicast }: BookedFlow): boolean {
  return needs.length === 0 && !unicast;
}

/** When the flow plays the first position that nothing is promised to bring. */
export function runsOutAt(flow: BookedFlow): number {
  const [first] = rangesOf(flow.needs, flow.promisedTo);
  return first ? flow.playsAt(first[0]) : Infinity;
}
