import * as parts from './parts/edge-caches';

export { type Eviction, EVICTION_POLICIES, type EvictionName, EVICTIONS } from './eviction';
export { Lfu } from './eviction/lfu';
export type { Placement } from './on-demand/placement';
export { ON_DEMAND } from './on-demand/placements';
export * from './parts/edge-caches';
export { fillByDensity } from './parts/fill';
export * from './parts/range-set';
export type { TierDemand } from './planned/planner';
export * from './single-cache';
export * from './tier-caches';
export * from './topology/build-tiers';
export * from './topology/settings';
export type { TierSetup } from './topology/setup';
export * from './topology/shape';
export { NO_CACHE, type Source } from './tiers/routes';
export { Tiers } from './tiers/tiers';
export { OnDemandTiers } from './on-demand/on-demand-tiers';
export { layersSent } from './planned/fast-start';
export {
  NO_PARENT,
  SEGMENTS_PER_STREAM,
  capacityBytesOf,
  originFinder,
  segmentAt,
  segmentEnd,
  unitSecondsOf,
  usedLeaves,
  wholeBytes,
} from './topology/setup';
export { notesOnSolver, type Solver, type SolverReport, worseSolve } from './planned/solver';
export { type Observations, type TierPlan } from './planned/planner';
export { planTiers } from './planners';
export { NO_OVERHEAD, type Overhead } from './forwarding/forwarding';
export { forwardingOf } from './forwarding';
export { PlannedTiers } from './planned/planned-tiers';
export { sustainedLevel, type MeasuredRipples } from './tiers/ripple-levels';
export { playedParts, wholePart } from './parts/played-parts';
export { type CacheSetup } from './topology/setup';

// `export *` compiles to getters, which are slow in the inner loops that use these.
export const { ALL_CELLS, ORIGIN } = parts;
