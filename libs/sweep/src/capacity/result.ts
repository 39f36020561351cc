import type { SchemeName } from '@cellcast/planner';

/** A 95% confidence interval. `high` is null where no upper end was found. */
export interface OpenInterval {
  low: number;
  high: number | null;
}

export interface BlockingPoint {
  requestsPerSecond: number;
  blockedShare: number;
  /** The requests in coverage that the share is taken over. */
  requests: number;
}

export interface CapacityResult {
  scheme: SchemeName;
  subframes: number;
  mcs: number;
  cells: number;
  /** The target: the share of requests in coverage that may be blocked. */
  blocking: number;
  /** The highest rate within the target, and the mean number of viewers at that rate. */
  requestsPerSecond: number;
  interval: OpenInterval;
  viewers: number;
  /** The same for plain unicast, which has every subframe. */
  unicastRequestsPerSecond: number;
  unicastInterval: OpenInterval;
  unicastViewers: number;
  /** The ratio of the two rates; null where plain unicast holds nobody. */
  gain: number | null;
  gainInterval: OpenInterval | null;
  /** The scenario's own mean rate. */
  demandRequestsPerSecond: number;
  outOfCoverageShare: number;
  /** Viewers whom the audit found late, or over a terminal's limit, in any run. */
  lateRequests: number;
  /** Every rate that was tried, from the lowest. */
  curve: BlockingPoint[];
  unicastCurve: BlockingPoint[];
  notes: string[];
  warnings: string[];
}
