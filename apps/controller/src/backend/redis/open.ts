import { Redis } from 'ioredis';
import { InputError } from '@cellcast/kit';
import type { Backend, BackendOptions } from '../backend';
import { BullQueue } from './bull-queue';
import { Connector } from './connector';
import { inspectRedis } from './inspect';
import { busOver } from './redis-bus';
import { RedisStore } from './redis-store';

const CONNECT_MS = 3000;
const SILENCE_MS = 2000;
/** A generous bound on the time to send, copy and flush a large write, such as a big catalogue's plan. */
const MS_PER_BYTE = 1e-4;

/** Names a Redis without its user and password. */
export function redisPlace(url: string): string {
  const { host, pathname } = new URL(url);
  return `Redis at ${host}${pathname.length > 1 ? pathname : ''}`;
}

export async function openRedis(url: string, options: BackendOptions): Promise<Backend> {
  const place = redisPlace(url);
  let fail: (error: Error) => void = () => undefined;
  const broken = new Promise<Error>((resolve) => (fail = resolve));
  // No client reconnects or holds commands back, so that an outage is an error and never a wait.
  const [commands, jobs, subscriber] = Array.from({ length: 3 }, () =>
    new Redis(url, {
      Connector,
      lazyConnect: true,
      retryStrategy: () => null,
      maxRetriesPerRequest: null,
      disconnectTimeout: 100,
    })
      .on('error', fail)
      .on('end', () => fail(new Error('the connection closed'))),
  );
  const clients = [commands, jobs, subscriber];
  const disconnect = (): void => clients.forEach((client) => client.disconnect());
  const store = new RedisStore(commands, options.keyRetentionMs);

  async function greet(): Promise<string[]> {
    await Promise.all(clients.map((client) => client.connect())).catch(() => broken);
    const warnings = await inspectRedis(commands, place);
    await store.adoptFormat(place);
    return warnings;
  }

  const timer = setTimeout(() => fail(new Error('it does not answer')), CONNECT_MS);
  const warnings = await Promise.race([broken, greet().catch((error: Error) => error)]);
  clearTimeout(timer);
  if (warnings instanceof Error) {
    disconnect();
    if (!/WRONGPASS|NOAUTH|DB index/.test(warnings.message)) throw warnings;
    throw new InputError(
      `${place} refused the user, password or database number; fix the Redis URL`,
    );
  }

  const queue = new BullQueue(jobs, options.leaseMs);
  return {
    store,
    queue,
    bus: busOver(commands, subscriber),
    warnings,
    silenceTimeoutMs: () => SILENCE_MS + MS_PER_BYTE * store.bytesUnderWay,
    broken,
    async close() {
      disconnect();
      await queue.close();
    },
  };
}
