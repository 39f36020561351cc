import { BITS_PER_BYTE, sumOf } from '@cellcast/kit';
import type { SegmentedMedia } from './segments';

export interface Video {
  id: string;
  title?: string;
  lengthSeconds: number;
  /** Quality q needs streams 1 to q of `layers`, and stream q alone of a `ladder`. */
  coding: 'single' | 'layers' | 'ladder';
  /** Bit/s of each stream by itself (not cumulative), lowest quality first. */
  bitrates: number[];
  /** The size that a file gave. Only `cellcast cache` goes by it, and the other commands say so. */
  sizeBytes?: number;
  /** For each stream, where the manifest has its segments beside it. */
  media?: SegmentedMedia[];
}

/** What is planned, sent and cached as one: a plain video, a layer or a rendition. */
export interface Stream {
  /** Its place in the list of streams, which only grows. */
  index: number;
  video: string;
  coding: Video['coding'];
  /** 1 for a plain video, a base layer or the lowest rendition. */
  level: number;
  levels: number;
  lengthSeconds: number;
  bitsPerSecond: number;
  media?: SegmentedMedia;
}

export function streamsOf(videos: readonly Video[], firstIndex = 0): Stream[] {
  const streams: Stream[] = [];
  for (const { id: video, coding, lengthSeconds, bitrates, media } of videos) {
    const levels = bitrates.length;
    for (let level = 1; level <= levels; level++) {
      const index = firstIndex + streams.length;
      const bitsPerSecond = bitrates[level - 1];
      const stream = { index, video, coding, level, levels, lengthSeconds, bitsPerSecond };
      streams.push(media ? { ...stream, media: media[level - 1] } : stream);
    }
  }
  return streams;
}

export function hasSameStreams(a: Video, b: Video): boolean {
  return (
    a.lengthSeconds === b.lengthSeconds &&
    a.coding === b.coding &&
    a.bitrates.join() === b.bitrates.join()
  );
}

/** The lowest level that a viewer of this quality receives; the highest is the quality itself. */
export function lowestLevel(coding: Video['coding'], quality: number): number {
  return coding === 'layers' ? 1 : quality;
}

export function bytesOf(stream: Pick<Stream, 'bitsPerSecond'>, seconds: number): number {
  return (stream.bitsPerSecond * seconds) / BITS_PER_BYTE;
}

export function catalogBytes(streams: readonly Stream[]): number {
  return sumOf(streams, (stream) => bytesOf(stream, stream.lengthSeconds));
}
