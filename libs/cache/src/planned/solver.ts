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
  /** Whether RippleFinder's placement was used in place of the solver's. */
  fellBack: boolean;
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
  const isB = a.outOfTime === b.outOfTime ? (b.gap ?? Infinity) > (a.gap ?? Infinity) : b.outOfTime;
  return { ...(isB ? b : a), fellBack: a.fellBack || b.fellBack };
}

export function notesOnSolver(report: SolverReport | undefined): string[] {
  const notes = [
    report?.outOfTime &&
      'RippleClassic ran out of time. The same seed may give another result on another run; raise tiers.ripple.timeLimit.',
    report?.fellBack &&
      "RippleClassic fell back on RippleFinder's placement, which scored higher than any that the solver found. These figures are then RippleFinder's, in whole or in part.",
  ];
  return notes.filter((note) => typeof note === 'string');
}
