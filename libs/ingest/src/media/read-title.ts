import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { urlPathOf } from '@cellcast/flute';
import { BITS_PER_BYTE, InputError, sumOf } from '@cellcast/kit';
import { profileOf, type SegmentedMedia, type Video } from '@cellcast/video';
import { readText, STANDARD_INPUT } from '../files/text';
import { isMediaPlaylist } from '../manifests/hls';
import type { Manifest } from '../manifests/manifest';
import { parseManifest, readManifest } from '../manifests/read';
import {
  findTitleFiles,
  type FoundRendition,
  type MissingMedia,
  type TitleFiles,
} from './title-files';

export type MeasuredTitle = Required<
  Pick<Video, 'lengthSeconds' | 'coding' | 'bitrates' | 'media'>
>;

/** A manifest, and what its segments come to or why there are none. */
export interface ManifestTitle extends Manifest {
  measured?: MeasuredTitle | MissingMedia;
}

function mediaOf(
  manifest: string,
  { segments, segmentSeconds, peakBitsPerSecond }: FoundRendition,
): SegmentedMedia {
  const most = (values: number[]): number => values.reduce((a, b) => Math.max(a, b));
  return {
    manifest,
    segmentSeconds,
    peakBitsPerSecond,
    profile: profileOf(segments.map((files) => sumOf(files, ({ bytes }) => bytes))),
    mostFiles: most(segments.map(({ length }) => length)),
    longestPath: most(segments.flat().map(({ path }) => urlPathOf(path).length)),
  };
}

function measure(path: string, title: TitleFiles, coding: Manifest['coding']): MeasuredTitle {
  const { renditions, lengthSeconds } = title;
  return {
    lengthSeconds,
    coding,
    bitrates: renditions.map(({ bytes }) => Math.ceil((BITS_PER_BYTE * bytes) / lengthSeconds)),
    media: renditions.map((rendition) => mediaOf(resolve(path), rendition)),
  };
}

function openTitle(path: string): { manifest: Manifest; files?: TitleFiles | MissingMedia } {
  const text = readText(path);
  const hasFolder = path !== STANDARD_INPUT && statSync(path).isFile() && !/^\s*\{/.test(text);
  if (hasFolder && isMediaPlaylist(text)) {
    // It declares no bitrate, so only its segments can stand for it.
    const manifest: Manifest = { bitrates: [], coding: 'ladder', notes: [] };
    const files = findTitleFiles(path, text, manifest);
    if ('folder' in files) return { manifest, files };
    if (files.isFault) throw new InputError(files.reason);
  }
  const manifest = parseManifest(text, path);
  return { manifest, files: hasFolder ? findTitleFiles(path, text, manifest) : undefined };
}

/** Reads a manifest and, unless `withMedia` is false, measures the segments beside it. */
export function readManifestTitle(path: string, withMedia = true): ManifestTitle {
  if (!withMedia) return readManifest(path);
  const { manifest, files } = openTitle(path);
  if (!files || 'reason' in files) return { ...manifest, measured: files };
  const measured = measure(path, files, manifest.coding);
  const { bitrates } = manifest.bitrates.length === 0 ? measured : manifest;
  return { ...manifest, bitrates, measured };
}

/** The files behind a stream's `media`. Throws an InputError if they are no longer what was measured. */
export function readTitleFiles(
  { manifest: path, profile }: SegmentedMedia,
  level: number,
): TitleFiles {
  const { files } = openTitle(path);
  if (files && 'reason' in files) throw new InputError(files.reason);
  if (files && files.renditions[level - 1]?.bytes === profile.at(-1)) return files;
  throw new InputError(
    `${path}: its segments have changed since the catalogue was read; put them back, or start with a new store`,
  );
}
