import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { STANDARD_INPUT } from '@cellcast/ingest';
import type { Scenario } from '@cellcast/scenario';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const FILE = 'standard input';

/** Threads cannot share standard input, so scenarios that read it get a copy in its place. */
export class StandardInputCopy {
  private folder?: string;

  async redirect({ demand, catalog }: Scenario): Promise<void> {
    if (demand.trace === STANDARD_INPUT) demand.trace = await this.copy();
    if (catalog.file === STANDARD_INPUT) catalog.file = await this.copy();
  }

  remove(): void {
    for (const signal of SIGNALS) process.off(signal, this.interrupt);
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  /** Leaves no copy of the user's log behind, and then lets the signal do its usual work. */
  private readonly interrupt = (signal: NodeJS.Signals): void => {
    this.remove();
    process.kill(process.pid, signal);
  };

  private async copy(): Promise<string> {
    if (this.folder === undefined) {
      for (const signal of SIGNALS) process.on(signal, this.interrupt);
      this.folder = mkdtempSync(join(tmpdir(), 'cellcast-'));
      await pipeline(process.stdin, createWriteStream(join(this.folder, FILE)));
    }
    return join(this.folder, FILE);
  }
}
