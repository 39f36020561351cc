// Two estimates of the share of requests that one cell blocks. They only rank settings; a run counts.
import { ratio, sumOf } from '@cellcast/kit';

/** Requests that are alike: each takes `airtime` of the cell for `seconds` of its video. */
export interface Calls {
  perSecond: number;
  airtime: number;
  seconds: number;
}

const CIRCUITS = 200;
const LEVELS = 64;

function blockedShare(calls: readonly Calls[], chance: (one: Calls) => number): number {
  return ratio(
    sumOf(calls, (one) => one.perSecond * chance(one)),
    sumOf(calls, (one) => one.perSecond),
  );
}

/** Where all is sent as it plays: the recursion of Kaufman and Roberts. */
export function blockingAsPlayed(calls: readonly Calls[], limit: number): number {
  const sizeOf = ({ airtime }: Calls): number =>
    Math.max(1, Math.round((CIRCUITS * airtime) / limit));
  const offered = new Map<number, number>();
  for (const one of calls) {
    const circuits = (one.perSecond * one.seconds * one.airtime * CIRCUITS) / limit;
    offered.set(sizeOf(one), (offered.get(sizeOf(one)) ?? 0) + circuits);
  }
  const sizes = [...offered.keys()];
  const loads = [...offered.values()];
  const weights = new Float64Array(CIRCUITS + 1).fill(1, 0, 1);
  const atMost = weights.slice();
  for (let busy = 1; busy <= CIRCUITS; busy++) {
    for (let i = 0; i < sizes.length; i++)
      if (sizes[i] <= busy) weights[busy] += (loads[i] * weights[busy - sizes[i]]) / busy;
    atMost[busy] = atMost[busy - 1] + weights[busy];
  }
  return blockedShare(calls, (one) =>
    one.airtime > limit ? 1 : 1 - atMost[CIRCUITS - sizeOf(one)] / atMost[CIRCUITS],
  );
}

/**
 * Where all is sent ahead: an M/G/1 queue that takes no more work than it can do in a video's length,
 * solved by level crossing. Calls that are too small for a level go first, as a steady flow.
 */
export function blockingSentAhead(
  calls: readonly Calls[],
  limit: number,
  lengthSeconds: number,
): number {
  const workOf = ({ airtime, seconds }: Calls): number => airtime * seconds;
  const isSmall = (one: Calls): boolean => workOf(one) < (2 * limit * lengthSeconds) / LEVELS;
  const left = limit - sumOf(calls.filter(isSmall), (one) => one.perSecond * workOf(one));
  if (left <= 0) return 1;
  const levelsOf = (one: Calls): number => (LEVELS * workOf(one)) / (left * lengthSeconds);
  // Arrivals of each size in the time that one level takes to send. A size between two is shared by both.
  const arrivals = new Float64Array(LEVELS + 2);
  for (const one of calls) {
    const size = levelsOf(one);
    if (isSmall(one) || size > LEVELS) continue;
    const each = (one.perSecond * lengthSeconds) / LEVELS;
    arrivals[Math.floor(size)] += each * (1 - (size % 1));
    arrivals[Math.floor(size) + 1] += each * (size % 1);
  }
  const atMost = new Float64Array(LEVELS + 1).fill(1);
  for (let level = 0; level < LEVELS; level++) {
    // Crossings of the level's middle, half of which depend on the answer itself.
    let [crossing, own] = [0, 0];
    for (let size = 2; size <= LEVELS; size++) {
      const tooLow = level >= size ? (atMost[level - size] + atMost[level - size + 1]) / 2 : 0;
      crossing += arrivals[size] * Math.max(0, atMost[Math.min(level, LEVELS - size)] - tooLow);
      if (level < LEVELS - size) own += arrivals[size] / 2;
    }
    if (own >= 1) return 1;
    atMost[level + 1] = atMost[level] + crossing / (1 - own);
  }
  return blockedShare(calls, (one) => {
    const room = LEVELS - levelsOf(one);
    if (one.airtime > limit || room < 0) return 1;
    if (isSmall(one)) return 0;
    const below = Math.floor(room);
    return 1 - (atMost[below] + (room % 1) * (atMost[below + 1] - atMost[below])) / atMost[LEVELS];
  });
}
