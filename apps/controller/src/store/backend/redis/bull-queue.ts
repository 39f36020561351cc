import { Queue, QueueKeys } from 'bullmq';
import type { Redis } from 'ioredis';
import type { BackendOptions, Bus, Consumer, JobQueue, QueuedJob } from '../backend';
import { StoreError } from '../store-errors';
import { BullConsumer, type ConsumerSetup } from './bull-consumer';
import type { RedisConnections } from './connections';

const PREFIX = 'cellcast:queue';
/** Its messages are the keys of areas that have a new job. */
const WAKE_CHANNEL = 'jobs';
const queueName = (area: string): string => `area-${area}`;

/** What BullMQ says, in words or with a negative code, of a job that another worker has taken over. */
function isLostLock(error: Error & { code?: unknown }): boolean {
  return Number(error.code) < 0 || error.message.startsWith('could not renew lock');
}

/** All that the controller uses of BullMQ. */
export class BullQueue implements JobQueue {
  private readonly queues = new Map<string, Queue>();
  private readonly consumers = new Map<string, BullConsumer>();
  /** Also those that are finishing their last jobs. */
  private readonly running = new Set<BullConsumer>();
  private readonly shared: ConsumerSetup['options'];

  constructor(
    private readonly jobs: Redis,
    private readonly connections: RedisConnections,
    private readonly bus: Bus,
    private readonly options: BackendOptions,
  ) {
    this.shared = { connection: jobs, prefix: PREFIX, skipVersionCheck: true };
  }

  listen(): Promise<void> {
    return this.bus.subscribe(WAKE_CHANNEL, (area) => this.consumers.get(area)?.wake());
  }

  /** A job for an area of this process needs the queue only if the area is leaving. */
  add(area: string, job: QueuedJob): Promise<void> {
    const own = this.consumers.get(area);
    return own ? own.handle(job).catch(() => this.enqueue(area, job)) : this.enqueue(area, job);
  }

  consume<T extends QueuedJob>(area: string, handle: (job: T) => Promise<void>): Consumer {
    const consumer = new BullConsumer((job) => handle(job as T), {
      name: queueName(area),
      options: this.shared,
      leaseMs: this.options.leaseMs,
      onReturned: () => void this.bus.publish(WAKE_CHANNEL, area).catch(this.report),
      onError: this.report,
    });
    this.consumers.set(area, consumer);
    this.running.add(consumer);
    return {
      close: async () => {
        if (this.consumers.get(area) === consumer) this.consumers.delete(area);
        await consumer.close();
        this.running.delete(consumer);
      },
    };
  }

  /** BullMQ's `obliterate` begins with a write that a full Redis refuses. */
  async erase(area: string): Promise<void> {
    const { jobs, connections } = this;
    await this.queues.get(area)?.close();
    this.queues.delete(area);
    const naming = new QueueKeys(PREFIX);
    const keys = naming.getKeys(queueName(area));
    const lists = await connections.ask(
      Promise.all([keys.wait, keys.active].map((list) => jobs.lrange(list, 0, -1))),
    );
    const jobKeys = lists.flat().map((id) => naming.toKey(queueName(area), id));
    await connections.ask(jobs.unlink([...Object.values(keys), ...jobKeys]));
  }

  async close(): Promise<void> {
    this.consumers.clear();
    // One that is closing already may wait for a job that will never end.
    for (const consumer of this.running) void consumer.close(true);
    await Promise.all([...this.queues.values()].map((queue) => queue.close()));
  }

  private async enqueue(area: string, job: QueuedJob): Promise<void> {
    await this.connections.ask(this.queueOf(area).add('commands', job));
    await this.bus.publish(WAKE_CHANNEL, area);
  }

  private queueOf(area: string): Queue {
    let queue = this.queues.get(area);
    if (!queue) {
      queue = new Queue(queueName(area), {
        ...this.shared,
        defaultJobOptions: { attempts: 10, removeOnComplete: true, removeOnFail: true },
        streams: { events: { maxLen: 100 } },
      });
      this.queues.set(area, queue.on('error', this.report));
    }
    return queue;
  }

  /** What concerns Redis as a whole is reported once, as an outage. A lost lock only means a redelivery. */
  private readonly report = (error: Error): void => {
    if (isLostLock(error)) return;
    const judged = this.connections.judge(error);
    if (!(judged instanceof StoreError)) this.options.onError(judged);
  };
}
