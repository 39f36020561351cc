import { PlannedTiers } from './planned/planned-tiers';
import { buildTiers } from './topology/build-tiers';
import { tiersSchema } from './topology/settings';
import { NO_PARENT, type TierSetup } from './topology/setup';

export const SINGLE_CACHE = 'cache';

const SETTINGS = tiersSchema.parse({ placement: 'planned' });
const SHAPE = { caches: [{ name: SINGLE_CACHE }], parents: [NO_PARENT], levels: [1] };

/** What the `cache` key stands for: the HMSC paper's one planned cache, which feeds the whole area. */
export function singleTier(cost: { origin: number; cache: number }, cells: number): TierSetup {
  // Every cell has the same sources, so a forecast need ask only one.
  return { ...buildTiers(SETTINGS, SHAPE, cells, cost), cells: 1 };
}

/** That tier, for an area of one cell. */
export function createSingleCache(capacityBytes: number, price: number, origin = 1): PlannedTiers {
  return new PlannedTiers(singleTier({ origin, cache: price }, 1), [capacityBytes]);
}
