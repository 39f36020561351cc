import type { KnownFormat } from '../../tables/known-format';
import { AKAMAI, AWS_LOAD_BALANCER, CLOUDFLARE, CLOUDFRONT, CLOUDFRONT_ROWS, S3 } from './cdns';
import { JELLYFIN, JELLYFIN_BACKUP, NETFLIX, PLEX, TAUTULLI, WOWZA } from './media-servers';
import {
  CADDY,
  ENVOY,
  HAPROXY,
  NGINX,
  SQUID,
  TRAEFIK_COMMON,
  TRAEFIK_JSON,
  W3C,
} from './web-servers';

/** The first that fits a file is taken. */
export const KNOWN_FORMATS: readonly KnownFormat[] = [
  TRAEFIK_COMMON,
  NGINX,
  SQUID,
  AWS_LOAD_BALANCER,
  S3,
  HAPROXY,
  ENVOY,
  CADDY,
  TRAEFIK_JSON,
  AKAMAI,
  CLOUDFLARE,
  WOWZA,
  CLOUDFRONT,
  CLOUDFRONT_ROWS,
  W3C,
  TAUTULLI,
  PLEX,
  JELLYFIN,
  JELLYFIN_BACKUP,
  NETFLIX,
];
