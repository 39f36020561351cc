import { BITS_PER_MEGABIT } from '@cellcast/kit';
import { Carrier } from '@cellcast/radio';
import type { PlanSettings } from './plan';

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

export function pricesOf(
  { cost, radio }: Pick<PlanSettings, 'cost' | 'radio'>,
  cells: number,
): Prices {
  const carrier = radio && new Carrier(radio);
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
