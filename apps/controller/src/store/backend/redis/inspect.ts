import type { Redis } from 'ioredis';
import { StoreError, UnusableStoreError } from '../store-errors';
import type { RedisConnections } from './connections';
import { clusterError, LOADING, REPLICA } from './failures';

export type RedisInfo = (field: string) => string | undefined;

/** Refuses a Redis that cannot do the job. */
export async function inspectRedis(
  redis: Redis,
  connections: RedisConnections,
): Promise<RedisInfo> {
  const { place } = connections;
  const text = await connections.ask(redis.info());
  const info: RedisInfo = (field) => new RegExp(`^${field}:(.*?)\\r?$`, 'm').exec(text)?.[1];

  const version = info('redis_version') ?? '';
  const [major, minor] = version.split('.').map(Number);
  if (major < 6 || (major === 6 && minor < 2)) {
    throw new UnusableStoreError(
      'Redis is older than version 6.2',
      `${place} is version ${version}; use Redis 6.2 or later`,
    );
  }
  if (info('cluster_enabled') === '1') throw clusterError(place);
  if ((info('redis_mode') ?? info('server_mode')) === 'sentinel') {
    throw new UnusableStoreError(
      'the Redis URL names a Sentinel',
      `${place} is a Sentinel; write the URL as redis+sentinel://HOST:PORT/NAME`,
    );
  }
  if (info('role') === 'slave') throw new StoreError(REPLICA);
  if (info('loading') === '1') throw new StoreError(LOADING);
  return info;
}

/** Warns of a Redis that may lose data, or does not say whether it may. */
export async function durabilityWarnings(
  redis: Redis,
  info: RedisInfo,
  place: string,
): Promise<string[]> {
  const warnings: string[] = [];
  const unchecked = (setting: string, why: string): void =>
    void warnings.push(
      `cannot check that ${place} keeps acknowledged requests, as ${why}; make sure that it has ${setting}`,
    );

  const policy = info('maxmemory_policy');
  if (policy === undefined) unchecked('maxmemory-policy noeviction', 'INFO does not say');
  else if (policy !== 'noeviction') {
    warnings.push(
      `${place} may evict keys (maxmemory-policy ${policy}) and so lose acknowledged requests; set maxmemory-policy noeviction`,
    );
  }

  if (info('aof_enabled') === '0') {
    warnings.push(
      `${place} does not persist each write, so its restart loses acknowledged requests; set appendonly yes and appendfsync always`,
    );
    return warnings;
  }
  // Hosted services often switch CONFIG off, and the least ACL leaves it out.
  const fsync = await redis.config('GET', 'appendfsync').then(
    (pair) => (pair as string[])[1],
    (error: Error) => error,
  );
  if (typeof fsync !== 'string' || info('aof_enabled') === undefined) {
    const why = fsync instanceof Error ? `CONFIG GET failed (${fsync.message})` : 'it does not say';
    unchecked('appendonly yes and appendfsync always', why);
  } else if (fsync !== 'always') {
    warnings.push(
      `${place} has appendfsync ${fsync}, so a crash can lose the last acknowledged requests; set appendfsync always`,
    );
  }
  return warnings;
}
