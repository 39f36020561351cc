import { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Consumer, JobQueue, QueuedJob } from '../backend';

const PREFIX = 'cellcast:queue';
const queueName = (area: string): string => `area-${area}`;
const ignore = (): void => undefined;

/** All that the controller uses of BullMQ. */
export class BullQueue implements JobQueue {
  private readonly queues = new Map<string, Queue>();
  private readonly workers = new Set<Worker>();

  constructor(
    private readonly connection: Redis,
    private readonly leaseMs: number,
  ) {}

  async add(area: string, job: QueuedJob): Promise<void> {
    await this.queueOf(area).add('commands', job);
  }

  consume<T extends QueuedJob>(area: string, handle: (job: T) => Promise<void>): Consumer {
    const worker = new Worker<T>(queueName(area), ({ data }) => handle(data), {
      connection: this.connection,
      prefix: PREFIX,
      skipVersionCheck: true,
      // The area's owner puts jobs in order; this only lets their round trips overlap.
      concurrency: 32,
      // A dead worker's jobs must be free by the time that its areas are.
      lockDuration: Math.round(0.8 * this.leaseMs),
      stalledInterval: Math.round(0.15 * this.leaseMs),
      maxStalledCount: 10,
      // A paused worker's blocking read would swallow one wake-up until it times out.
      drainDelay: this.leaseMs / 2000,
      runRetryDelay: 100,
    });
    // A broken connection is reported once, by the backend; a lost lock only means a redelivery.
    worker.on('error', ignore);
    this.workers.add(worker);
    return {
      close: async () => {
        await worker.close().catch(ignore);
        this.workers.delete(worker);
      },
    };
  }

  async erase(area: string): Promise<void> {
    const queue = this.queueOf(area);
    this.queues.delete(area);
    await queue.obliterate({ force: true });
    await queue.close();
  }

  async close(): Promise<void> {
    await Promise.allSettled([
      ...[...this.workers].map((worker) => worker.close(true)),
      ...[...this.queues.values()].map((queue) => queue.close()),
    ]);
  }

  private queueOf(area: string): Queue {
    let queue = this.queues.get(area);
    if (!queue) {
      queue = new Queue(queueName(area), {
        connection: this.connection,
        prefix: PREFIX,
        skipVersionCheck: true,
        defaultJobOptions: { attempts: 10, removeOnComplete: true, removeOnFail: true },
        streams: { events: { maxLen: 100 } },
      });
      this.queues.set(area, queue.on('error', ignore));
    }
    return queue;
  }
}
