import type { Stream } from '@cellcast/video';

/** Even what costs nothing is better sent once than twice. */
export const LEAST_PRICE = 1e-9;

/** The cost of 1 Mbit/s from the source that would be metered, up to position `until`. */
export interface SourceQuote {
  multicast: number;
  /** The mean over the cells. */
  unicast: number;
  until: number;
}

/** Costs of 1 Mbit/s, which tell what a multicast truly saves. */
export interface BidPrices {
  /** Whether the caches change with every request, so that no price lasts. */
  fillsOnDemand: boolean;
  /** Rises whenever the caches' planned content changes. */
  revision: number;
  sourcePrices(stream: Stream, position: number): SourceQuote;
  originPrice: number;
  unicastAirPrice: number;
  multicastAirPrice: number;
}
