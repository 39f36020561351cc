import { unitsOf } from '../airtime-units';
import { SLIVER } from './needs';
import type { QueuedFlow } from './queued-flow';

/** The most work that a cell would be behind with, and how long from now that is. */
export interface Shortfall {
  unitSeconds: number;
  lead: number;
}

/** In the next `seconds`, a cell sends all that is played within `horizon` seconds from now. */
export interface Round {
  horizon: number;
  seconds: number;
}

/** Buffers that are this close to their limit count as full, so that rounds do not shrink without end. */
const NEARLY_FULL_SECONDS = 1;

/**
 * One cell's unicast by deadline: the airtime that it would take at each moment if all were sent just as
 * it plays. Times are leads, in seconds from now. One instance serves cell after cell.
 */
export class DueWork {
  private leads = new Float64Array(256);
  /** The change in airtime units at each lead. */
  private steps = new Float64Array(256);
  private count = 0;

  clear(): void {
    this.count = 0;
  }

  /** Merges in these needs of a flow, up to a position. */
  add(flow: QueuedFlow, needs: readonly number[], upTo: number, now: number): void {
    let length = needs.length;
    while (length > 0 && needs[length - 2] >= upTo - SLIVER) length -= 2;
    if (this.count + length > this.leads.length) this.grow(2 * (this.count + length));
    const { leads, steps } = this;
    const units = unitsOf(flow);
    const zero = flow.zeroAt - now;
    let old = this.count - 1;
    this.count += length;
    for (let i = length - 1, place = this.count - 1; i >= 0; i--, place--) {
      const lead = Math.max(0, zero + Math.min(upTo, needs[i]));
      for (; old >= 0 && leads[old] > lead; old--, place--) {
        leads[place] = leads[old];
        steps[place] = steps[old];
      }
      leads[place] = lead;
      steps[place] = i % 2 === 0 ? units : -units;
    }
  }

  /**
   * Sends the earliest deadline first with `limit` units, and nothing more than `ahead` seconds early.
   * No other order keeps a deadline that this one misses.
   */
  shortfall(limit: number, ahead: number): Shortfall | undefined {
    const { leads, steps, count } = this;
    let worst = SLIVER;
    let worstLead = -1;
    for (let i = 1, units = steps[0], sentAt = 0; i < count; units += steps[i++]) {
      if (units === 0) continue;
      sentAt = sentBy(sentAt, leads[i - 1], leads[i], units / limit, ahead);
      if (sentAt - leads[i] <= worst) continue;
      worst = sentAt - leads[i];
      worstLead = leads[i];
    }
    return worstLead < 0 ? undefined : { unitSeconds: worst * limit, lead: worstLead };
  }

  /**
   * A round ends just where deadline order would, but gives each flow one even pace, and so few bursts.
   * An even pace keeps every deadline because the round is over before any range of needs runs out.
   */
  nextRound(limit: number, ahead: number): Round | undefined {
    if (this.count === 0) return undefined;
    let firstEnd = 0;
    while (this.steps[firstEnd] > 0) firstEnd++;
    return this.leads[firstEnd] < ahead
      ? this.openRound(this.leads[firstEnd], limit, ahead)
      : this.roundAtLimit(firstEnd, limit, ahead);
  }

  /** All of it may be sent now. */
  private openRound(firstEnd: number, limit: number, ahead: number): Round {
    const { leads, steps, count } = this;
    let horizon = leads[0];
    let seconds = 0;
    for (let i = 1, units = steps[0]; i < count && horizon < ahead; units += steps[i++]) {
      const lead = Math.min(ahead, leads[i]);
      const more = ((lead - horizon) * units) / limit;
      if (lead > firstEnd && seconds + more > firstEnd) {
        const left = Math.max(0, firstEnd - seconds);
        return { horizon: horizon + (left && (left * limit) / units), seconds: seconds + left };
      }
      seconds += more;
      horizon = lead;
    }
    return { horizon, seconds };
  }

  /** It goes past `ahead`, so it stops where a flow may not yet begin, or where the buffers fill. */
  private roundAtLimit(firstEnd: number, limit: number, ahead: number): Round {
    const { leads, steps } = this;
    let seconds = 0;
    for (let i = 0, units = 0; ; units += steps[i++]) {
      const from = i > 0 ? leads[i - 1] : 0;
      const load = units / limit;
      const room = seconds - (from - ahead);
      const fullAt = from + room / (1 - load);
      if (load > 0 && load < 1 && room > NEARLY_FULL_SECONDS && fullAt < leads[i])
        return { horizon: fullAt, seconds: fullAt - ahead };
      seconds = sentBy(seconds, from, leads[i], load, ahead);
      if (i === firstEnd || leads[i] > ahead + SLIVER) return { horizon: leads[i], seconds };
    }
  }

  private grow(size: number): void {
    const [leads, steps] = [new Float64Array(size), new Float64Array(size)];
    leads.set(this.leads);
    steps.set(this.steps);
    this.leads = leads;
    this.steps = steps;
  }
}

/** When the work played between two leads is sent, if the cell is free from `freeAt` and it takes `load` of it. */
function sentBy(freeAt: number, from: number, to: number, load: number, ahead: number): number {
  return Math.max(Math.max(freeAt, from - ahead) + load * (to - from), to - ahead);
}
