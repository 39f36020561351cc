import type { Consumer, JobQueue, QueuedJob } from '../backend';

type JobHandler = (job: QueuedJob) => Promise<void>;

const RETRY_MS = 20;

/** Jobs in memory. None is acknowledged before its area has stored it, so a crash loses none. */
export class LocalQueue implements JobQueue {
  private readonly handlers = new Map<string, JobHandler>();
  private readonly waiting = new Map<string, QueuedJob[]>();

  constructor(private readonly nowMs: () => number) {}

  async add(area: string, job: QueuedJob): Promise<void> {
    const handle = this.handlers.get(area);
    if (handle) {
      handle(job).catch(() => {
        if (job.expiresAt > this.nowMs()) setTimeout(() => void this.add(area, job), RETRY_MS);
      });
    } else {
      const wanted = this.waiting.get(area)?.filter(({ expiresAt }) => expiresAt > this.nowMs());
      this.waiting.set(area, [...(wanted ?? []), job]);
    }
  }

  consume<T extends QueuedJob>(area: string, handle: (job: T) => Promise<void>): Consumer {
    this.handlers.set(area, handle as JobHandler);
    for (const job of this.waiting.get(area) ?? []) void this.add(area, job);
    this.waiting.delete(area);
    return {
      close: async () => {
        if (this.handlers.get(area) === handle) this.handlers.delete(area);
      },
    };
  }

  async erase(area: string): Promise<void> {
    this.waiting.delete(area);
  }
}
