import type { Audience } from './audience';
import { Staying } from './staying';

/** Fitted by simulation; anything from 0 to 0.3 gives a cost within 0.2%. */
const GAIN_FROM_CHOICE = 0.15;

/** A segment that is due in this slot, and the most it is worth paying for one. */
export interface Bid {
  audience: Audience;
  segment: number;
  /** The member who needs it first. */
  first: number;
  value: number;
  won: boolean;
}

/** What is the same for all of one audience's segments in one slot. */
export interface Market {
  slot: number;
  /** Arrivals a slot. */
  arrivals: number;
  /** Viewers take no segment that is more slots ahead than this. */
  horizon: number;
  staying: Staying;
}

/**
 * The long-run cost of a segment, in unicasts a slot: by unicast one for each arrival, by multicast
 * `charge` for each round, and less than either where both are close, since each round takes the better.
 */
function runningCost(arrivals: number, segment: number, charge: number): number {
  const byMulticast = (charge * arrivals) / (1 + arrivals * segment);
  const low = Math.min(byMulticast, arrivals);
  const closeness = low / Math.max(byMulticast, arrivals);
  return low > 0 ? low * (1 - GAIN_FROM_CHOICE * closeness * closeness) : 0;
}

/**
 * How many unicasts it saves to multicast a segment now rather than at the best later moment or
 * never, when a multicast costs `charge` unicasts. Waiting for a later viewer's deadline costs a unicast
 * for each viewer due before then, and saves the running cost of the slots gained.
 * Each viewer who waits counts by its chance of getting as far as the segment.
 * Answers -Infinity unless more than `breakEven` viewers wait.
 */
export function savingNow(
  audience: Audience,
  segment: number,
  first: number,
  charge: number,
  breakEven: number,
  { slot, arrivals, horizon, staying }: Market,
): number {
  if (!staying.isEverPlayed(segment)) return -Infinity;
  const { size } = audience;
  const perSlot = runningCost(arrivals, segment, charge);
  let saving = Infinity;
  let waiting = 0;
  for (let i = first; i < size; i++) {
    const phase = audience.phaseOf(i);
    const slack = phase + segment - slot;
    if (slack > horizon) break;
    if (!audience.lacks(i, segment)) continue;
    if (slack > 0) saving = Math.min(saving, waiting - perSlot * slack);
    waiting += staying.chance(phase, audience.joinedAt(i), slot, slack);
    // No wait gains more than a whole round, so later viewers cannot change the answer.
    if (waiting > breakEven && waiting - charge >= saving) return saving;
  }
  return waiting > breakEven ? Math.min(saving, waiting - charge) : -Infinity;
}
