import type { Figures, MetricName } from './metrics';

export const MODES = ['auto', 'plan', 'simulate', 'cache', 'capacity'] as const;
export type Mode = (typeof MODES)[number];
export type Method = 'planned' | 'simulated' | 'cache' | 'capacity';

export interface SweepAxis {
  /** A scenario key, or the name of a set of cases. */
  name: string;
  labels: string[];
  /** Each label as a number in base units; null unless they are all quantities of one kind. */
  positions: number[] | null;
}

/** One point of the grid. Its figures are means over its runs. */
export interface SweepRow extends Figures {
  /** Its label on each axis. */
  settings: Record<string, string>;
  method: Method;
  runs: number;
  /** From 1, among the rows that differ only on the `compared` axis. */
  rank: number | null;
  /** Half the width of each figure's 95% confidence interval, where it has one. */
  ci95: Figures;
}

export interface SweepResult {
  title: string;
  metric: MetricName;
  axes: SweepAxis[];
  /** The first axis that is not numeric. */
  compared: string | null;
  /** Points with a radio that were only planned, so that their blocking is not known. */
  pointsWithUnknownBlocking: number;
  /** The last axis changes fastest. */
  rows: SweepRow[];
}
