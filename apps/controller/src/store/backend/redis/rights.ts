import type { Redis } from 'ioredis';
import { StoreError } from '../store-errors';
import type { RedisConnections } from './connections';
import { NO_RIGHT } from './failures';
import { PROBE } from './keys';

/** The commands that the scripts and BullMQ may call at any moment, by their least number of arguments. */
// prettier-ignore
const COMMANDS = [
  ['time'],
  ['del', 'exists', 'get', 'hgetall', 'hkeys', 'hvals', 'incr', 'llen', 'scard', 'smembers', 'unlink', 'zcard', 'zpopmin'],
  ['hdel', 'hexists', 'hget', 'hmget', 'lindex', 'lpush', 'publish', 'rename', 'rpoplpush', 'rpush', 'sadd', 'set', 'srem'],
  ['hincrby', 'hmset', 'hset', 'hsetnx', 'lrange', 'lrem', 'xrange', 'xrevrange', 'xtrim', 'zadd', 'zrange', 'zrangebyscore'],
  ['xadd'],
];

/**
 * Finds a missing right before a request does. Redis checks a command against the ACL when it is
 * queued in a transaction, so none of these runs.
 */
export async function checkRights(redis: Redis, connections: RedisConnections): Promise<void> {
  const calls = [
    ...COMMANDS.flatMap((names, count) =>
      names.map((name) => [name, ...Array<string>(count).fill(PROBE)]),
    ),
    ['eval', 'return', '0'],
    ['evalsha', 'none', '0'],
  ];
  await connections.ask(redis.call('multi'));
  const outcomes = await Promise.allSettled(calls.map(([name, ...args]) => redis.call(name, args)));
  await connections.ask(redis.call('discard'));
  // A full Redis or a replica refuses some too, which the heartbeat will name.
  const refusals = outcomes.map((outcome) =>
    outcome.status === 'rejected' ? String(outcome.reason) : '',
  );
  const missing = calls.flatMap(([name], i) => {
    if (!/NOPERM|unknown command/.test(refusals[i])) return [];
    if (/access .*key/.test(refusals[i])) return '~cellcast:*';
    return /access .*channel/.test(refusals[i]) ? '&cellcast:*' : `+${name}`;
  });
  if (missing.length > 0)
    throw new StoreError(NO_RIGHT, `it needs ${[...new Set(missing)].join(' ')}`);
}
