const SEGMENT =
  /\.(ts|m4[sva]|cmf[va]|ism[va])([?/ ]|$)|\/fragments\(|(seg|chunk|frag)[a-z]*[-_]?\d+[^/]*\.mp4([? ]|$)/i;
const MANIFEST = /\.(m3u8|mpd|ism)([?/ ]|$)/i;
const NO_PLAY_TIME = /\.(m3u8|mpd|vtt|webvtt|key|jpe?g|png)$|\/manifest$/i;
const INITIALISATION = /(?<![a-z])init(iali[sz]ation|seg(ment)?)?(?![a-z])/i;
const WHOLE_FILE = /\.(mp4|mkv|webm|mov|flv|avi|wmv|mpe?g|3gp)([? ]|$)/i;
const REQUEST_LINE = /^([A-Z]+) +(\S+)(?: +HTTP\/[\d.]+)?$/;

export function isSegment(url: string): boolean {
  return SEGMENT.test(url);
}

/** Whether a URL is of a segment or a manifest, of which a viewing fetches many. */
export function isPiece(url: string): boolean {
  return SEGMENT.test(url) || MANIFEST.test(url);
}

export function isWholeFile(url: string): boolean {
  return WHOLE_FILE.test(url) && !isPiece(url);
}

/** False for a manifest, subtitles, a key, a picture or an initialisation segment. */
export function hasPlayTime(url: string, videoId: string): boolean {
  const query = url.indexOf('?');
  const path = query < 0 ? url : url.slice(0, query);
  if (NO_PLAY_TIME.test(path)) return false;
  const name = path.slice(path.lastIndexOf('/') + 1);
  return !INITIALISATION.test(name) || !INITIALISATION.test(name.replace(videoId, ''));
}

/** The method and the URL in `GET /path HTTP/1.1`. */
export function splitRequestLine(text: string): { method: string; url: string } | undefined {
  const match = REQUEST_LINE.exec(text);
  return match ? { method: match[1], url: match[2] } : undefined;
}

/** Reads 200, `200 OK` and Squid's `TCP_MISS/200`; NaN for what is no status. */
export function statusIn(text: string): number {
  return Number(
    /^(?:[A-Z_]+\/|HTTP\/[\d.]+ )?([1-5]\d\d|000)(?:\.0)?(?: [A-Za-z ]+)?$/.exec(text)?.[1],
  );
}
