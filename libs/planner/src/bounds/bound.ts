import { BITS_PER_MEGABIT, sumOf } from '@cellcast/kit';
import {
  type Band,
  bytesOf,
  type Stream,
  WatchCurve,
  watchCurveOf,
  type Watching,
} from '@cellcast/video';

export interface SourcePrices {
  origin: number;
  cache: number;
}

/** A range of a stream, whose `value` is the requests a second that play it. */
function wantedBands(rate: number, { plays }: WatchCurve): Band[] {
  return plays.within().map(({ from, to, value }) => ({ from, to, value: rate * value }));
}

/** Where in a band λ / (1 + λx), the least rate at which position x must be sent, falls to `sendsPerSecond`. */
function cutAt({ from, to, value: rate }: Band, sendsPerSecond: number): number {
  return rate > sendsPerSecond ? Math.max(from, Math.min(to, 1 / sendsPerSecond - 1 / rate)) : from;
}

/** ln(1 + λL) times the bitrate (Eager, Vernon and Zahorjan), with a band up to `cut` at the cache's price. */
function bandCost({ from, to, value: rate }: Band, prices: SourcePrices, cut: number): number {
  const atCut = Math.log1p(rate * cut);
  return (
    prices.cache * (atCut - Math.log1p(rate * from)) +
    prices.origin * (Math.log1p(rate * to) - atCut)
  );
}

/** The least that one stream can cost when each megabit in the cache has a price. */
export function boundWithPricedCache(
  stream: Stream,
  rate: number,
  curve: WatchCurve,
  prices: SourcePrices,
  spacePrice: number,
): number {
  const saving = prices.origin - prices.cache;
  const cost = sumOf(wantedBands(rate, curve), (band) => {
    const cut = saving > 0 ? cutAt(band, spacePrice / saving) : band.from;
    return bandCost(band, prices, cut) + (cut > band.from ? spacePrice * (cut - band.from) : 0);
  });
  return (cost * stream.bitsPerSecond) / BITS_PER_MEGABIT;
}

/** What no scheme can beat with Poisson requests and a fixed cache of this size. */
export function lowerBound(
  streams: readonly Stream[],
  rates: readonly number[],
  prices: SourcePrices,
  cacheBytes: number,
  watching?: Watching,
): number {
  const bands = streams.flatMap((stream) =>
    wantedBands(rates[stream.index], watchCurveOf(watching, stream)).map((band) => ({
      stream,
      band,
    })),
  );
  let high = bands.reduce((most, { band }) => Math.max(most, band.value), 0);
  let low = cacheBytes > 0 && prices.cache < prices.origin ? 0 : high;
  for (let i = 0; i < 60 && low < high; i++) {
    const cutoff = (low + high) / 2;
    if (
      sumOf(bands, ({ stream, band }) => bytesOf(stream, cutAt(band, cutoff) - band.from)) >
      cacheBytes
    )
      low = cutoff;
    else high = cutoff;
  }
  return sumOf(
    bands,
    ({ stream, band }) =>
      (bandCost(band, prices, cutAt(band, low)) * stream.bitsPerSecond) / BITS_PER_MEGABIT,
  );
}
