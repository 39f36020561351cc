import type { KnownFormat } from '../../tables/known-format';
import { BRACKETED_TIME, entryOf, HOPS, ONLY_FETCHES, PREFIX, QUOTED, REQUEST } from './pieces';

const ADDRESSES = '-|(?:unknown, ?)*[\\da-fA-F]*[.:][\\da-fA-F]*[.:][^"]*';

/**
 * The common and combined formats. `front` is a virtual host or a forwarded address, and nginx's
 * `main` format has the latter after the agent.
 */
export const NGINX: KnownFormat = {
  name: 'nginx or Apache',
  ...ONLY_FETCHES,
  isCommonLog: true,
  entry: entryOf(
    `${PREFIX}(?:(?<front>"[^"]*"|${HOPS}) )??(?<client>"[^"]*"|${HOPS})`,
    '[^ ]+ [^ ]+',
    BRACKETED_TIME,
    REQUEST,
    String.raw`(?<status>\d\d\d|-)(?: [^ ]+(?: "${QUOTED}" "(?<agent>${QUOTED})"?(?: "(?<forwarded>${ADDRESSES})")?)?(?: (?<extras>.*))?)?`,
  ),
};
