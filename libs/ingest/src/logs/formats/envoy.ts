import type { KnownFormat } from '../../tables/known-format';
import { BRACKETED_TIME, entryOf, ONLY_FETCHES, PREFIX, REQUEST } from './pieces';

/** The default format, which has only a forwarded address, and Istio's, which has the peer's too. */
export const ENVOY: KnownFormat = {
  name: 'Envoy',
  ...ONLY_FETCHES,
  entry: entryOf(
    `${PREFIX}${BRACKETED_TIME}`,
    REQUEST,
    String.raw`(?<status>\d{1,3}) \S+(?: \S+){0,3} \d+ \d+ \d+ (?:\d+|-)`,
    String.raw`"(?<forwarded>[^"]*)" "(?<agent>[^"]*)"(?:(?: "[^"]*"){3}(?: \S+){3} (?<client>\S+))?`,
  ),
};
