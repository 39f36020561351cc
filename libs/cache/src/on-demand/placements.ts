import { PartTable } from '@cellcast/kit';
import { type OnDemandPlacement, PLACEMENTS } from '../topology/settings';
import { fixedProbability, leaveCopyDown, leaveCopyEverywhere } from './copies';
import type { Placement, PlacementContext } from './placement';
import { popCache } from './popcache';
import { probCache, rippleProbCache } from './probcache';
import { rttRanges } from './rtt-ranges';

const BUILT_IN: Record<OnDemandPlacement, (context: PlacementContext) => Placement> = {
  lce: leaveCopyEverywhere,
  lcd: leaveCopyDown,
  fixed: fixedProbability,
  probcache: probCache,
  popcache: popCache,
  rtt: rttRanges,
  rippleprob: rippleProbCache,
};

export const ON_DEMAND = new PartTable('tiers.placement', BUILT_IN, PLACEMENTS);
