import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { Child } from './servers';

const OWN_MOUNTS = ['--user', '--map-root-user', '--mount'];

export function canMakeDisks(): boolean {
  return (
    spawnSync('unshare', [...OWN_MOUNTS, 'mount', '-t', 'tmpfs', 'none', tmpdir()]).status === 0
  );
}

/** A real file system that can be filled. It is mounted in one process's own namespace, and goes with it. */
export class SmallDisk extends Child {
  get path(): string {
    return `/proc/${this.pid}/root${tmpdir()}`;
  }

  async start(megabytes: number): Promise<this> {
    const script = `mount -t tmpfs -o size=${megabytes}m none "$0" && echo mounted && exec cat`;
    await this.launch('unshare', [...OWN_MOUNTS, 'sh', '-c', script, tmpdir()], /mounted/);
    return this;
  }

  fill(): void {
    const { bavail, bsize } = statfsSync(this.path);
    // Others go on writing, so the last part is filled block by block.
    const most = Math.max(bsize, bavail * bsize - 2 ** 22);
    execFileSync('fallocate', ['--length', String(most), this.filler]);
    try {
      for (;;) appendFileSync(this.filler, Buffer.alloc(16 * bsize));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') throw error;
    }
  }

  makeRoom(): void {
    rmSync(this.filler);
  }

  private get filler(): string {
    return `${this.path}/filler`;
  }
}
