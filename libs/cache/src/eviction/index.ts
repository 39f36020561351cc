import type { Random } from '@cellcast/kit';
import type { Eviction } from './eviction';
import * as policies from './policies';

export type { Eviction };
export type EvictionName = keyof typeof policies;

export const EVICTION_POLICIES: Record<EvictionName, new (random: Random) => Eviction> = policies;
export const EVICTIONS = Object.keys(policies) as EvictionName[];
