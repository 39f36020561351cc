import type { KnownFormat } from '../../tables/known-format';
import * as cdn from './cdns';
import * as media from './media-servers';
import * as web from './web-servers';

/** The first that fits a file is taken. */
export const KNOWN_FORMATS: readonly KnownFormat[] = [
  web.TRAEFIK_COMMON,
  web.NGINX,
  web.SQUID,
  cdn.AWS_LOAD_BALANCER,
  cdn.S3,
  web.HAPROXY,
  web.ENVOY,
  web.CADDY,
  web.TRAEFIK_JSON,
  cdn.AKAMAI,
  cdn.CLOUDFLARE,
  media.WOWZA,
  cdn.CLOUDFRONT,
  cdn.CLOUDFRONT_ROWS,
  web.W3C,
  media.TAUTULLI,
  media.PLEX,
  media.JELLYFIN,
  media.JELLYFIN_BACKUP,
  media.NETFLIX,
];
