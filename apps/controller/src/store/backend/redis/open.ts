import { redisAddress } from '../../../core/redis-url';
import type { Backend, BackendOptions } from '../backend';
import { BullQueue } from './bull-queue';
import { RedisConnections } from './connections';
import { durabilityWarnings, inspectRedis } from './inspect';
import { busOver } from './redis-bus';
import { RedisStore } from './redis-store';
import { checkRights } from './rights';

/** Three connections, however many areas there are. */
export async function openRedis(url: string, options: BackendOptions): Promise<Backend> {
  const connections = await RedisConnections.to(redisAddress(url));
  const { place, broken } = connections;
  try {
    const commands = await connections.open('commands');
    const info = await inspectRedis(commands, connections);
    await checkRights(commands, connections);
    const warnings = await durabilityWarnings(commands, info, place);
    const store = new RedisStore(commands, connections, options.keyRetentionMs);
    await store.adoptFormat();
    const [jobs, subscriber] = await Promise.all(
      ['jobs', 'subscriber'].map((purpose) => connections.open(purpose)),
    );
    const bus = busOver(commands, subscriber, connections, options.onError);
    const queue = new BullQueue(jobs, connections, bus, options);
    await queue.listen();
    async function close(): Promise<void> {
      connections.close();
      await queue.close();
    }
    return { store, queue, bus, place, warnings, broken, close };
  } catch (error) {
    connections.close();
    throw error;
  }
}
