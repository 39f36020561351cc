import { join } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { InputError, type Sealed, unseal } from '@cellcast/kit';
import type { TaskResult, Task } from './worker';

export type PlainTask = Omit<Task, 'progress'>;

/** Where a sweep's tasks run. */
export interface TaskRunner {
  /** No more tasks are handed over at a time. */
  readonly lanes: number;
  run(task: PlainTask, onProgress: (share: number) => void): Promise<TaskResult>;
  close(): Promise<void>;
}

/** Threads that plan and simulate. */
export class Workers implements TaskRunner {
  private readonly pool: Piscina<Task, Sealed<TaskResult>>;

  constructor(readonly lanes: number) {
    const filename = join(__dirname, 'worker.js');
    this.pool = new Piscina({ filename, minThreads: 0, maxThreads: lanes, idleTimeout: 60_000 });
  }

  async run(task: PlainTask, onProgress: (share: number) => void): Promise<TaskResult> {
    const { port1: listener, port2: progress } = new MessageChannel();
    listener.on('message', onProgress);
    try {
      const transferList = [progress] as never;
      return unseal(await this.pool.run({ ...task, progress }, { transferList }));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new InputError(
        'the run ran out of memory; lower catalog.videos or demand.rate, or give Node more with NODE_OPTIONS=--max-old-space-size=MB',
      );
    } finally {
      listener.removeAllListeners().close();
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
