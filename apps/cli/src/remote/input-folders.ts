import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Redis } from 'ioredis';
import { unpackInputs } from './inputs';
import { hashOf } from './queue';

/** A worker's copies of input files: a folder for each list, kept while in use or the latest. */
export class InputFolders {
  private readonly root = realpathSync(mkdtempSync(join(tmpdir(), 'cellcast-worker-')));
  private readonly folders = new Map<
    string,
    { path: string; ready: Promise<void>; users: number }
  >();

  constructor(private readonly redis: Redis) {}

  async use<T>(list: string, work: (folder: string) => Promise<T>): Promise<T> {
    let folder = this.folders.get(list);
    if (!folder) {
      for (const [other, { users }] of this.folders) if (users === 0) this.drop(other);
      const path = join(this.root, hashOf(list).slice(0, 16));
      this.folders.set(
        list,
        (folder = { path, ready: unpackInputs(this.redis, list, path), users: 0 }),
      );
    }
    folder.users++;
    try {
      await folder.ready.catch((error: unknown) => {
        this.drop(list);
        throw error;
      });
      return await work(folder.path);
    } finally {
      folder.users--;
    }
  }

  remove(): void {
    rmSync(this.root, { recursive: true, force: true });
  }

  private drop(list: string): void {
    const folder = this.folders.get(list);
    this.folders.delete(list);
    if (folder) rmSync(folder.path, { recursive: true, force: true });
  }
}
