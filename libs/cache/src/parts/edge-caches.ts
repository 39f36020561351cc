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

export interface TierState {
  level: number;
  caches: string[];
  occupancyBytes: number;
  capacityBytes: number;
}
