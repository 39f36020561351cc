import type { KnownFormat } from '../../tables/known-format';
import { entryOf, ONLY_FETCHES, PREFIX } from './pieces';

/** Squid's native format, which Traffic Server writes too. */
export const SQUID: KnownFormat = {
  name: 'Squid',
  ...ONLY_FETCHES,
  entry: entryOf(
    String.raw`${PREFIX}(?<time>\d{9,10}(?:\.\d+)?) +-?\d+`,
    String.raw`(?<client>\S+)`,
    String.raw`[A-Z_:]+/(?<status>\d{1,3}) \d+`,
    String.raw`(?<method>\S+) (?<url>\S+)(?: \S+ \S+ \S+ (?<extras>.*))?`,
  ),
};
