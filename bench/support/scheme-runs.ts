import { AIRTIME, CITY, fixedAt } from './carrier-setting';

const BUSY = ['demand.rate=12'];

/** A run of `simulate` for each scheme, long enough that start-up does not count. */
export const SCHEME_RUNS: Record<string, string[]> = {
  ...Object.fromEntries(
    ['uni', 'fb', 'hb', 'hmsc', 'joint'].map((name) => [
      name,
      [...BUSY, `delivery.scheme=${name}`],
    ]),
  ),
  pooled: [...BUSY, 'delivery.scheme=pooled', 'run.duration=6h'],
  airtime: [...CITY, ...fixedAt({ subframes: 3, mcs: 10 }), AIRTIME, 'demand.rate=1.2'],
};
