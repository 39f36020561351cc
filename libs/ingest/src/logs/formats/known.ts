import type { KnownFormat } from '../../tables/known-format';
import { AKAMAI } from './akamai';
import { AWS_LOAD_BALANCER } from './aws-load-balancer';
import { CADDY } from './caddy';
import { CLOUDFLARE } from './cloudflare';
import { CLOUDFRONT, CLOUDFRONT_ROWS } from './cloudfront';
import { ENVOY } from './envoy';
import { HAPROXY } from './haproxy';
import { JELLYFIN, JELLYFIN_BACKUP } from './jellyfin';
import { NETFLIX } from './netflix';
import { NGINX } from './nginx';
import { PLEX } from './plex';
import { S3 } from './s3';
import { SQUID } from './squid';
import { TAUTULLI } from './tautulli';
import { TRAEFIK_COMMON, TRAEFIK_JSON } from './traefik';
import { W3C } from './w3c';
import { WOWZA } from './wowza';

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
