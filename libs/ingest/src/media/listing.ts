// What the DASH and HLS readers make of a manifest, before any segment is looked for.
import { LIMITS } from '@cellcast/units';

export interface ListedSegment {
  url: string;
  /** Seconds of video. */
  start: number;
  seconds: number;
  initUrl?: string;
}

export interface SegmentListing {
  segments: ListedSegment[];
  /** One past the manifest's end, which encoders write for the last few samples of sound. */
  overrun?: ListedSegment;
  /** Playlists and keys, which a player needs and which go by unicast. */
  documentUrls: string[];
  /** Why these segments cannot be sent. */
  obstacle?: string;
}

/** One Representation, or one media playlist. */
export interface ListedPart {
  id: string;
  kind: 'video' | 'audio' | 'text';
  codecs?: string;
  language?: string;
  resolution?: string;
  /** Costly, so it is only called when needed. Undefined if the list itself is not there. */
  list(): SegmentListing | undefined;
}

export interface ManifestListing {
  format: 'dash' | 'hls';
  /** Each picture, in the manifest's order of bitrate, with the sound and subtitles that go with it. */
  renditions: [picture: ListedPart, ...others: ListedPart[]][];
  /** The manifest without the other parts; the same text if it has no others. */
  keeping(ids: ReadonlySet<string>): string;
}

export const TOO_MANY_SEGMENTS = `it lists more than the limit of ${LIMITS.titleFiles} segments`;
export const BYTE_RANGES =
  'its segments are byte ranges of one file; package it with a file for each segment';
