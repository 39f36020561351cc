import type { KnownFormat } from '../../tables/known-format';
import { BRACKETED_TIME, entryOf, ONLY_FETCHES, REQUEST } from './pieces';

/** Server access logs. */
export const S3: KnownFormat = {
  name: 'Amazon S3',
  ...ONLY_FETCHES,
  entry: entryOf(
    String.raw`\S+ \S+`,
    BRACKETED_TIME,
    String.raw`(?<client>\S+) \S+ \S+ [A-Z\d]+\.[\w.]+ \S+`,
    `(?:${REQUEST}|-)`,
    String.raw`(?<status>\d{3}|-)(?:(?: \S+){5} (?:"[^"]*"|-) "(?<agent>[^"]*))?`,
  ),
};
