export interface IntegerProgram {
  /** In the LP file format. */
  text: string;
  /** A feasible answer: the value of each binary variable, by name. */
  start: Map<string, number>;
  timeLimitSeconds: number;
  relativeGap: number;
}

/**
 * Answers with the binary variables, or nothing if the time ran out before there was a bound.
 * A solver loads files and reads the wall clock, so the caller brings it.
 */
export type Solver = (
  program: IntegerProgram,
) => Promise<{ values: Map<string, number>; gap: number } | undefined>;

/** How an integer program ended. */
export interface SolverReport {
  /** Whether items were merged into bundles to make the program small enough. */
  bundled: boolean;
  outOfTime: boolean;
  /** How far the bound lay above the answer, as a share of the answer; null without an answer. */
  gap: number | null;
  variables: number;
}

/** A solve that ran out of time is worse than any that did not; among equals, the wider gap is. */
export function worseSolve(
  a: SolverReport | undefined,
  b: SolverReport | undefined,
): SolverReport | undefined {
  if (!a || !b) return a ?? b;
  if (a.outOfTime !== b.outOfTime) return a.outOfTime ? a : b;
  return (b.gap ?? Infinity) > (a.gap ?? Infinity) ? b : a;
}

export function notesOnSolver(report: SolverReport | undefined): string[] {
  return report?.outOfTime
    ? [
        "RippleClassic ran out of time, and took the better of its best placement so far and RippleFinder's. " +
          'The same seed may give another result on another run; raise tiers.ripple.timeLimit.',
      ]
    : [];
}
