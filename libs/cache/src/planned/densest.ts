import type { Part } from '../parts/edge-caches';
import { byDensity, fillInOrder } from '../parts/fill';
import { originFinder } from '../topology/setup';
import { fillUpward, type PlanInput, type TierPlan } from './planner';

export function fillUpwardInOrder(input: PlanInput, parts: Part[]): TierPlan {
  return fillUpward(input, parts, (left, capacity) => fillInOrder(left, input.streams, capacity));
}

/** What is sent most often goes nearest the viewers. */
export function densestFirst(input: PlanInput): TierPlan {
  return fillUpwardInOrder(input, byDensity(input.parts));
}

/** An approximation of DASCache: greedy from the edge by popularity × delay / size. */
export function dasCache(input: PlanInput): TierPlan {
  const { setup, streams, parts } = input;
  const originOf = originFinder(setup);
  const weighted = parts.map((part) => {
    const { video, bitsPerSecond } = streams[part.stream];
    const delay = setup.origins[originOf(video)].delaySeconds || Number.EPSILON;
    return { ...part, sendsPerSecond: (part.sendsPerSecond * delay) / bitsPerSecond };
  });
  return fillUpwardInOrder(input, byDensity(weighted));
}
