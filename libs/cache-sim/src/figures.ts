import { NO_CACHE, RangeSet, type Tiers } from '@cellcast/cache';
import { BITS_PER_BYTE, BITS_PER_MEGABIT, ratio, sum, sumOf } from '@cellcast/kit';
import { lowestLevel } from '@cellcast/video';
import type { StudyCatalog } from './model/catalog';
import type { Meter, Served } from './model/meter';
import type {
  CacheFigures,
  CacheResult,
  EdgeFigures,
  FetchFigures,
  LayerFigures,
  OverallFigures,
} from './result';

type Weight = 'fetches' | 'bytes' | 'requests' | 'starts';
type Trait = (served: Served) => number;

const isHit: Trait = ({ source }) => (source.cache === NO_CACHE ? 0 : 1);
const hops: Trait = ({ source }) => source.hops;
const delay: Trait = ({ source }) => source.roundTripSeconds;

function total(rows: readonly Served[], weight: Weight, trait: Trait = () => 1): number {
  return sumOf(rows, (row) => row[weight] * trait(row));
}

function mean(rows: readonly Served[], weight: Weight, trait: Trait): number {
  return ratio(total(rows, weight, trait), total(rows, weight));
}

function groupBy(
  rows: readonly Served[],
  keysOf: (row: Served) => number[],
): Map<number, Served[]> {
  const groups = new Map<number, Served[]>();
  for (const row of rows) {
    for (const key of keysOf(row)) {
      if (!groups.get(key)?.push(row)) groups.set(key, [row]);
    }
  }
  return new Map([...groups].sort(([a], [b]) => a - b));
}

export function fetchFigures(rows: readonly Served[]): FetchFigures {
  return {
    count: Math.round(total(rows, 'fetches')),
    hitRatio: mean(rows, 'fetches', isHit),
    meanHops: mean(rows, 'fetches', hops),
    meanDelaySeconds: mean(rows, 'fetches', delay),
  };
}

export function layerFigures(rows: readonly Served[]): LayerFigures[] {
  return [...groupBy(rows, (row) => [row.layer])].map(([layer, own]) => ({
    layer,
    ...fetchFigures(own),
    bytes: Math.round(total(own, 'bytes')),
    waitSeconds: total(own, 'starts') > 0 ? mean(own, 'starts', delay) : null,
  }));
}

export function edgeFigures(
  rows: readonly Served[],
  { setup }: Tiers,
  cellIds: string[],
): EdgeFigures[] {
  return [...groupBy(rows, (row) => [row.source.leaf])].map(([leaf, own]) => ({
    cache: setup.caches[leaf].name,
    cells: cellIds.filter((_, cell) => setup.leafOfCell[cell] === leaf),
    requests: Math.round(total(own, 'requests')),
    hitRatio: mean(own, 'requests', isHit),
    byteHitRatio: mean(own, 'bytes', isHit),
    meanHops: mean(own, 'requests', hops),
  }));
}

export function tierFigures(
  rows: readonly Served[],
  tiers: Tiers,
): Pick<CacheResult, 'levels' | 'caches'> {
  const { caches } = tiers.setup;
  const reaching = groupBy(rows, (row) => row.source.path);
  const figuresOf = (members: number[]): CacheFigures => {
    const reached = members.flatMap((cache) => reaching.get(cache) ?? []);
    const served = members.flatMap((cache) =>
      (reaching.get(cache) ?? []).filter(({ source }) => source.cache === cache),
    );
    const carried = (some: Served[]): number => sumOf(some, (row) => row.bytes + row.fillBytes);
    return {
      lookups: Math.round(total(reached, 'fetches')),
      hits: Math.round(total(served, 'fetches')),
      hitRatio: ratio(total(served, 'fetches'), total(reached, 'fetches')),
      byteHitRatio: ratio(total(served, 'bytes'), total(reached, 'bytes')),
      servedBytes: Math.round(total(served, 'bytes')),
      backhaulBytes: Math.max(0, Math.round(carried(reached) - carried(served))),
      occupancyBytes: Math.round(sumOf(members, (cache) => tiers.occupancyBytes(cache))),
      capacityBytes: sumOf(members, (cache) => tiers.capacities[cache]),
    };
  };
  return {
    levels: tiers.tiers().map(({ level, caches: names }) => ({
      level,
      caches: names.length,
      ...figuresOf(names.map((name) => tiers.indexOf(name))),
    })),
    caches: caches.map(({ name, level }, cache) => ({ name, level, ...figuresOf([cache]) })),
  };
}

export function overallFigures(
  rows: readonly Served[],
  meter: Meter,
  seconds: number,
): OverallFigures {
  const mbps = (trait: Trait): number | null => {
    const bytes = sumOf(rows, (row) => (row.bytes + row.fillBytes) * trait(row));
    return seconds > 0 ? (bytes * BITS_PER_BYTE) / BITS_PER_MEGABIT / seconds : null;
  };
  const isMiss: Trait = (row) => 1 - isHit(row);
  const hitRatio = mean(rows, 'requests', isHit);
  return {
    hits: Number((hitRatio * meter.requests).toFixed(4)),
    hitRatio,
    byteHitRatio: mean(rows, 'bytes', isHit),
    meanHops: mean(rows, 'requests', hops),
    byteHops: mean(rows, 'bytes', hops),
    sizeWeightedHops: ratio(total(rows, 'bytes', hops), meter.bestQualityBytes),
    meanDelaySeconds: mean(rows, 'requests', delay),
    meanWaitSeconds: meter.waitSeconds / meter.requests,
    cacheBytes: Math.round(total(rows, 'bytes', isHit)),
    originBytes: Math.round(total(rows, 'bytes', isMiss)),
    fillBytes: Math.round(sumOf(rows, (row) => row.fillBytes)),
    originMbps: mbps(isMiss),
    cacheMbps: mbps(isHit),
    cost: mbps(({ source }) => source.price),
  };
}

/** The mean over requests of a value that goes with each quality. */
export function meanByQuality({ qualities }: Meter, valueOf: (quality: number) => number): number {
  return ratio(sum(qualities.map((share, below) => share * valueOf(below + 1))), sum(qualities));
}

/** An upper layer is of no use by itself, and a copy in a second cache adds no play time. */
export function cachedPlaySeconds(tiers: Tiers, { streams }: StudyCatalog): number {
  const videos = new Map<number, RangeSet>();
  for (const { name } of tiers.setup.caches) {
    for (const { stream, from, to } of tiers.held(name)) {
      const { coding, level } = streams[stream];
      if (lowestLevel(coding, level) !== level) continue;
      const ranges = videos.get(stream - level) ?? new RangeSet();
      ranges.add(from, to);
      videos.set(stream - level, ranges);
    }
  }
  return sumOf(videos.values(), (ranges) => ranges.seconds);
}
