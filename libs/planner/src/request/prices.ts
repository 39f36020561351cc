import { BITS_PER_MEGABIT } from '@cellcast/kit';
import { Carrier } from '@cellcast/radio';
import type { PlanRequest, Savings } from './plan';

/** The cost of 1 Mbit/s: its source's price, and on top its price on the air. */
export interface Prices {
  origin: number;
  cache: number;
  /** To a viewer who decodes the multicast, and to any viewer. */
  unicastAir: number;
  anyUnicastAir: number;
  /** In all cells together. */
  multicastAir: number;
  /** The share of requests that multicast can serve. */
  coverage: number;
}

type RadioTerms = Pick<PlanRequest, 'settings' | 'linkShares'>;

export function carrierOf({ settings: { radio }, linkShares }: RadioTerms): Carrier | undefined {
  return radio && new Carrier(radio, linkShares);
}

export function pricesOf(terms: RadioTerms, cells: number): Prices {
  const { cost } = terms.settings;
  const carrier = carrierOf(terms);
  const perAirtime = cost.airtime * BITS_PER_MEGABIT;
  return {
    origin: cost.origin,
    cache: cost.cache,
    unicastAir: carrier ? perAirtime * carrier.meanUnicastAirtime('covered') : 0,
    anyUnicastAir: carrier ? perAirtime * carrier.meanUnicastAirtime('all') : 0,
    multicastAir: carrier ? (perAirtime * cells) / carrier.multicastBitsPerAirtime : 0,
    coverage: carrier?.coverage ?? 1,
  };
}

/** The one split of a saving. A part that is only rounding is 0, so that `uni` shows none from multicast. */
export function savingsOf(unicastCost: number, cost: number, cacheSaving: number): Savings {
  const beyondRounding = (saving: number): number =>
    Math.abs(saving) > 1e-9 * Math.max(unicastCost, cost) ? saving : 0;
  return {
    cache: beyondRounding(cacheSaving),
    multicast: beyondRounding(unicastCost - cost - cacheSaving),
  };
}
