import { createRequire } from 'node:module';
import { groupedBy, InputError, sumOf } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { hasVideoCodec } from '../manifests/manifest';
import { BYTE_RANGES, type ListedPart, type ManifestListing, type SegmentListing } from './listing';

// mpd-parser ships no types. These are the parts of it that are used.
interface MpdNode {
  parentNode: MpdNode;
  getAttribute(name: string): string;
  getElementsByTagName(name: string): ArrayLike<MpdNode>;
  removeChild(child: MpdNode): void;
  toString(): string;
}
interface MpdTiming {
  duration?: number;
  timescale?: number;
  endNumber?: string;
}
interface MpdRepresentation {
  attributes: {
    id?: string;
    type: string;
    baseUrl: string;
    bandwidth?: number;
    codecs?: string;
    contentType?: string;
    mimeType?: string;
    lang?: string;
    width?: number;
    height?: number;
    periodDuration?: number;
    sourceDuration: number;
  };
  segmentInfo: {
    template?: MpdTiming;
    list?: MpdTiming;
    segmentTimeline?: { d: number; r?: number; t?: number }[];
  };
}
interface MpdUrl {
  uri: string;
  resolvedUri: string;
  byterange?: object;
}
interface MpdParser {
  stringToMpdXml(text: string): MpdNode;
  inheritAttributes(mpd: MpdNode, options: object): { representationInfo: MpdRepresentation[] };
  toPlaylists(
    all: MpdRepresentation[],
  ): { segments: (MpdUrl & { duration: number; map?: MpdUrl })[] }[];
}

/** Loaded when first needed, since most commands read no manifest. */
const mpdParser = (): MpdParser => createRequire(__filename)('mpd-parser') as MpdParser;

function kindOf({ attributes }: MpdRepresentation): ListedPart['kind'] | undefined {
  const { contentType, mimeType, codecs = '' } = attributes;
  const type = contentType ?? mimeType ?? '';
  if (/^audio/i.test(type) || /^mp4a[^,]*$/.test(codecs)) return 'audio';
  if (/^(text|application)/i.test(type)) return 'text';
  return /^video/i.test(type) || hasVideoCodec(codecs) || type === '' ? 'video' : undefined;
}

/** At least the segments that the parser would make, so that it is never asked for billions. */
function mostSegmentsOf({ segmentInfo, attributes }: MpdRepresentation, seconds: number): number {
  const { template, list, segmentTimeline = [] } = segmentInfo;
  const {
    duration,
    timescale = 1,
    endNumber = 0,
  } = { ...attributes, ...(template ?? list) } as MpdTiming;
  const latest = segmentTimeline.reduce(
    (most, { t = 0 }) => Math.max(most, t),
    seconds * timescale,
  );
  return (
    Number(endNumber) +
    (duration ? Math.abs((seconds * timescale) / duration) : 0) +
    sumOf(segmentTimeline, ({ d, r = 0 }) => (r < 0 ? Math.abs(latest / d) : r + 1))
  );
}

function listSegments(representation: MpdRepresentation, obstacle?: string): SegmentListing {
  const { attributes, segmentInfo } = representation;
  const seconds = attributes.periodDuration ?? attributes.sourceDuration;
  const { template, list } = segmentInfo;
  if (!template && !list) {
    const segments = [{ url: attributes.baseUrl, start: 0, seconds }];
    const isWhole = kindOf(representation) === 'text';
    return { segments, documentUrls: [], obstacle: isWhole ? obstacle : BYTE_RANGES };
  }
  if (
    !(
      mostSegmentsOf(representation, Math.max(seconds, attributes.sourceDuration)) <=
      LIMITS.titleFiles
    )
  )
    throw new InputError(`it lists more than the limit of ${LIMITS.titleFiles} segments`);

  const step = (template?.duration ?? 0) / (template?.timescale ?? 1);
  const periodDuration = step > 0 ? step * (Math.ceil(seconds / step - 1e-6) + 0.5) : seconds;
  const longer = { segmentInfo, attributes: { ...attributes, type: 'static', periodDuration } };
  const [playlist] = mpdParser().toPlaylists([longer]);
  let end = 0;
  const all = playlist.segments.map(({ resolvedUri, duration, map }) => {
    const start = end;
    end += duration;
    const own = seconds > 0 ? Math.min(duration, seconds - start) : duration;
    return {
      url: resolvedUri,
      start,
      seconds: own,
      initUrl: map?.uri ? map.resolvedUri : undefined,
    };
  });
  const hasRanges = playlist.segments.some(({ byterange, map }) => byterange ?? map?.byterange);
  return {
    segments: all.filter((segment) => segment.seconds > 1e-6),
    overrun: all.find((segment) => segment.seconds <= 1e-6),
    documentUrls: [],
    obstacle: hasRanges ? BYTE_RANGES : obstacle,
  };
}

function without(text: string, isKept: (node: MpdNode) => boolean): string {
  const mpd = mpdParser().stringToMpdXml(text.trimStart());
  const others = Array.from(mpd.getElementsByTagName('Representation')).filter(
    (one) => !isKept(one),
  );
  if (others.length === 0) return text;
  for (const node of others) {
    const set = node.parentNode;
    set.removeChild(node);
    if (set.getElementsByTagName('Representation').length === 0) set.parentNode.removeChild(set);
  }
  return `<?xml version="1.0" encoding="UTF-8"?>\n${mpd.toString()}\n`;
}

/** `bitrates` are those of the ladder. Of each set of sound or subtitles, the first goes with every picture. */
export function listDash(text: string, manifestUri: string, bitrates: number[]): ManifestListing {
  const mpd = mpdParser().stringToMpdXml(text.trimStart());
  const nodes = Array.from(mpd.getElementsByTagName('Representation'));
  const setOf = new Map(nodes.map((node) => [node.getAttribute('id'), node.parentNode]));
  const sets = [...new Set(setOf.values())];
  const all = mpdParser().inheritAttributes(mpd, { manifestUri }).representationInfo;
  const obstacle =
    mpd.getElementsByTagName('Period').length > 1
      ? 'it has several periods; package it as one'
      : all[0].attributes.type !== 'static'
        ? 'it is a live manifest; package it as a static one'
        : setOf.size < nodes.length
          ? 'two of its Representations have one id; give each its own'
          : undefined;

  const partOf = (representation: MpdRepresentation): ListedPart => {
    const { id = '', codecs, lang, width, height } = representation.attributes;
    let listing: SegmentListing | undefined;
    return {
      id,
      kind: kindOf(representation) ?? 'video',
      codecs,
      language: lang,
      resolution: width && height ? `${width}x${height}` : undefined,
      list: () => (listing ??= listSegments(representation, obstacle)),
    };
  };
  const others = groupedBy(
    all.filter((one) => (kindOf(one) ?? 'video') !== 'video'),
    ({ attributes }) => sets.indexOf(setOf.get(attributes.id ?? '') as MpdNode),
  ).map(([first]) => partOf(first));
  const pictures = bitrates.flatMap(
    (bitrate) =>
      all.find((one) => kindOf(one) === 'video' && one.attributes.bandwidth === bitrate) ?? [],
  );
  return {
    format: 'dash',
    renditions: pictures.map((picture) => [partOf(picture), ...others]),
    keeping: (ids) => without(text, (node) => ids.has(node.getAttribute('id'))),
  };
}
