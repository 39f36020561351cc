import { InputError } from '@cellcast/kit';
import { OnDemandTiers } from './on-demand/on-demand-tiers';
import type { Tiers } from './tiers/tiers';
import { PlannedTiers } from './planned/planned-tiers';
import type { TierDemand, TierPlan } from './planned/planner';
import { planTiers } from './planners';
import { isPlanned } from './topology/build-tiers';
import { capacityBytesOf, type TierSetup } from './topology/setup';

/** `catalogBytes` sizes the caches that are given as a share. */
export function capacitiesOf({ caches }: TierSetup, catalogBytes: number): number[] {
  if (caches.some(({ size }) => 'items' in size)) {
    throw new InputError(
      'tiers.size: a count of items works only in `cellcast cache`; give bytes (500GB) or a share of the catalogue (1%)',
    );
  }
  return caches.map(({ size }) => capacityBytesOf(size, catalogBytes));
}

export function createTierCaches(setup: TierSetup, catalogBytes: number, seed: number): Tiers {
  return cachesOf(setup, capacitiesOf(setup, catalogBytes), seed);
}

export function cachesOf(setup: TierSetup, capacities: number[], seed: number): Tiers {
  return isPlanned(setup.settings)
    ? new PlannedTiers(setup, capacities)
    : new OnDemandTiers(setup, capacities, seed);
}

/** What a planned placement puts in the caches; undefined for one that fills them on demand. */
export async function planForTiers(
  setup: TierSetup,
  demand: TierDemand,
  capacities = capacitiesOf(setup, demand.catalogBytes),
): Promise<TierPlan | undefined> {
  if (!isPlanned(setup.settings)) return undefined;
  return planTiers({ ...demand, setup, capacities });
}
