import { type MediaFile, LARGEST_FILE_BYTES } from '@cellcast/flute';
import { BITS_PER_BYTE, causeOf, firstIndex, InputError, isInputError, sumOf } from '@cellcast/kit';
import { LIMITS, mebibytes } from '@cellcast/units';
import { segmentCountOf, segmentSpanOf } from '@cellcast/video';
import { decodeText } from '../files/encoding';
import type { Manifest } from '../manifests/manifest';
import { listDash } from './dash-listing';
import { ManifestFolder, shownPath } from './folder';
import { listHls } from './hls-listing';
import {
  type ListedPart,
  type ListedSegment,
  type ManifestListing,
  type SegmentListing,
  TOO_MANY_SEGMENTS,
} from './listing';

export interface FoundSegment extends MediaFile {
  seconds: number;
  init?: MediaFile;
}

/** A picture, a sound or a text, with the files that are on the disk. */
export interface FoundPart extends Omit<ListedPart, 'list'> {
  segments: FoundSegment[];
  documents: string[];
}

/** What one stream carries. */
export interface FoundRendition {
  parts: FoundPart[];
  segmentSeconds: number;
  segments: MediaFile[][];
  bytes: number;
  peakBitsPerSecond: number;
}

export interface TitleFiles extends Pick<ManifestListing, 'format' | 'keeping'> {
  folder: ManifestFolder;
  lengthSeconds: number;
  /** The lowest first. */
  renditions: FoundRendition[];
}

/** Why a manifest gives no media. It is a fault where some segments are there, and cannot be used. */
export interface MissingMedia {
  reason: string;
  isFault: boolean;
}

const ELSEWHERE = "a URL or a path outside the manifest's folder, which is never read";

function pathIn(folder: ManifestFolder, url: string): string {
  const path = folder.pathOf(url);
  if (path === undefined)
    throw new InputError(`it names ${ELSEWHERE}; put all its files beside it`);
  return path;
}

function fileAt(folder: ManifestFolder, url: string, playsAt: number): MediaFile {
  const path = pathIn(folder, url);
  const bytes = folder.sizeOf(path);
  if (!bytes)
    throw new InputError(
      `${shownPath(path)} is ${bytes === 0 ? 'empty' : 'missing'}; copy or package the title again`,
    );
  if (bytes > LARGEST_FILE_BYTES)
    throw new InputError(`${shownPath(path)} is too large to send; package it in shorter segments`);
  return { path, bytes, playsAt };
}

function isThere(folder: ManifestFolder, url: string | undefined): boolean {
  const path = url && folder.pathOf(url);
  try {
    return path !== undefined && folder.sizeOf(path) !== undefined;
  } catch (error) {
    // Something is there, and reading it will say what is wrong.
    if (isInputError(error)) return true;
    throw error;
  }
}

function findPart(folder: ManifestFolder, { list, ...part }: ListedPart): FoundPart {
  const listing = list();
  if (!listing) throw new InputError(`the playlist ${shownPath(part.id)} is not in its folder`);
  const { segments, overrun, documentUrls, obstacle } = listing;
  if (obstacle) throw new InputError(obstacle);
  if (segments.length === 0) throw new InputError(`${shownPath(part.id)} lists no segment`);
  if (segments.length > LIMITS.titleFiles) throw new InputError(TOO_MANY_SEGMENTS);
  const inits = new Map<string, MediaFile>();
  const found = ({ url, start, seconds, initUrl }: ListedSegment): FoundSegment => {
    if (initUrl && !inits.has(initUrl)) inits.set(initUrl, fileAt(folder, initUrl, start));
    return { ...fileAt(folder, url, start), seconds, init: inits.get(initUrl ?? '') };
  };
  const extra = overrun && isThere(folder, overrun.url) ? [{ ...overrun, seconds: 0 }] : [];
  return {
    ...part,
    segments: [...segments, ...extra].map(found),
    documents: documentUrls.map((url) => fileAt(folder, url, 0).path),
  };
}

