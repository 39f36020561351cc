import type { KnownFormat } from '../../tables/known-format';
import { NGINX } from './nginx';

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
