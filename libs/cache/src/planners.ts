import { dasCache, densestFirst } from './planned/densest';
import { fastStart } from './planned/fast-start';
import { allLayers, layeredCache } from './planned/layered';
import type { PlanInput, Planner, TierPlan } from './planned/planner';
import { planRippleClassic, planRippleFinder } from './ripple/planners';
import type { PlannedPlacement } from './topology/settings';

const PLANNERS: Record<PlannedPlacement, Planner> = {
  planned: densestFirst,
  faststart: fastStart,
  layered: layeredCache,
  alllayers: allLayers,
  dascache: dasCache,
  ripplefinder: planRippleFinder,
  rippleclassic: planRippleClassic,
};

/** The placement in `input.setup` must be a planned one. */
export async function planTiers(input: PlanInput): Promise<TierPlan> {
  return PLANNERS[input.setup.settings.placement as PlannedPlacement](input);
}
