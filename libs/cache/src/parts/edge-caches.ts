import type { Stream } from '@cellcast/video';

/** Stands for the cell in a multicast, which every cell of the area sends. */
export const ALL_CELLS = -1;
/** Stands for the origin where a level is expected; level 1 is the eNodeB's. */
export const ORIGIN = 0;

/** Positions `from` to `to` of a stream, in seconds of video. */
export interface Part {
  stream: number;
  from: number;
  to: number;
}

export interface LoadedPart extends Part {
  /** How often each of its positions is sent, per second. */
  sendsPerSecond: number;
}

/** A part that carries its stream's bitrate, so that a cache can tell its size. */
export interface SizedPart extends Part {
  bitsPerSecond: number;
}

/** What a planned placement puts in the caches: each entry's parts go in each of its caches. */
export type Contents = { caches: string[]; parts: SizedPart[] }[];

/** Where a transmission comes from. The object is reused by the next lookup. */
export interface CacheLookup {
  level: number;
  /** The position up to which this answer holds; past the one asked for, and may be Infinity. */
  until: number;
  /** The first cache is 1 hop away. */
  hops: number;
  /** Cost of 1 Mbit/s from there. */
  price: number;
  /** Bytes that caches on the way took in because of this lookup; 0 if none did. */
  admittedBytes: number;
}

/** What a transmission keeps of its lookup. */
export interface Draw {
  stream: Stream;
  sourceFrom: number;
  sourceUntil: number;
  tier: number;
  admittedBytes: number;
}

/** Bytes that a level sent only to fill caches. */
export interface Refill {
  level: number;
  bytes: number;
}

export function blankLookup(): CacheLookup {
  return { level: ORIGIN, until: 0, hops: 0, price: 0, admittedBytes: 0 };
}

export interface TierState {
  level: number;
  caches: string[];
  occupancyBytes: number;
  capacityBytes: number;
}

/** An area's caches, as its transmissions see them. A pure state machine, like the area. */
export interface EdgeCaches {
  /** Finds the nearest source that may serve this position to a cell, or to ALL_CELLS. The transmission is to end at `to`. */
  lookUp(stream: Stream, position: number, cell: number, to?: number): CacheLookup;
  /** For caches that fill on demand: a lookup's transmission got as far as `position`. */
  settle?(draw: Draw, cell: number, position: number): Refill | undefined;
  /** The price on the way to the origin now. It counts as no request, and changes nothing. */
  peek(stream: Stream, position: number, cell: number): Pick<CacheLookup, 'price' | 'until'>;
  /** Replaces the planned content, and answers with the bytes that the origin must send. */
  install(contents: Contents): number;
  /** Empties a cache and takes it out of service. */
  lose(cache: string): void;
  /** Puts it back, and answers with the bytes that refill its planned content. */
  recover(cache: string): number;
  /** From level 1 up. */
  tiers(): TierState[];
  /** What one cache holds now. */
  held(cache: string): Part[];
  /** JSON data from which `restore` brings a new instance to this very state. */
  snapshot(): unknown;
  restore(snapshot: unknown): void;
}
