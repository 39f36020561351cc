import { isIP } from 'node:net';
import { Redis } from 'ioredis';
import type { Endpoint, RedisAddress } from '../../core/redis-url';
import { Connector } from './connector';

export interface Login {
  username?: string;
  password?: string;
  db?: number;
}

/** A client that neither reconnects nor holds commands back, so an outage is an error and never a wait. */
export function newClient(
  { host, port }: Endpoint,
  { tls, parameters }: RedisAddress,
  { username, password, db }: Login,
  purpose: string,
): Redis {
  // ioredis sends no server name by itself, and RFC 6066 allows no address as one.
  const servername = parameters.servername ?? (isIP(host) ? undefined : host);
  return new Redis({
    host,
    port,
    username,
    password,
    db,
    tls: tls ? { servername } : undefined,
    family: Number(parameters.family) || 0,
    connectionName: `${parameters.connectionName ?? 'cellcast'}-${purpose}`,
    Connector,
    lazyConnect: true,
    retryStrategy: () => null,
    maxRetriesPerRequest: null,
    disconnectTimeout: 100,
    // Its own check would wait without a word while Redis loads its data.
    enableReadyCheck: false,
    disableClientInfo: true,
  });
}
