// The access logs of web servers and proxies.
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

export const TRAEFIK_JSON: KnownFormat = {
  name: 'Traefik',
  fetches: true,
  signs: [['RequestPath'], ['DownstreamStatus', 'OriginStatus', 'RouterName', 'StartUTC']],
  columns: {
    time: ['StartUTC', 'StartLocal', 'time'],
    url: ['RequestPath'],
    client: ['ClientHost', 'ClientAddr'],
    user: ['ClientUsername'],
    forwarded: ['request_X-Forwarded-For', 'request_X-Real-Ip'],
    agent: ['request_User-Agent'],
    method: ['RequestMethod'],
    status: ['DownstreamStatus', 'OriginStatus'],
  },
};

/** The combined format, then a count, the router, the server and the time taken. */
export const TRAEFIK_COMMON: KnownFormat = {
  ...NGINX,
  name: 'Traefik',
  telltale: / \d+ (?:"[^"]*"|-) (?:"[^"]*"|-) \d+ms$/,
};

const CADDY_CLIENT = ['request.client_ip', 'request.remote_ip', 'request.remote_addr'];

export const CADDY: KnownFormat = {
  name: 'Caddy',
  fetches: true,
  signs: [['ts'], ['request.uri'], CADDY_CLIENT],
  columns: {
    time: ['ts'],
    url: ['request.uri'],
    client: CADDY_CLIENT,
    method: ['request.method'],
    status: ['status'],
  },
};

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

/** Akamai's log delivery calls the client `cs-ip`. */
export const W3C: KnownFormat = {
  name: 'IIS or another W3C log',
  fetches: true,
  signs: [['cs-uri-stem', 'cs-uri']],
  columns: { url: ['cs-uri-stem', 'cs-uri'], client: ['c-ip', 'cs-ip'] },
};
