import type { Solver, SolverReport } from '../planned/solver';
import { earnings, type ItemsByCache, rankedPairs, type RippleProblem } from './problem';

/** HiGHS cannot even read a larger program within a usual time limit. */
const MAX_VARIABLES = 100_000;

function term(coefficient: number, variable: string): string {
  return `${coefficient < 0 ? '-' : '+'} ${Math.abs(coefficient)} ${variable}`;
}

/**
 * Equations (1) to (9) in the LP file format. x is an item in a cache; d, the paper's δ, is an item
 * at or before a stop of a path, and needs no integrality of its own. Constant terms are left out.
 */
function writeProgram(problem: RippleProblem): {
  text: string;
  choices: ItemsByCache;
  size: number;
} {
  const { items, paths, capacities } = problem;
  const choices = capacities.map(() => new Set<number>());
  // An item that earns no more from any cache than from its origin is best left out.
  const useful = new Set<number>();
  for (const { caches, wants } of paths) {
    for (const want of wants) {
      const fromOrigin = earnings(problem, want, caches.length);
      if (caches.some((_, stop) => earnings(problem, want, stop) > fromOrigin))
        useful.add(want.item);
    }
  }

  const gains: [number, string][] = [];
  const rows: string[] = [];
  paths.forEach((path, p) => {
    const last = path.caches.length - 1;
    const d = (item: number, stop: number): string => `d${p}_${item}_${stop}`;
    for (const want of path.wants.filter(({ item }) => useful.has(item))) {
      path.caches.forEach((cache, stop) => {
        choices[cache].add(want.item);
        const [x, here, before] = [
          `x${cache}_${want.item}`,
          d(want.item, stop),
          d(want.item, stop - 1),
        ];
        gains.push([earnings(problem, want, stop) - earnings(problem, want, stop + 1), here]);
        if (stop === 0) rows.push(`${here} - ${x} = 0`);
        else
          rows.push(
            `${here} - ${before} >= 0`,
            `${here} - ${x} >= 0`,
            `${here} - ${before} - ${x} <= 0`,
          );
      });
    }
    for (const [more, less] of rankedPairs(problem, path)) {
      if (!useful.has(more.item) || !useful.has(less.item)) continue;
      for (let stop = 0; stop < last; stop++) {
        rows.push(`${d(more.item, last)} - ${d(more.item, stop)} + ${d(less.item, stop)} <= 1`);
      }
    }
  });

  const binaries = choices.flatMap((choice, cache) => {
    const terms = [...choice].map((item) =>
      term(items[item].bytes / capacities[cache], `x${cache}_${item}`),
    );
    if (terms.length > 0) rows.push(`${terms.join('\n')} <= 1`);
    return [...choice].map((item) => `x${cache}_${item}`);
  });
  const scale = gains.reduce((most, [gain]) => Math.max(most, Math.abs(gain)), 0) / 1000;
  const text = [
    'Maximize',
    gains.map(([gain, variable]) => term(gain / scale, variable)),
    'Subject To',
    rows,
    'Bounds',
    gains.map(([, variable]) => `${variable} <= 1`),
    'Binary',
    binaries,
    'End',
  ];
  return { text: text.flat().join('\n'), choices, size: binaries.length + gains.length };
}

/**
 * Solves RippleClassic's integer program, from a layout that meets its constraints. There is no
 * answer if the time ran out before the solver had a bound.
 */
export async function solveRippleClassic(
  solver: Solver,
  problem: RippleProblem,
  start: ItemsByCache,
  timeLimitSeconds: number,
  relativeGap = 0,
): Promise<{ layout?: ItemsByCache; report: Pick<SolverReport, 'gap' | 'variables'> }> {
  const { text, choices, size: variables } = writeProgram(problem);
  const unsolved = { report: { gap: null, variables } };
  if (variables === 0) return { layout: choices, report: { gap: 0, variables } };
  if (variables > MAX_VARIABLES) return unsolved;

  const nameOf = (cache: number, item: number): string => `x${cache}_${item}`;
  const given = choices.flatMap((choice, cache) =>
    [...choice].map((item) => [nameOf(cache, item), Number(start[cache].has(item))] as const),
  );
  const solution = await solver({ text, start: new Map(given), timeLimitSeconds, relativeGap });
  if (!solution) return unsolved;
  const { values, gap } = solution;
  const layout = choices.map(
    (choice, cache) =>
      new Set([...choice].filter((item) => Number(values.get(nameOf(cache, item))) > 0.5)),
  );
  return { layout, report: { gap, variables } };
}