/** Puts each file with the picture's segment that begins nearest to it. */
function renditionOf(parts: FoundPart[], lengthSeconds: number): FoundRendition {
  const starts = parts[0].segments.flatMap(({ playsAt, seconds }) => (seconds > 0 ? playsAt : []));
  const last = starts.length - 1;
  const segmentSeconds = Number((last > 0 ? starts[last] / last : lengthSeconds).toFixed(6));
  if (!(segmentSeconds >= LIMITS.shortestSegmentSeconds))
    throw new InputError(
      `its segments last less than ${LIMITS.shortestSegmentSeconds} s, or give no duration`,
    );
  const count = segmentCountOf(lengthSeconds, segmentSeconds);
  const segments = Array.from({ length: count }, (): MediaFile[] => []);
  const all = parts.flatMap((part) => part.segments);
  const seen = new Set<string>();
  for (const { path, bytes, playsAt } of [...all.flatMap(({ init }) => init ?? []), ...all]) {
    if (seen.size === seen.add(path).size) continue;
    const nearest = firstIndex(0, last, (k) => playsAt < (starts[k] + starts[k + 1]) / 2);
    segments[Math.min(nearest, count - 1)].push({ path, bytes, playsAt });
  }
  const peak = segments.reduce((most, files, segment) => {
    const [from, to] = segmentSpanOf(segment, lengthSeconds, segmentSeconds);
    return Math.max(most, (BITS_PER_BYTE * sumOf(files, ({ bytes }) => bytes)) / (to - from));
  }, 0);
  const bytes = sumOf(segments.flat(), (file) => file.bytes);
  return { parts, segmentSeconds, segments, bytes, peakBitsPerSecond: Math.ceil(peak) };
}

function findFiles(
  folder: ManifestFolder,
  listing: ManifestListing,
  isLayered: boolean,
): TitleFiles {
  const found = new Map<string, FoundPart>();
  const partsOf = listing.renditions.map((parts, level) =>
    // The layers above the base carry no sound of their own.
    parts.slice(0, isLayered && level > 0 ? 1 : undefined).map((part) => {
      if (!found.has(part.id)) found.set(part.id, findPart(folder, part));
      return found.get(part.id) as FoundPart;
    }),
  );
  const lengthSeconds = Number(sumOf(partsOf[0][0].segments, ({ seconds }) => seconds).toFixed(6));
  if (lengthSeconds > LIMITS.videoSeconds)
    throw new InputError(`it lasts more than the limit of ${LIMITS.videoSeconds / 86400} days`);
  const renditions = partsOf.map((parts) => renditionOf(parts, lengthSeconds));
  if (!isLayered) renditions.sort((a, b) => a.bytes - b.bytes);
  return { folder, format: listing.format, keeping: listing.keeping, lengthSeconds, renditions };
}

function playlistReader(folder: ManifestFolder): (url: string) => string | undefined {
  return (url) => {
    const path = pathIn(folder, url);
    const bytes = folder.sizeOf(path);
    if ((bytes ?? 0) > LIMITS.documentBytes)
      throw new InputError(
        `${shownPath(path)} is larger than the limit of ${mebibytes(LIMITS.documentBytes)}`,
      );
    return bytes === undefined ? undefined : decodeText(folder.read(path), path);
  };
}

/** Looks for the segments of the manifest at `path`, whose text and ladder are known. */
export function findTitleFiles(
  path: string,
  text: string,
  { bitrates, coding }: Pick<Manifest, 'bitrates' | 'coding'>,
): TitleFiles | MissingMedia {
  let isFault = false;
  try {
    const folder = new ManifestFolder(path);
    const listing = /^\s*</.test(text)
      ? listDash(text, folder.manifestUrl, bitrates)
      : listHls(text, folder.manifestUrl, bitrates, playlistReader(folder));
    // A playlist that is there and lists nothing is a packaging that failed.
    const hasSome = (found: SegmentListing | undefined): boolean =>
      (listing.format === 'hls' && found?.segments.length === 0) ||
      [found?.segments[0]?.url, found?.segments[0]?.initUrl, found?.segments.at(-1)?.url].some(
        // A Representation that names no file has the manifest's own URL.
        (url) => url !== folder.manifestUrl && isThere(folder, url),
      );
    const ends = [listing.renditions[0], listing.renditions[listing.renditions.length - 1]];
    isFault = ends.some(([picture]) => hasSome(picture.list()));
    if (isFault) return findFiles(folder, listing, coding === 'layers');
    const first = ends[0][0].list()?.segments[0];
    if (first) pathIn(folder, first.url);
    return { reason: `${path}: its segments are not beside it`, isFault };
  } catch (error) {
    // The HLS parser and URLs throw plain errors at what they cannot read.
    const cause = isInputError(error)
      ? error.message
      : `its segments cannot be listed (${causeOf(error)})`;
    return { reason: `${path}: ${cause}`, isFault };
  }
}
