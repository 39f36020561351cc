import { createRedisBackend, type RedisQueueBackend, Worker, type WorkerOptions } from 'bullmq';
import type { QueuedJob } from '../backend';

/** The old owner's locks have run out after one lease; twice that leaves room. */
const EAGER_LEASES = 2;
const STALL_CHECKS_PER_LEASE = 7;

export interface ConsumerSetup {
  name: string;
  options: Pick<WorkerOptions, 'connection' | 'prefix' | 'skipVersionCheck'>;
  leaseMs: number;
  /** A job has gone back to the queue, for whoever owns the area now. */
  onReturned(): void;
  onError(error: Error): void;
}

/**
 * A BullMQ worker without the blocking connection that each would open for itself. It sleeps until
 * it is woken, and looks at its queue now and then in case a call was lost.
 */
export class BullConsumer {
  private readonly worker: Worker<QueuedJob>;
  private backend!: RedisQueueBackend;
  private readonly eagerUntilMs: number;
  private timer?: NodeJS.Timeout;
  private woken = false;
  private resume?: () => void;

  constructor(
    readonly handle: (job: QueuedJob) => Promise<void>,
    private readonly setup: ConsumerSetup,
  ) {
    const { name, options, leaseMs } = setup;
    this.worker = new Worker<QueuedJob>(
      name,
      ({ data }) => handle(data),
      {
        ...options,
        // The area's owner puts jobs in order; this only lets their round trips overlap.
        concurrency: 32,
        // A dead worker's jobs must be free by the time that its areas are.
        lockDuration: Math.round(0.8 * leaseMs),
        stalledInterval: Math.round((0.9 * leaseMs) / STALL_CHECKS_PER_LEASE),
        skipStalledCheck: true,
        maxStalledCount: 10,
        runRetryDelay: 100,
      },
      (...[queue, all]) => (this.backend = this.sleeping(createRedisBackend(queue, all))),
    );
    this.worker.on('error', setup.onError).on('failed', setup.onReturned);
    this.eagerUntilMs = performance.now() + EAGER_LEASES * leaseMs;
    this.freeStalledJobs();
  }

  wake(): void {
    this.woken = true;
    this.resume?.();
  }

  /** Jobs in hand run on, unless it is forced. */
  close(force = false): Promise<void> {
    clearTimeout(this.timer);
    const closed = this.worker.close(force);
    this.wake();
    return closed;
  }

  private sleeping(backend: RedisQueueBackend): RedisQueueBackend {
    const moveToActive = backend.moveToActive.bind(backend);
    // BullMQ would ask again at once, for as long as Redis refuses.
    backend.moveToActive = (...args) =>
      moveToActive(...args).catch((error: Error) => (this.setup.onError(error), []));
    backend.waitForJob = async () => {
      if (!this.woken) await new Promise<void>((resolve) => (this.resume = resolve));
      this.woken = false;
      return null;
    };
    return backend;
  }

  /** Jobs stall when an area changes hands. BullMQ's own steady checks would keep Redis busy for every idle area. */
  private freeStalledJobs(): void {
    const { leaseMs, onError } = this.setup;
    const eager = performance.now() < this.eagerUntilMs;
    const waitMs = eager ? leaseMs / STALL_CHECKS_PER_LEASE : EAGER_LEASES * leaseMs;
    this.timer = setTimeout(() => this.freeStalledJobs(), waitMs);
    this.backend.moveStalledJobsToWait().then(() => this.wake(), onError);
  }
}
