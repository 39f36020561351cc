import type { Names } from '../tables/names';

export const NO_MATCH = 'the URL does not match demand.urls.pattern';

function decoded(id: string): string {
  try {
    return id.includes('%') ? decodeURIComponent(id).normalize('NFC') : id;
  } catch {
    return id;
  }
}

/** A pattern for a URL like this one, to start the user off. */
export function examplePattern(url: string): string {
  const [first, ...rest] = url
    .replace(/^.*?\/\/[^/]*|[? ].*$/g, '')
    .replace(/^\//, '')
    .split('/');
  const folder = rest.length > 0 && /^[a-z_-]+$/i.test(first) ? `/${first}` : '';
  return `${folder}/([^/?]+)${rest.length > (folder ? 1 : 0) ? '/' : ''}`;
}

export interface UrlMatch {
  /** The video's number, or NO_NAME. */
  video: number;
  /** Its id as the URL has it. */
  written: string;
  /** The segment's number, or NaN. */
  segment: number;
}

/** Finds the video in a URL by `demand.urls.pattern`. `cell` is the whole text, which may have a method too. */
export function urlMatcher(pattern: string, ids: Names): (url: string, cell?: string) => UrlMatch {
  const expression = new RegExp(pattern);
  return (url, cell = url) => {
    // Akamai logs a path without its first slash.
    const match =
      expression.exec(url) ??
      (cell === url ? null : expression.exec(cell)) ??
      (url.startsWith('/') ? null : expression.exec(`/${url}`));
    const written = match?.groups?.video ?? match?.[1] ?? '';
    return {
      video: ids.numberOf(decoded(written)),
      written,
      segment: match?.groups ? Number.parseInt(match.groups.segment, 10) : NaN,
    };
  };
}
