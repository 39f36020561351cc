import type { Allocate, FileContent, MediaFile } from '@cellcast/flute';

/** A manifest, a playlist or a key: what a player needs besides the segments. */
export interface TitleDocument {
  bytes: Uint8Array;
  /** True for an HLS playlist that was written for a DASH title. */
  isExtra: boolean;
}

export interface TitleDocuments {
  /** The path of the title's own manifest, and of its HLS playlist if it has one. */
  manifest: string;
  playlist?: string;
  byPath: Map<string, TitleDocument>;
}

/** The files of one stream, real or generated. */
export interface StreamFiles {
  filesOf(segment: number): readonly MediaFile[];
  /** Undefined for a path that is none of them. */
  read(path: string, allocate: Allocate): FileContent | undefined;
}

const MEDIA_TYPES: Record<string, string | undefined> = {
  mpd: 'application/dash+xml',
  m3u8: 'application/vnd.apple.mpegurl',
  m4s: 'video/iso.segment',
  mp4: 'video/mp4',
  m4a: 'audio/mp4',
  ts: 'video/mp2t',
  aac: 'audio/aac',
  webm: 'video/webm',
  vtt: 'text/vtt',
};

/** Never a type that a browser would run. */
export function mediaTypeOf(path: string): string {
  const extension = /\.(\w+)$/.exec(path)?.[1].toLowerCase() ?? '';
  return (
    (Object.hasOwn(MEDIA_TYPES, extension) && MEDIA_TYPES[extension]) || 'application/octet-stream'
  );
}
