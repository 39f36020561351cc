import type { KnownFormat } from '../../tables/known-format';
import { BRACKETED_TIME, entryOf, ONLY_FETCHES, PREFIX } from './pieces';

/** `option httplog`. The first braces hold the request headers that were captured. */
export const HAPROXY: KnownFormat = {
  name: 'HAProxy',
  ...ONLY_FETCHES,
  extrasBy: '|',
  entry: entryOf(
    String.raw`${PREFIX}(?<client>\S{1,256}):\d+`,
    BRACKETED_TIME,
    String.raw`(?:\S+ ){2,3}(?:[+-]?\d+/){4}[+-]?\d+`,
    String.raw`(?<status>-?\d+)(?: \S+){6}(?: \{(?<extras>[^}]*)\})?(?: \{[^}]*\})?`,
    String.raw`"(?<method>[^\s"]*) ?(?<url>[^\s"]*)`,
  ),
};
