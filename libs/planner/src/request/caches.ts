import {
  type CacheSetup,
  capacityBytesOf,
  createSingleCache,
  createTierCaches,
  type EdgeCaches,
} from '@cellcast/cache';
import { ratio, sumOf } from '@cellcast/kit';
import { sizeInBytes } from '@cellcast/units';
import { bytesOf, catalogBytes, type Stream } from '@cellcast/video';
import type { SourcePrices } from '../bounds/bound';
import type { PlanRequest, SizedTiers } from './plan';
import { cacheSchema, type CostSettings } from './settings';

/** The paper's one cache takes its size from each plan, so it is made without one. */
export function createCaches(
  tiers: SizedTiers | undefined,
  cost: CostSettings,
  seed: number,
): EdgeCaches {
  return tiers
    ? createTierCaches(tiers.setup, tiers.catalogBytes, seed)
    : createSingleCache(Infinity, cost.cache, cost.origin);
}

export function liveStreams({ streams, retired }: PlanRequest): Stream[] {
  const gone = new Set(retired);
  return streams.filter(({ index }) => !gone.has(index));
}

/** The bytes of all the caches together, and of those on one viewer's way to the origin. */
export function cacheCapacity(request: PlanRequest): { totalBytes: number; pathBytes: number } {
  const { tiers, settings, seed } = request;
  if (tiers) {
    const levels = createCaches(tiers, settings.cost, seed).tiers();
    return {
      totalBytes: sumOf(levels, (level) => level.capacityBytes),
      pathBytes: sumOf(levels, (level) => level.capacityBytes / level.caches.length),
    };
  }
  const { policy, size } = settings.cache;
  const bytes = policy === 'none' ? 0 : sizeInBytes(size, catalogBytes(liveStreams(request)));
  return { totalBytes: bytes, pathBytes: bytes };
}

/** The price of a byte of the space on one viewer's way to the origin, each tier at its own. */
export function meanCachePrice({ settings, tiers }: PlanRequest): number {
  if (!tiers) return settings.cost.cache;
  const { caches } = tiers.setup;
  const widths: number[] = [];
  for (const { level } of caches) widths[level] = (widths[level] ?? 0) + 1;
  const weightOf = ({ size, level }: CacheSetup): number =>
    capacityBytesOf(size, tiers.catalogBytes) / widths[level];
  const [{ price: first }] = caches;
  // Taken from the first, so that equal prices give just that price.
  return (
    first +
    ratio(
      sumOf(caches, (cache) => weightOf(cache) * (cache.price - first)),
      sumOf(caches, weightOf),
    )
  );
}

/** Cells beyond this many are sampled evenly. */
const MAX_CELLS_ASKED = 32;

/** The cells whose sources stand for those of all. */
export function cellsToAsk(cells: number): number[] {
  const asked = Math.min(cells, MAX_CELLS_ASKED);
  return Array.from({ length: asked }, (_, i) => Math.floor((i * cells) / asked));
}

/** A bound must allow the cheapest cache. */
export function boundPrices({ settings, tiers }: PlanRequest): SourcePrices {
  const { origin, cache } = settings.cost;
  const prices = tiers ? tiers.setup.caches.map(({ price }) => price) : [cache];
  return { origin, cache: prices.reduce((least, price) => Math.min(least, price), origin) };
}

/** Warns of cache settings that do not do what they seem to. */
export function notesOnCaches(request: PlanRequest): string[] {
  const { tiers, settings, streams } = request;
  if (tiers) {
    const isDefault = JSON.stringify(settings.cache) === JSON.stringify(cacheSchema.parse({}));
    return isDefault
      ? []
      : ['The cache key has no effect beside tiers; change tiers.size instead.'];
  }
  const { totalBytes } = cacheCapacity(request);
  const isTiny =
    totalBytes > 0 &&
    'bytes' in settings.cache.size &&
    streams.every((stream) => totalBytes < bytesOf(stream, 1));
  return isTiny
    ? [`cache.size is ${totalBytes} bytes, less than a second of video; did you mean % or GB?`]
    : [];
}
