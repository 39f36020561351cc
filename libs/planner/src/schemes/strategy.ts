import type { Allocation, Limits } from '../allocation/allocation';
import type { StreamLoads } from '../traffic/contents';
import type { Terms } from '../allocation/options';
import type { PlanRequest } from '../request/plan';
import type { Prices } from '../request/prices';

/** A request, with what every scheme works out from it. */
export interface Planning {
  request: PlanRequest;
  prices: Prices;
  limits: Limits;
  /** The cache space on one viewer's way to the origin. */
  cacheBytes: number;
  current: Terms['current'];
}

export interface Proposal extends Allocation {
  loads: StreamLoads;
  /** Set where the caches are to be filled as if all viewers watched all. */
  wholeLoads?: StreamLoads;
  /** Set where what the caches come to hold changes what goes by unicast. */
  loadsOnAir?: StreamLoads;
  /** Set where the loads only rank parts for the cache, and do not predict the cost. */
  needsSimulation?: boolean;
  /** Absent where the layouts' own channels serve. */
  scheduler?: string;
  sendsAhead?: boolean;
  notes?: string[];
}

/** A delivery scheme's planner. Of several proposals, the cheapest with its caches filled is taken. */
export type Strategy = (planning: Planning) => Proposal[];
