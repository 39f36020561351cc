// Two estimates of the share of requests that one cell blocks. They only rank settings; a run counts.
import { ratio, sumOf } from '@cellcast/kit';

/** Requests that are alike: each takes `airtime` of the cell for `seconds` of its video. */
export interface Calls {
  perSecond: number;
  airtime: number;
  seconds: number;
}

const CIRCUITS = 200;
const LEVELS = 32;
/** Openings that are refused leave some of the cell, however many come. */
const LEAST_LEFT = 0.1;
const OPENING_SHARE = 1 / 4;

export function blockedShare(calls: readonly Calls[], chance: (one: Calls) => number): number {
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
    // Only their ratios count, and a far too heavy load would overflow.
    if (atMost[busy] > 1e100)
      for (const all of [weights, atMost]) all.forEach((weight, i) => (all[i] = weight / 1e100));
  }
  return blockedShare(calls, (one) =>
    one.airtime > limit ? 1 : 1 - atMost[CIRCUITS - sizeOf(one)] / atMost[CIRCUITS],
  );
}

const workOf = ({ airtime, seconds }: Calls): number => airtime * seconds;

export function loadOf(calls: readonly Calls[]): number {
  return sumOf(calls, (one) => one.perSecond * workOf(one));
}

/**
 * An M/G/1 queue, solved by level crossing. It works at `speed`, and takes a call if all its work would
 * then fit in `seconds` at the airtime that `allowed` gives that call. Answers with a call's chance of refusal.
 */
function boundedQueue(
  calls: readonly Calls[],
  speed: number,
  seconds: number,
  allowed: (one: Calls) => number,
): (one: Calls) => number {
  const perLevel = (Math.max(0, ...calls.map(allowed)) * seconds) / LEVELS;
  const roomFor = (one: Calls): number =>
    one.airtime > allowed(one) ? -1 : (allowed(one) * seconds - workOf(one)) / perLevel;
  const taken = calls
    .map((one) => ({
      arrivals: (one.perSecond * perLevel) / speed,
      size: workOf(one) / perLevel,
      room: roomFor(one),
    }))
    .filter(({ room }) => room >= 0);
  // How often the work is at most each level, as a multiple of how often there is none.
  const atMost = new Float64Array(LEVELS + 2).fill(1);
  const at = (level: number): number => {
    const below = Math.floor(level);
    return level < 0 ? 0 : atMost[below] + (level - below) * (atMost[below + 1] - atMost[below]);
  };
  const crossings = (level: number): number => {
    let rate = 0;
    for (const { arrivals, size, room } of taken)
      rate += arrivals * Math.max(0, at(Math.min(level, room)) - at(level - size));
    return rate;
  };
  for (let level = 0; level <= LEVELS; level++) {
    // The crossings of a level's middle depend on the answer, so the last rise is the first guess.
    atMost[level + 1] = 2 * atMost[level] - atMost[Math.max(0, level - 1)];
    atMost[level + 1] = atMost[level] + crossings(level + 0.5);
    atMost[level + 1] = atMost[level] + crossings(level + 0.5);
  }
  return (one) => 1 - at(roomFor(one)) / atMost[LEVELS];
}

/**
 * Where all is sent ahead, there are two queues: the openings of multicast videos, which are due first,
 * and the rest in what airtime those leave. `keptFor` is the airtime that a call must leave free.
 */
export function blockingSentAhead(
  calls: readonly Calls[],
  limit: number,
  lengthSeconds: number,
  keptFor: (work: number, meanWork: number, load: number) => number,
): number {
  const isOpening = ({ seconds }: Calls): boolean => seconds < OPENING_SHARE * lengthSeconds;
  const [openings, rest] = [calls.filter(isOpening), calls.filter((one) => !isOpening(one))];
  const left = Math.max(LEAST_LEFT * limit, limit - loadOf(openings));
  const load = loadOf(calls);
  const meanWork = ratio(
    load,
    sumOf(calls, ({ perSecond }) => perSecond),
  );
  const allowed = (one: Calls): number => limit - keptFor(workOf(one), meanWork, load);
  const openingSeconds = ratio(
    sumOf(openings, (one) => one.perSecond * workOf(one) * one.seconds),
    loadOf(openings),
  );
  const alike = (one: Calls): Calls => ({
    ...one,
    perSecond: ratio(one.perSecond * one.seconds, openingSeconds),
    seconds: openingSeconds,
  });
  const ofOpening = boundedQueue(openings.map(alike), limit, openingSeconds, allowed);
  const ofRest = boundedQueue(rest, left, lengthSeconds, allowed);
  return blockedShare(calls, (one) => (isOpening(one) ? ofOpening(one) : ofRest(one)));
}
