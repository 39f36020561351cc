import { sumOf } from '@cellcast/kit';
import type { Flow, Range } from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';

/** Airtime is counted in whole millionths, so that a sum does not depend on its order. */
const WHOLE_CARRIER = 1e6;

function airtimeUnits(bitsPerSecond: number, bitsPerAirtime: number): number {
  return Math.ceil((WHOLE_CARRIER * bitsPerSecond) / bitsPerAirtime);
}

function unitsFor(streams: readonly Stream[], bitsPerAirtime: number): number {
  return sumOf(streams, ({ bitsPerSecond }) => airtimeUnits(bitsPerSecond, bitsPerAirtime));
}

function unitsOf({ stream, viewer }: Flow): number {
  return airtimeUnits(stream.bitsPerSecond, viewer.bitsPerAirtime);
}

/** What tells a cell which positions a flow may yet need by unicast. */
export interface UnicastOutlook {
  slotSeconds: number;
  mayNeed(flow: Flow): Range[];
}

/**
 * One cell's unicast budget. It admits a viewer only if all the unicast that its viewers may yet
 * need fits at every instant, so nobody who is admitted is ever late.
 */
export class UnicastBudget {
  private readonly flows = new Set<Flow>();
  private readonly limit: number;
  /** What all the open flows would take as plain unicast. */
  private plainUnits = 0;

  constructor(airtimeLimit: number) {
    this.limit = Math.round(WHOLE_CARRIER * airtimeLimit);
  }

  enter(flow: Flow): void {
    this.plainUnits += unitsOf(flow);
    this.track(flow);
  }

  leave(flow: Flow): void {
    this.plainUnits -= unitsOf(flow);
  }

  /** For a flow that may need unicast again. */
  track(flow: Flow): void {
    this.flows.add(flow);
  }

  plainUnicastHasRoom(streams: readonly Stream[], bitsPerAirtime: number): boolean {
    return this.plainUnits + unitsFor(streams, bitsPerAirtime) <= WHOLE_CARRIER;
  }

  hasRoom(
    streams: readonly Stream[],
    bitsPerAirtime: number,
    now: number,
    outlook: UnicastOutlook,
  ): boolean {
    const units = unitsFor(streams, bitsPerAirtime);
    let all = 0;
    for (const flow of this.flows) {
      if (flow.closed || (!flow.unicast && flow.scheme !== 'POOLED')) this.flows.delete(flow);
      else all += unitsOf(flow);
    }
    return all + units <= this.limit || this.peak(now, outlook) + units <= this.limit;
  }

  /** The most that any slot from now on may need. */
  private peak(now: number, outlook: UnicastOutlook): number {
    const slotAt = (time: number): number => Math.floor(Math.max(time, now) / outlook.slotSeconds);
    const changes: number[] = [];
    const change = (slot: number, units: number): void => {
      while (changes.length <= slot - slotAt(now)) changes.push(0);
      changes[slot - slotAt(now)] += units;
    };
    for (const flow of this.flows) {
      let counted = slotAt(now);
      for (const [from, to] of outlook.mayNeed(flow)) {
        const first = Math.max(counted, slotAt(flow.playsAt(from)));
        const after = slotAt(flow.playsAt(to)) + 1;
        if (after <= first) continue;
        change(first, unitsOf(flow));
        change(after, -unitsOf(flow));
        counted = after;
      }
    }
    let level = 0;
    return changes.reduce((most, step) => Math.max(most, (level += step)), 0);
  }
}
