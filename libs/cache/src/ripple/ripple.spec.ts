import { Random } from '@cellcast/kit';
import { solveWithHighs } from '@cellcast/solver';
import { streamsFor, tiersFor } from '../../../../test/support/tiers';
import { sustainedLevel } from '../tiers/ripple-levels';
import { solveRippleClassic } from './classic';
import { pushAndPop, rippleFinder } from './finder';
import { rippleClassic } from './planners';
import {
  type ItemsByCache,
  meetsConstraints,
  rankingTables,
  reward,
  type RippleProblem,
  score,
} from './problem';

const sizeRatios = [1, 2.5, 5];
const item = (level: number) => ({
  parts: [],
  bytes: 2 * sizeRatios[level - 1],
  seconds: 1,
  level,
  sizeRatios,
});
const sorted = (layout: ItemsByCache) => layout.map((held) => [...held].sort());

it("finds the ripple bitrates of the paper's Table II", () => {
  const byRouter = [
    [0.5, 1, 3],
    [1, 3.5, 6.5],
    [2, 6.5, 10.5],
    [3, 11, 16.5],
    [5, 12, 20],
  ];
  expect(byRouter.map((delays) => sustainedLevel(delays, 4))).toEqual([3, 2, 1, 1, 0]);
});

it('rewards by the four cases of equation (10)', () => {
  expect([0, 1, 2, 3].map((ripple) => reward(item(2), ripple, 1))).toEqual([
    1,
    1,
    2.5,
    expect.closeTo(5 / 3 + 5 / 3),
  ]);
  expect(reward(item(1), 3, 0)).toBe(2.5);
});

describe('RippleFinder', () => {
  const wants = (...requests: number[]) =>
    requests.flatMap((count, item) =>
      count > 0 ? [{ item, requests: count, rippleLevels: [3, 2, 1] }] : [],
    );

  it('pops a high rendition of little use for a low rendition of more', () => {
    const items = [3, 3, 2, 2, 1].map(item);
    // Utilities 50, 5, 20, 2.5 and 1. Item 2 pops item 1; item 3 fits; item 4 pops itself.
    const path = { caches: [0, 1], wants: wants(10, 1, 8, 1, 1) };
    const problem = { items, paths: [path], capacities: [10, 10], eta: 1 };
    const stacked = pushAndPop(problem, rankingTables(problem, path), 20);
    expect(stacked.map((want) => want.item)).toEqual([0, 2, 3]);
    expect(sorted(rippleFinder(problem))).toEqual([[0], [2, 3]]);
  });

  it('gives a shared cache to the greatest sum of utilities', () => {
    const paths = [
      { caches: [0, 3], wants: wants(9, 4, 0) },
      { caches: [1, 3], wants: wants(9, 4, 0) },
      { caches: [2, 3], wants: wants(9, 0, 7) },
    ];
    const problem = { items: [1, 1, 1].map(item), paths, capacities: [2, 2, 2, 2], eta: 1 };
    expect(sorted(rippleFinder(problem))).toEqual([[0], [0], [0], [1]]);
  });

  it('keeps high renditions at the edge and lower ones behind them', async () => {
    const streams = streamsFor(1, { coding: 'ladder', bitrates: [8, 16, 32] });
    const tiers = { levels: 2, size: 400, placement: 'ripplefinder' };
    const { heldStreams } = await tiersFor(tiers, streams, [9, 3, 1]);
    expect(['L1-1', 'L1-2', 'L2-1'].map(heldStreams)).toEqual([[2], [2], [0, 1]]);
  });
});

describe('RippleClassic', () => {
  /** Two eNodeBs under one parent. */
  function randomProblem(seed: number, itemCount: number, mostBytes: number): RippleProblem {
    const random = new Random(seed);
    const items = Array.from({ length: itemCount }, () => item(1 + random.below(3)));
    const paths = [0, 1].map((leaf) => {
      const rippleLevels = [3, random.below(4), random.below(3)].sort().reverse();
      const wants = items.map((_, item) => ({ item, requests: 1 + random.below(9), rippleLevels }));
      return { caches: [leaf, 2], wants };
    });
    return { items, paths, capacities: [0, 1, 2].map(() => 2 + random.below(mostBytes)), eta: 1 };
  }

  function* allLayouts(itemCount: number): Generator<ItemsByCache> {
    const items = Array.from({ length: itemCount }, (_, i) => i);
    for (let bits = 0; bits < 2 ** (3 * itemCount); bits++) {
      yield [0, 1, 2].map(
        (cache) => new Set(items.filter((i) => (bits >> (cache * itemCount + i)) & 1)),
      );
    }
  }

  it('equals brute force on tiny cases, some of which constraint (9) decides', async () => {
    let decidedByOrder = 0;
    for (let seed = 0; seed < 30; seed++) {
      const problem = randomProblem(seed, 4, 12);
      const unordered = { ...problem, paths: [] };
      let [best, bestUnordered] = [0, 0];
      for (const layout of allLayouts(4)) {
        if (!meetsConstraints(unordered, layout)) continue;
        bestUnordered = Math.max(bestUnordered, score(problem, layout));
        if (meetsConstraints(problem, layout)) best = Math.max(best, score(problem, layout));
      }
      if (bestUnordered > best + 1e-9) decidedByOrder++;
      const { layout = [], report } = await solveRippleClassic(
        solveWithHighs,
        problem,
        [new Set(), new Set(), new Set()],
        60,
      );
      expect(meetsConstraints(problem, layout)).toBe(true);
      expect(score(problem, layout)).toBeCloseTo(best, 6);
      expect(report.gap).toBeCloseTo(0, 6);
    }
    expect(decidedByOrder).toBeGreaterThan(0);
  });

  it('by itself scores no less than a RippleFinder layout that meets its constraints', async () => {
    let compared = 0;
    for (let seed = 0; seed < 30; seed++) {
      const problem = randomProblem(seed, 9, 24);
      const found = rippleFinder(problem);
      if (!meetsConstraints(problem, found)) continue;
      compared++;
      const { layout = [] } = await solveRippleClassic(
        solveWithHighs,
        problem,
        [new Set(), new Set(), new Set()],
        60,
      );
      expect(score(problem, layout)).toBeGreaterThan(score(problem, found) - 1e-6);
    }
    expect(compared).toBeGreaterThan(10);
  });

  it('keeps that promise on a bundled problem when its time runs out', async () => {
    const problem = randomProblem(1, 400, 200);
    problem.paths.pop();
    const found = rippleFinder(problem);
    expect(meetsConstraints(problem, found)).toBe(true);
    const { layout, report } = await rippleClassic(solveWithHighs, problem, 0.001);
    expect(report.bundled).toBe(true);
    expect(meetsConstraints({ ...problem, paths: [] }, layout)).toBe(true);
    expect(score(problem, layout)).toBeGreaterThanOrEqual(score(problem, found));
  });
});
