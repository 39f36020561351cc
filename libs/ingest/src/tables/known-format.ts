import { wordKey } from './headers';

/** A log that some server or service writes. */
export interface KnownFormat {
  /** As `inspect` shows it. */
  name: string;
  /** Set where a row is one HTTP fetch, of which a viewing has many. */
  fetches?: boolean;
  /** For a log with no header: one line. Each named group is a column; `extras` holds more of them. */
  entry?: RegExp;
  /** What its lines have besides, where another format has the same `entry`. */
  telltale?: RegExp;
  /** Set for Apache's common format, and those that add to it. */
  isCommonLog?: boolean;
  /** What parts the fields in `extras`; spaces if absent. */
  extrasBy?: '|';
  /** For a log with a header or with keys: it has one from each of these lists. */
  signs?: string[][];
  /** The headers that fill a role, the best first. An empty list keeps every column from the role. */
  columns?: Record<string, string[]>;
}

export function knownByHeader(
  formats: readonly KnownFormat[],
  header: readonly string[],
): KnownFormat | undefined {
  const keys = new Set(header.map(wordKey));
  return formats.find(({ signs }) =>
    signs?.every((names) => names.some((name) => keys.has(wordKey(name)))),
  );
}
