import { BookedFlow, type Flow, type Range, unitsOf } from '@cellcast/scheduler';

/** What tells a cell which positions a flow may yet need by unicast. */
export interface UnicastOutlook {
  slotSeconds: number;
  mayNeed(flow: Flow): Range[];
}

/** The airtime, in units, that one cell keeps for the flows that are not booked: all that they may yet need. */
export class UnicastBudget {
  /** What all the open flows, booked ones too, would take as plain unicast. */
  plainUnits = 0;
  private readonly flows = new Set<Flow>();

  enter(flow: Flow): void {
    this.plainUnits += unitsOf(flow);
    if (!(flow instanceof BookedFlow)) this.track(flow);
  }

  leave(flow: Flow): void {
    this.plainUnits -= unitsOf(flow);
    this.flows.delete(flow);
  }

  /** For a flow that may need unicast again. */
  track(flow: Flow): void {
    this.flows.add(flow);
  }

  staysWithin(limit: number, now: number, outlook: UnicastOutlook): boolean {
    let all = 0;
    for (const flow of this.flows) {
      if (!flow.unicast && flow.scheme !== 'POOLED') this.flows.delete(flow);
      else all += unitsOf(flow);
    }
    return all <= limit || this.peak(now, outlook) <= limit;
  }

  /** The most that any slot from now on may need. */
  peak(now: number, outlook: UnicastOutlook): number {
    if (this.flows.size === 0) return 0;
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
