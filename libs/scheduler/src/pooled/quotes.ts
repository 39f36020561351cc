import { BITS_PER_MEGABIT, firstIndex } from '@cellcast/kit';
import { type BidPrices, LEAST_PRICE, type SourceQuote } from '../prices';
import type { Audience } from './audience';

/** One quote for each stretch of a stream that has one source. */
function quotesOf(audience: Audience, prices: BidPrices): SourceQuote[] {
  if (audience.prices) return audience.prices;
  const quotes: SourceQuote[] = [];
  for (let segment = 0; segment < audience.segments; segment++) {
    const position = audience.startOf(segment);
    if (position >= (quotes.at(-1)?.until ?? 0))
      quotes.push(prices.sourcePrices(audience.stream, position));
  }
  return (audience.prices = quotes);
}

export function quoteFor(audience: Audience, segment: number, prices: BidPrices): SourceQuote {
  const position = audience.startOf(segment);
  if (prices.fillsOnDemand) return prices.sourcePrices(audience.stream, position);
  const quotes = quotesOf(audience, prices);
  return quotes[firstIndex(0, quotes.length - 1, (i) => quotes[i].until > position)];
}

/** What one multicast would save if all the members took it. Only for caches that are planned. */
export function mostSaving(audience: Audience, prices: BidPrices): number {
  const { members, stream } = audience;
  if (members.length < 2) return -Infinity;
  let most = -Infinity;
  for (const { unicast, multicast } of quotesOf(audience, prices)) {
    const byUnicast = members.length * (unicast + prices.unicastAirPrice + LEAST_PRICE);
    most = Math.max(most, byUnicast - multicast - prices.multicastAirPrice);
  }
  return (most * stream.bitsPerSecond) / BITS_PER_MEGABIT;
}
