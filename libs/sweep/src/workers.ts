import { join } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { type Sealed, unseal } from '@cellcast/kit';
import type { TaskResult, Task } from './worker';

/** Threads that plan and simulate. No more tasks are handed over than there are threads. */
export class Workers {
  private readonly pool: Piscina<Task, Sealed<TaskResult>>;

  constructor(readonly threads: number) {
    const filename = join(__dirname, 'worker.js');
    this.pool = new Piscina({ filename, minThreads: 0, maxThreads: threads, idleTimeout: 60_000 });
  }

  async run(
    task: Omit<Task, 'progress'>,
    onProgress: (share: number) => void,
  ): Promise<TaskResult> {
    const { port1: listener, port2: progress } = new MessageChannel();
    listener.on('message', onProgress);
    try {
      const transferList = [progress] as never;
      return unseal(await this.pool.run({ ...task, progress }, { transferList }));
    } finally {
      listener.removeAllListeners().close();
    }
  }

  /** Works through the items in order, one on each thread at a time. */
  async each<T>(items: Iterable<T>, work: (item: T) => Promise<void>): Promise<void> {
    const queue = items[Symbol.iterator]();
    const lane = async (): Promise<void> => {
      for (let next = queue.next(); !next.done; next = queue.next()) await work(next.value);
    };
    await Promise.all(Array.from({ length: this.threads }, lane));
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
