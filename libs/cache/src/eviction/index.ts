import type { Random } from '@cellcast/kit';
import type { Eviction } from './eviction';
import * as policies from './policies';

export type { Eviction };
type PolicyName = keyof typeof policies;
/** `belady` must know the future, which only `cellcast cache` can give it. */
export type EvictionName = PolicyName | 'belady';

/** `room` is the store's, in bytes or in units. */
export const EVICTION_POLICIES: Record<PolicyName, new (random: Random, room: number) => Eviction> =
  policies;
export const EVICTIONS = Object.keys(policies) as PolicyName[];
