import { cachesOf, capacitiesOf, type Tiers, singleTier, type TierSetup } from '@cellcast/cache';
import { groupedBy, ratio, sumOf } from '@cellcast/kit';
import { sizeInBytes } from '@cellcast/units';
import { bytesOf, catalogBytes, type Stream } from '@cellcast/video';
import type { SourcePrices } from '../bounds/bound';
import type { PlanRequest } from './plan';
import { cacheSchema } from './settings';

type CachedArea = Pick<PlanRequest, 'tiers' | 'settings' | 'cells' | 'seed'>;

/** The `cache` key is short for one planned tier. */
export function tierSetupOf({ tiers, settings, cells }: CachedArea): TierSetup {
  return tiers?.setup ?? singleTier(settings.cost, cells);
}

/** That one tier takes its size from each plan, so it is made without one. */
export function createCaches(area: CachedArea): Tiers {
  const { tiers, seed } = area;
  const capacities = tiers ? capacitiesOf(tiers.setup, tiers.catalogBytes) : [Infinity];
  return cachesOf(tierSetupOf(area), capacities, seed);
}

export function liveStreams({ streams, retired }: PlanRequest): Stream[] {
  const gone = new Set(retired);
  return streams.filter(({ index }) => !gone.has(index));
}

/** Bytes, by cache. */
export function capacitiesFor(request: PlanRequest): number[] {
  const { tiers, settings } = request;
  if (tiers) return capacitiesOf(tiers.setup, tiers.catalogBytes);
  const { policy, size } = settings.cache;
  return [policy === 'none' ? 0 : sizeInBytes(size, catalogBytes(liveStreams(request)))];
}

export interface CacheSpace {
  /** Of all the caches together, and of those on one viewer's way to the origin. */
  totalBytes: number;
  pathBytes: number;
  /** The mean price of the space on that way, each tier at its own. */
  price: number;
}

export function cacheCapacity(request: PlanRequest): CacheSpace {
  const capacities = capacitiesFor(request);
  const caches = tierSetupOf(request).caches.map((cache, i) => ({
    ...cache,
    bytes: capacities[i],
  }));
  const levels = groupedBy(caches, ({ level }) => level);
  const onPath = (weightOf: (cache: (typeof caches)[number]) => number): number =>
    sumOf(levels, (level) => sumOf(level, weightOf) / level.length);
  const pathBytes = onPath(({ bytes }) => bytes);
  // Taken from the first, so that equal prices give just that price.
  const [{ price: first }] = caches;
  const price =
    first +
    ratio(
      onPath((cache) => cache.bytes * (cache.price - first)),
      pathBytes,
    );
  return { totalBytes: sumOf(capacities, (bytes) => bytes), pathBytes, price };
}

/** Cells beyond this many are sampled evenly. */
const MAX_CELLS_ASKED = 32;

/** The cells whose sources stand for those of all. */
export function cellsToAsk(cells: number): number[] {
  const asked = Math.min(cells, MAX_CELLS_ASKED);
  return Array.from({ length: asked }, (_, i) => Math.floor((i * cells) / asked));
}

/** A bound must allow the cheapest cache. */
export function boundPrices(request: PlanRequest): SourcePrices {
  const { origin } = request.settings.cost;
  const { caches } = tierSetupOf(request);
  return { origin, cache: caches.reduce((least, { price }) => Math.min(least, price), origin) };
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
