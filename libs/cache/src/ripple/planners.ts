import type { Contents } from '../parts/edge-caches';
import type { PlanInput, TierPlan } from '../planned/planner';
import type { Solver, SolverReport } from '../planned/solver';
import { ancestry, cachesInUse } from '../topology/paths';
import { NO_PARENT, usedLeaves } from '../topology/setup';
import { buildProblem } from './build-problem';
import { bundled } from './bundles';
import { solveRippleClassic } from './classic';
import { keepMostUseful, rippleFinder } from './finder';
import {
  inOrderOfPopularity,
  type ItemsByCache,
  meetsConstraints,
  type RippleProblem,
  score,
  usedBytes,
  utility,
} from './problem';

/** Bundling has cost more than this already, so a closer answer is not worth its time. */
const BUNDLED_GAP = 0.01;

/**
 * RippleClassic. RippleFinder's layout stands in where it scores higher, if it meets the
 * constraints or the solver ran out of time.
 */
export async function rippleClassic(
  solver: Solver,
  problem: RippleProblem,
  timeLimitSeconds: number,
): Promise<{ layout: ItemsByCache; report: SolverReport }> {
  const small = bundled(problem);
  const isBundled = small.problem !== problem;
  const gap = isBundled ? BUNDLED_GAP : 0;
  const start = inOrderOfPopularity(small.problem, rippleFinder(small.problem));
  const { layout, report } = await solveRippleClassic(
    solver,
    small.problem,
    start,
    timeLimitSeconds,
    gap,
  );
  const found = rippleFinder(problem);
  const solved = layout && small.unbundle(layout);
  const outOfTime = report.gap === null || report.gap > gap + 1e-6;
  const outdone =
    !solved ||
    ((outOfTime || meetsConstraints(problem, found)) &&
      score(problem, found) > score(problem, solved));
  return {
    layout: outdone ? found : solved,
    report: { ...report, bundled: isBundled, outOfTime, fellBack: outdone },
  };
}

/**
 * The objective is indifferent to a rendition that the origin sustains as well as a cache does, and
 * leaves room unused. That room goes to the most useful items that a path does not hold yet.
 */
function fillSpareRoom(
  problem: RippleProblem,
  layout: ItemsByCache,
  order: readonly number[],
): void {
  for (const cache of order) {
    const utilities = new Map<number, number>();
    for (const { caches, wants } of problem.paths.filter((path) => path.caches.includes(cache))) {
      for (const want of wants) {
        if (caches.some((other) => layout[other].has(want.item))) continue;
        utilities.set(want.item, (utilities.get(want.item) ?? 0) + utility(problem, want));
      }
    }
    const roomBytes = problem.capacities[cache] - usedBytes(problem, layout[cache]);
    keepMostUseful(problem, utilities, roomBytes, layout[cache]);
  }
}

/** Whether all leaves have the same demand and the same caches above them, level by level. */
function leavesAreAlike({ setup, capacities, observations }: PlanInput): boolean {
  const views = usedLeaves(setup).map((leaf) =>
    ancestry(setup, leaf)
      .map((cache) => `${setup.caches[cache].level}:${capacities[cache]}`)
      .join(),
  );
  const atRoots = setup.origins.every(({ at }) => setup.caches[at[0]].parent === NO_PARENT);
  return !observations && atRoots && new Set(views).size === 1;
}

/** Where the leaves are alike one is planned, and each cache stands for its whole level. */
function prepare(input: PlanInput): {
  problem: RippleProblem;
  contentsOf(layout: ItemsByCache): Contents;
} {
  const { setup } = input;
  const alike = leavesAreAlike(input);
  const problem = buildProblem(input, alike ? [setup.leafOfCell[0]] : usedLeaves(setup));
  const inUse = cachesInUse(setup).map((cache) => setup.caches[cache]);
  const namesOf = (cache: number): string[] => {
    const { name, level } = setup.caches[cache];
    return alike ? inUse.filter((other) => other.level === level).map((c) => c.name) : [name];
  };
  return {
    problem,
    contentsOf: (layout) =>
      layout.flatMap((held, cache) =>
        held.size > 0
          ? [{ caches: namesOf(cache), parts: [...held].flatMap((i) => problem.items[i].parts) }]
          : [],
      ),
  };
}

export function planRippleFinder(input: PlanInput): TierPlan {
  const { problem, contentsOf } = prepare(input);
  return { contents: contentsOf(rippleFinder(problem)) };
}

export async function planRippleClassic(input: PlanInput): Promise<TierPlan> {
  const { problem, contentsOf } = prepare(input);
  const { solver, setup } = input;
  if (!solver) throw new Error('rippleclassic was planned without a solver');
  const { layout, report } = await rippleClassic(solver, problem, setup.settings.ripple.timeLimit);
  fillSpareRoom(problem, layout, cachesInUse(setup));
  return { contents: contentsOf(layout), solver: report };
}
