// Parts of the regular expressions of logs that have no header. Each can match a text in one way
// only, so that a line of another format fails quickly. A counted loop takes twice as long as +.

/** What is between two quotes, where a backslash escapes one. */
export const QUOTED = String.raw`[^"\\]*(?:\\.[^"\\]*)*`;
/** `"GET /path HTTP/1.1"`, or whatever a client sent in its place. */
export const REQUEST = String.raw`"(?<method>[^ "]*)(?: +(?<url>[^ "\\]*(?:\\.[^ "\\]*)*)(?: ${QUOTED})?)?"`;
/** One word, or the list of an X-Forwarded-For header. */
export const HOPS = String.raw`[^ \t,]+(?:, ?[^ \t,]+){0,15}`;
export const BRACKETED_TIME = String.raw`\[(?<time>[^\]]+)\]`;
/** What syslog, a container's runtime or grep puts before a line. */
export const PREFIX = '(?:.{0,256}? )??';

/** No other column of such a log names the video, whatever key it has. */
export const ONLY_FETCHES = { fetches: true, columns: { video: [], date: [], event: [] } };

/** A whole line from its fields, which one space parts. */
export function entryOf(...fields: string[]): RegExp {
  return new RegExp(`^${fields.join(' ')}`);
}
