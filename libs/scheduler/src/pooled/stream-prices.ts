import { BITS_PER_MEGABIT, firstIndex } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import { type BidPrices, LEAST_PRICE, type SourceQuote } from '../prices';

/** The prices of a stream's sources, in order of position, while the caches' planned content stands. */
export class StreamPrices {
  readonly dearestUnicast: number;
  readonly cheapestMulticast: number;

  constructor(readonly quotes: readonly SourceQuote[]) {
    this.dearestUnicast = quotes.reduce((most, { unicast }) => Math.max(most, unicast), 0);
    this.cheapestMulticast = quotes.reduce(
      (least, { multicast }) => Math.min(least, multicast),
      Infinity,
    );
  }

  at(position: number): SourceQuote {
    const { quotes } = this;
    return quotes[firstIndex(0, quotes.length - 1, (i) => quotes[i].until > position)];
  }

  /** What one multicast would save if this many took it. */
  mostSaving(stream: Stream, takers: number, prices: BidPrices): number {
    if (takers < 2) return -Infinity;
    let most = -Infinity;
    for (const { unicast, multicast } of this.quotes) {
      const byUnicast = takers * (unicast + prices.unicastAirPrice + LEAST_PRICE);
      most = Math.max(most, byUnicast - multicast - prices.multicastAirPrice);
    }
    return (most * stream.bitsPerSecond) / BITS_PER_MEGABIT;
  }
}

/** One quote for each stretch of a stream that has one source. */
export function streamPricesOf(
  stream: Stream,
  segments: number,
  slotSeconds: number,
  prices: BidPrices,
): StreamPrices {
  const quotes: SourceQuote[] = [];
  for (let segment = 0, until = 0; segment < segments && until < Infinity; segment++) {
    if (segment * slotSeconds < until) continue;
    const quote = prices.sourcePrices(stream, segment * slotSeconds);
    quotes.push(quote);
    until = quote.until;
  }
  return new StreamPrices(quotes);
}
