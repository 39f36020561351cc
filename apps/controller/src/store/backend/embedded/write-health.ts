import { WritesRefusedError } from '../store-errors';
import { commit, isDiskFull, LEAST_ROOM_BYTES } from './disk';
import type { LmdbRoot } from './lmdb-file';

const RETRY_MS = 1000;
const PROBE_KEY = 'probe';

/** Makes the store's commits, remembers when the disk refuses one, and finds out when it has room again. */
export class WriteHealth {
  refusal?: WritesRefusedError;
  /** The file never shrinks, so a deletion makes room that the disk does not show. */
  hasFreedPages = false;
  private retryMs = 0;

  constructor(
    private readonly root: LmdbRoot,
    private readonly directory: string,
  ) {}

  async commit(writes: () => void): Promise<void> {
    try {
      await commit(this.root, this.directory, writes);
    } catch (error) {
      if (error instanceof WritesRefusedError) this.refusal = error;
      this.retryMs = performance.now() + RETRY_MS;
      throw error;
    }
  }

  /** Tries a write of some size, since a small one may fit where the next request's would not. */
  async retry(write: (writes: () => void) => Promise<void>): Promise<void> {
    const { root } = this;
    if (!this.refusal || performance.now() < this.retryMs) return;
    if (isDiskFull(this.directory) && !this.hasFreedPages) return;
    await write(() => void root.put(PROBE_KEY, ' '.repeat(LEAST_ROOM_BYTES / 2)));
    await write(() => void root.remove(PROBE_KEY));
    this.refusal = undefined;
    this.hasFreedPages = false;
  }
}
