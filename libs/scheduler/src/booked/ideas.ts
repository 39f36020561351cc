/**
 * What `airtime` does beyond booking and sending ahead. Each can be turned off, to measure what it gains.
 * `weights` and `rescue` are only names: see format-3.ts.
 */
export const AIRTIME_IDEAS = ['weights', 'merging', 'rescue', 'filling', 'headroom'] as const;
export type AirtimeIdea = (typeof AIRTIME_IDEAS)[number];
