import { createRequire } from 'node:module';
import { strictPlaylist } from '../manifests/hls';
import { BYTE_RANGES, type ListedPart, type ManifestListing, type SegmentListing } from './listing';

// m3u8-parser ships no types. These are the parts of it that are used.
interface M3u8Url {
  uri: string;
  byterange?: object;
}
interface M3u8 {
  endList?: boolean;
  segments: (M3u8Url & { duration?: number; map?: M3u8Url; key?: M3u8Url })[];
  playlists?: {
    uri: string;
    attributes: { BANDWIDTH?: number; AUDIO?: string; SUBTITLES?: string };
  }[];
  mediaGroups?: Record<string, Record<string, Record<string, { uri?: string }> | undefined>>;
}
interface M3u8Parser {
  Parser: new () => { push(text: string): void; end(): void; manifest: M3u8 };
}

function parsePlaylist(text: string): M3u8 {
  const parser = new (createRequire(__filename)('m3u8-parser') as M3u8Parser).Parser();
  parser.push(strictPlaylist(text).replace(/\r\n?/g, '\n'));
  parser.end();
  return parser.manifest;
}

function listPlaylist(playlist: M3u8, url: string, isManifest: boolean): SegmentListing {
  const resolved = (uri: string): string => new URL(uri, url).href;
  const keys = playlist.segments.flatMap(({ key }) => (key ? resolved(key.uri) : []));
  let end = 0;
  return {
    segments: playlist.segments.map(({ uri, duration = 0, map }) => ({
      url: resolved(uri),
      start: (end += duration) - duration,
      seconds: duration,
      initUrl: map && resolved(map.uri),
    })),
    documentUrls: [...(isManifest ? [] : [url]), ...new Set(keys)],
    obstacle: playlist.segments.some(({ byterange, map }) => byterange ?? map?.byterange)
      ? BYTE_RANGES
      : playlist.endList || playlist.segments.length === 0
        ? undefined
        : 'a playlist has no #EXT-X-ENDLIST, so players would take it for live; add that line',
  };
}

/** Drops each variant and each rendition whose URI is not kept. */
function without(text: string, ids: ReadonlySet<string>): string {
  const variant = /^[ \t]*#EXT-X-STREAM-INF:.*\s+(?:#.*\s+)*([^#\s].*)\r?\n?/gm;
  const rendition =
    /^[ \t]*#EXT-X-(?:MEDIA|(?:I-FRAME|IMAGE)-STREAM-INF):.*\bURI="([^"]*)".*\r?\n?/gm;
  const seen = new Set<string>();
  const kept = (lines: string, uri: string): string => (ids.has(uri.trim()) ? lines : '');
  // A picture that is listed again has another group of sound, which is not sent.
  const once = (lines: string, uri: string): string =>
    seen.size < seen.add(uri.trim()).size ? kept(lines, uri) : '';
  return text.replace(variant, once).replace(rendition, kept);
}

/** `bitrates` are those of the ladder, and `read` gives a playlist if it is there. A media playlist is one rendition. */
export function listHls(
  text: string,
  manifestUrl: string,
  bitrates: number[],
  read: (url: string) => string | undefined,
): ManifestListing {
  const master = parsePlaylist(text);
  if (!master.playlists) {
    const list = (): SegmentListing => listPlaylist(master, manifestUrl, true);
    return { format: 'hls', renditions: [[{ id: '', kind: 'video', list }]], keeping: () => text };
  }
  const partOf = (uri: string, kind: ListedPart['kind']): ListedPart => ({
    id: uri,
    kind,
    list() {
      const { href } = new URL(uri, manifestUrl);
      const playlist = read(href);
      return playlist === undefined
        ? undefined
        : listPlaylist(parsePlaylist(playlist), href, false);
    },
  });
  const groupOf = (kind: ListedPart['kind'], type: string, name = ''): ListedPart[] =>
    Object.values(master.mediaGroups?.[type]?.[name] ?? {}).flatMap(({ uri }) =>
      uri ? partOf(uri, kind) : [],
    );
  const { playlists } = master;
  const renditions = bitrates.flatMap((bitrate): ManifestListing['renditions'] => {
    const uri = playlists.find(({ attributes }) => attributes.BANDWIDTH === bitrate)?.uri;
    const variant = playlists.find((one) => one.uri === uri);
    if (!variant) return [];
    const { AUDIO, SUBTITLES } = variant.attributes;
    const others = [
      ...groupOf('audio', 'AUDIO', AUDIO),
      ...groupOf('text', 'SUBTITLES', SUBTITLES),
    ];
    return [[partOf(variant.uri, 'video'), ...others]];
  });
  return { format: 'hls', renditions, keeping: (ids) => without(strictPlaylist(text), ids) };
}
