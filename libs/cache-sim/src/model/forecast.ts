import type { TierDemand } from '@cellcast/cache';

/** What a planned placement is told of one area's demand. */
export type ExpectedDemand = Pick<TierDemand, 'rates' | 'parts' | 'watching'>;
