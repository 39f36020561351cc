import { foldedHash } from '@cellcast/kit';
import { sizeInBytes } from '@cellcast/units';
import type { TierSize, TiersSettings } from './settings';

export const NO_PARENT = -1;

export interface Link {
  /** One way. */
  delaySeconds: number;
  /** null where it has no limit. */
  bitsPerSecond: number | null;
}

/** A cache. Its link fields describe each link below it: to a child, or to a viewer. */
export interface CacheSetup extends Link {
  name: string;
  /** 1 for a leaf, else one more than its highest child. */
  level: number;
  parent: number;
  size: TierSize;
  price: number;
}

export interface OriginSetup extends Link {
  name: string;
  /** The caches that it is linked to, one in each tree. */
  at: number[];
  /** Videos that it alone serves; the others are shared among the origins that list none. */
  videos: string[];
}

/** An area's tiers, checked, as JSON data. Caches refer to each other by index. */
export interface TierSetup {
  settings: TiersSettings;
  cells: number;
  /** The level-1 cache of each cell. */
  leafOfCell: number[];
  caches: CacheSetup[];
  origins: OriginSetup[];
  originPrice: number;
}

/** Rounds down, but forgives the last bits of a product such as 1% × 10,000 items. */
export function wholeBytes(bytes: number): number {
  return Math.floor(bytes * (1 + 1e-13));
}

/** A count of items stands for that many units of the mean size. */
export function capacityBytesOf(size: TierSize, catalogBytes: number, meanUnitBytes = 0): number {
  return wholeBytes('items' in size ? size.items * meanUnitBytes : sizeInBytes(size, catalogBytes));
}

/** The length of what is cached as one. */
export function unitSecondsOf({ unit, segment }: TiersSettings): number {
  return unit === 'segment' ? segment : Infinity;
}

/** Segments of one stream stay below this, so that one safe integer can name any unit. */
export const SEGMENTS_PER_STREAM = 2 ** 25;

/** A position that is the end of a segment falls in the next one, however it was rounded. */
export function segmentAt(position: number, segmentSeconds: number): number {
  return Math.floor(position / segmentSeconds + 1e-7);
}

export function segmentEnd(position: number, segmentSeconds: number): number {
  if (segmentSeconds === Infinity) return Infinity;
  return (segmentAt(position, segmentSeconds) + 1) * segmentSeconds;
}

/** The leaves that have a cell. */
export function usedLeaves(setup: TierSetup): number[] {
  return [...new Set(setup.leafOfCell)];
}

/** Makes the function that says which origin has a video. It goes by the id alone. */
export function originFinder({ origins }: TierSetup): (video: string) => number {
  if (origins.length === 1) return () => 0;
  const listed = new Map(origins.flatMap(({ videos }, i) => videos.map((id) => [id, i] as const)));
  const open = [...origins.keys()].filter((i) => origins[i].videos.length === 0);
  const sharers = open.length > 0 ? open : [...origins.keys()];
  return (video) => listed.get(video) ?? sharers[(foldedHash(video) >>> 0) % sharers.length];
}
