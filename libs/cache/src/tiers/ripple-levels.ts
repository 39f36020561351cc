import type { Stream } from '@cellcast/video';

/** The highest quality of a stream's video that has been kept up from so many hops, if known. */
export type MeasuredRipples = (stream: Stream, leaf: number, hops: number) => number | undefined;

/** Table II: the highest rendition whose segments arrive within their own play time; 0 if none does. */
export function sustainedLevel(delaysSeconds: readonly number[], segmentSeconds: number): number {
  return 1 + delaysSeconds.findLastIndex((delay) => delay <= segmentSeconds);
}

/** Where no player has measured delays, the renditions are spread evenly from the edge to the origin. */
export function evenRippleLevel(levels: number, stop: number, stops: number): number {
  return Math.ceil((levels * (stops - stop)) / stops);
}
