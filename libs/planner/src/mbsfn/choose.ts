import { type Carrier, HIGHEST_PMCH_MCS, type Mbsfn, type RadioSettings } from '@cellcast/radio';
import type { PlanRequest } from '../request/plan';
import { carrierOf } from '../request/prices';
import { loadsByAudience } from '../schemes/airtime';
import type { Planning, Strategy } from '../schemes/strategy';
import { type Offer, spareCapacity } from './spare-capacity';

/** More need terminals of Release 14. */
const MOST_SUBFRAMES = 6;
/** The search begins at the highest MCS that this share of viewers decode. */
const FIRST_COVERAGE = 0.95;
/**
 * In subframes and MCS. One subframe more goes well with a lower MCS. Neighbouring MCSs may carry the
 * same rate, or reach the same viewers, so the search looks past them.
 */
// prettier-ignore
const STEPS = [[1, 0], [1, -2], [-1, 0], [-1, 2], [0, -2], [0, -1], [0, 1], [0, 2]];
/** Where unicast alone would hold this many times the demand, multicast gets no subframe. The gap stops dithering. */
const AMPLE_SPARE = { toStart: 3, toGiveUp: 3.5 };
/** As a share of the break-even audience. Subframes that are left to smaller ones are not worth having. */
const LEAST_IDEAL_AUDIENCE = 0.25;

export function onCarrier(request: PlanRequest, mbsfn: Mbsfn): PlanRequest {
  const radio = { ...(request.settings.radio as RadioSettings), ...mbsfn };
  return { ...request, settings: { ...request.settings, radio } };
}

type Score = (mbsfn: Mbsfn) => number;

/** The spare capacity under each setting, worked out once. */
function scoring(request: PlanRequest, offerOn: (fixed: PlanRequest) => Offer): Score {
  const scores = new Map<number, number>();
  return (mbsfn) => {
    const key = mbsfn.subframes && 100 * mbsfn.subframes + mbsfn.mcs;
    if (!scores.has(key)) {
      const fixed = onCarrier(request, mbsfn);
      scores.set(key, spareCapacity(fixed, offerOn(fixed), carrierOf(fixed) as Carrier));
    }
    return scores.get(key) as number;
  };
}

/** What differs from `from` only where the radio says `auto`. */
function neighboursOf(from: Mbsfn, given: RadioSettings): Mbsfn[] {
  return STEPS.map(([more, up]) => ({
    subframes: from.subframes + more,
    mcs: from.mcs + up,
  })).filter(
    ({ subframes, mcs }) =>
      (given.subframes === 'auto'
        ? subframes >= 1 && subframes <= MOST_SUBFRAMES
        : subframes === given.subframes) &&
      (given.mcs === 'auto' ? mcs >= 0 && mcs <= HIGHEST_PMCH_MCS : mcs === given.mcs),
  );
}

/** Goes from neighbour to better neighbour. One that could not be better even at its `bound` is not tried. */
function climb(from: Mbsfn, given: RadioSettings, scoreOf: Score, bound: Score = scoreOf): Mbsfn {
  let best = from;
  for (const next of neighboursOf(from, given))
    if (bound(next) > scoreOf(best) && scoreOf(next) > scoreOf(best)) best = next;
  return best === from ? from : climb(best, given, scoreOf, bound);
}

function firstMcsOf(carrier: Carrier): number {
  let mcs = HIGHEST_PMCH_MCS;
  while (mcs > 0 && carrier.with({ subframes: 1, mcs }).coverage < FIRST_COVERAGE) mcs--;
  return mcs;
}

/**
 * Fills in what the radio leaves to `auto`, so that the cells have the most capacity to spare. A scheme's
 * plan can be slow to make, so the search is led by an ideal one, which multicasts the largest audiences.
 */
export function chooseMbsfn(
  request: PlanRequest,
  planningOf: (fixed: PlanRequest) => Planning,
  strategy: Strategy,
): Mbsfn {
  const given = request.settings.radio as RadioSettings;
  const mcs = given.mcs === 'auto' ? firstMcsOf(carrierOf(request) as Carrier) : given.mcs;
  const none = { subframes: 0, mcs };
  if (given.subframes === 0) return none;
  const propose = (fixed: PlanRequest): Offer => strategy(planningOf(fixed))[0];
  const { sendsAhead } = propose(onCarrier(request, none));
  const scoreOf = scoring(request, propose);
  const idealOn = (fixed: PlanRequest): Offer => {
    const breakEven = (carrierOf(fixed) as Carrier).breakEvenAudience(fixed.cells);
    return loadsByAudience(planningOf(fixed), 1 + LEAST_IDEAL_AUDIENCE * breakEven, 1);
  };
  // The scheme that sends ahead plans as the ideal one does.
  const ideal = sendsAhead ? scoreOf : scoring(request, idealOn);
  const current = request.current?.mbsfn;
  const margin = 1 + request.settings.delivery.hysteresis;

  let best = none;
  const ample = current?.subframes ? AMPLE_SPARE.toGiveUp : AMPLE_SPARE.toStart;
  if (given.subframes !== 'auto') {
    best = climb(climb({ subframes: given.subframes, mcs }, given, ideal), given, scoreOf, ideal);
  } else if (scoreOf(none) < ample) {
    const start = climb(current?.subframes ? current : { subframes: 1, mcs }, given, ideal);
    const found = ideal(start) > scoreOf(none) ? climb(start, given, scoreOf, ideal) : none;
    if (scoreOf(found) > scoreOf(none)) best = found;
  } else {
    return none;
  }
  return current && scoreOf(best) <= margin * scoreOf(current) ? current : best;
}
