import { Redis } from 'ioredis';
import { type Endpoint, type RedisAddress, tlsOptions } from '../../../core/redis-url';
import { Connector } from './connector';

/** A client that neither reconnects nor holds commands back, so an outage is an error and never a wait. */
export function newClient(
  { host, port }: Endpoint,
  address: RedisAddress,
  { username, password, db }: Partial<Pick<RedisAddress, 'username' | 'password' | 'db'>>,
  purpose: string,
): Redis {
  const { parameters } = address;
  return new Redis({
    host,
    port,
    username,
    password,
    db,
    tls: tlsOptions(host, address),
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
