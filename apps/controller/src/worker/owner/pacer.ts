import { setImmediate as nextTurn } from 'node:timers/promises';
import { Mutex } from '../../core/mutex';

const LONGEST_STRETCH_MS = 50;

/** Runs the jobs of all a process's areas, with breaks in which it renews its leases and answers probes. */
export class Pacer {
  private readonly mutex = new Mutex();
  private stretchMs = 0;

  run<T>(work: () => T): Promise<T> {
    return this.mutex.run(async () => {
      if (this.stretchMs >= LONGEST_STRETCH_MS) {
        await nextTurn();
        this.stretchMs = 0;
      }
      const startMs = performance.now();
      try {
        return work();
      } finally {
        this.stretchMs += performance.now() - startMs;
      }
    });
  }
}
