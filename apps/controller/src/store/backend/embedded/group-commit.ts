interface PendingWrite {
  writes(): void;
  undo?(): void;
}

/**
 * One flushed transaction at a time. If one fails, so does all that was waiting behind it, and what
 * comes later begins from what is on disk.
 */
export class GroupCommit {
  private waiting: PendingWrite[] = [];
  private last: Promise<void> = Promise.resolve();

  constructor(private readonly commit: (writes: () => void) => Promise<void>) {}

  /**
   * Runs `writes` inside the next transaction, and resolves when that is on disk.
   * If it fails, `undo` runs before any later write is taken.
   */
  write(writes: () => void, undo?: () => void): Promise<void> {
    if (this.waiting.push({ writes, undo }) === 1) this.last = this.last.then(() => this.flush());
    return this.last;
  }

  /** Rejects if a write that is under way fails. */
  settled(): Promise<void> {
    return this.last;
  }

  /** Resolves when the writes under way have ended, however they did. */
  async ended(): Promise<void> {
    await Promise.allSettled([this.last]);
  }

  private async flush(): Promise<void> {
    const group = this.waiting.splice(0);
    try {
      await this.commit(() => group.forEach(({ writes }) => writes()));
    } catch (error) {
      for (const { undo } of [...group, ...this.waiting.splice(0)]) undo?.();
      this.last = Promise.resolve();
      throw error;
    }
  }
}
