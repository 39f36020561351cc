import { ALL_CELLS, type Contents, ORIGIN, SINGLE_CACHE } from '@cellcast/cache';
import { BITS_PER_MEGABIT } from '@cellcast/kit';
import { type Layout, plainLayout } from '@cellcast/scheduler';
import { type Stream, WatchCurve, watchCurveOf } from '@cellcast/video';
import { cellsToAsk, createCaches, tierSetupOf } from '../request/caches';
import type { PlanRequest } from '../request/plan';
import type { Prices } from '../request/prices';
import { fillOneCache, type StreamLoads } from './contents';
import { type Load, loadsOf } from './traffic';

export interface Forecast {
  cost: number;
  originMbps: number;
  cacheMbps: number;
  cacheSaving: number;
}

/** Viewers who cannot decode the multicast add their unicast to every position. */
export function withUncovered(
  loads: Load[],
  rate: number,
  { coverage }: Prices,
  { plays }: WatchCurve,
): Load[] {
  return coverage === 1
    ? loads
    : loads.map((load) => ({
        ...load,
        unicast: load.unicast + rate * (1 - coverage) * plays.mean(load.from, load.to),
      }));
}

export function loadsOfLayouts(
  { streams, rates, watching }: PlanRequest,
  layouts: readonly (Layout | null)[],
  prices: Prices,
  patchSlices: number,
): StreamLoads {
  return streams.map((stream) => {
    const { index, lengthSeconds } = stream;
    const curve = watchCurveOf(watching, stream);
    const layout = layouts[index] ?? plainLayout('UNI', lengthSeconds);
    const loads = loadsOf(layout, rates[index] * prices.coverage, patchSlices, curve);
    return withUncovered(loads, rates[index], prices, curve);
  });
}

export function mbpsOf(
  stream: Stream,
  loads: readonly Load[],
  mode?: 'unicast' | 'multicast',
): number {
  let bitrates = 0;
  for (const load of loads)
    bitrates += (load.to - load.from) * (mode ? load[mode] : load.unicast + load.multicast);
  return (bitrates * stream.bitsPerSecond) / BITS_PER_MEGABIT;
}

/** What plain unicast would send of a stream. */
export function plainMbpsOf({ rates, watching }: PlanRequest, stream: Stream): number {
  const { index, lengthSeconds, bitsPerSecond } = stream;
  const { watchedShare } = watchCurveOf(watching, stream);
  return (rates[index] * lengthSeconds * watchedShare * bitsPerSecond) / BITS_PER_MEGABIT;
}

/** A stream's unicast to those who decode the multicast, and to those who do not, at their air prices. */
export function unicastAirCost(
  request: PlanRequest,
  stream: Stream,
  loads: readonly Load[],
  prices: Pick<Prices, 'coverage' | 'unicastAir' | 'anyUnicastAir'>,
): number {
  const plainMbps = plainMbpsOf(request, stream);
  // Plain unicast to all, less what multicast spares those who decode it.
  return (
    plainMbps * prices.anyUnicastAir -
    (plainMbps - mbpsOf(stream, loads, 'unicast')) * prices.unicastAir
  );
}

/** Equations (1) to (3) of HMSC, with each part taken from the caches just as it will be on the air. */
export function forecast(
  request: PlanRequest,
  loads: StreamLoads,
  contents: Contents | null,
  prices: Prices,
): Forecast {
  const { streams } = request;
  // Caches that fill on demand are left out, since a lookup would change them.
  const cached = contents ? request : { ...request, tiers: undefined };
  const caches = createCaches(cached);
  if (contents) caches.install(contents);
  const cells = cellsToAsk(tierSetupOf(cached).cells);
  const total = { cost: 0, originMbps: 0, cacheMbps: 0, cacheSaving: 0 };

  const send = (stream: Stream, { from, to }: Load, sendsPerSecond: number, cell: number): void => {
    while (from < to && sendsPerSecond > 0) {
      const { level, until, price } = caches.lookUp(stream, from, cell);
      const mbps =
        ((Math.min(to, until) - from) * sendsPerSecond * stream.bitsPerSecond) / BITS_PER_MEGABIT;
      total.cost += mbps * price;
      total.cacheSaving += mbps * (prices.origin - price);
      total[level === ORIGIN ? 'originMbps' : 'cacheMbps'] += mbps;
      from = until;
    }
  };
  for (const stream of streams) {
    const ofStream = loads[stream.index];
    for (const load of ofStream) {
      send(stream, load, load.multicast, ALL_CELLS);
      for (const cell of cells) send(stream, load, load.unicast / cells.length, cell);
    }
    total.cost += mbpsOf(stream, ofStream, 'multicast') * prices.multicastAir;
    total.cost += unicastAirCost(request, stream, ofStream, prices);
  }
  return total;
}

/** The cost if the caches on a viewer's way were one, at their mean price, and held what is sent most. */
export function costWithOneCache(
  request: PlanRequest,
  loads: StreamLoads,
  cacheBytes: number,
  prices: Prices,
): number {
  const { settings } = request;
  const oneCache = {
    ...request,
    tiers: undefined,
    settings: { ...settings, cost: { ...settings.cost, cache: prices.cache } },
  };
  const parts = fillOneCache(request, loads, cacheBytes);
  return forecast(oneCache, loads, [{ caches: [SINGLE_CACHE], parts }], prices).cost;
}
