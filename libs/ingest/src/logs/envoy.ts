import type { KnownFormat } from '../tables/known-format';
import { BRACKETED_TIME, entryOf, ONLY_FETCHES, PREFIX, REQUEST } from './pieces';

/** The default format, and Istio's longer one. Its only client is the forwarded address. */
export const ENVOY: KnownFormat = {
  name: 'Envoy',
  ...ONLY_FETCHES,
  entry: entryOf(
    `${PREFIX}${BRACKETED_TIME}`,
    REQUEST,
    String.raw`(?<status>\d{1,3}) \S+(?: \S+){0,3} \d+ \d+ \d+ (?:\d+|-)`,
    '"(?<forwarded>[^"]*)" "(?<agent>[^"]*)"',
  ),
};
