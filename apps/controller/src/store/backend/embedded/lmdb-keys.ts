import type { KeyRecord } from '../backend';
import type { GroupCommit } from './group-commit';
import type { LmdbTables, StoredKey } from './lmdb-file';

const SWEEP_LIMIT = 20_000;

/** Call it inside a transaction. */
export function putKey({ keys, keysByExpiry }: LmdbTables, record: StoredKey): void {
  void keys.put(record.key, record);
  void keysByExpiry.put([record.expiresAt, record.key], '');
}

/** Idempotency keys, with an index by expiry. */
export class LmdbKeys {
  /** Records on their way to disk, which a read would not find yet. */
  private readonly unflushed = new Map<string, StoredKey>();

  constructor(
    private readonly tables: LmdbTables,
    private readonly commits: GroupCommit,
    private readonly retentionMs: number,
  ) {}

  claim(claim: KeyRecord): KeyRecord {
    const known = this.find(claim.key);
    if (known && known.expiresAt > Date.now()) {
      return { key: known.key, fingerprint: known.fingerprint, answers: known.answers };
    }
    // A claim need not last, and the heartbeat reports a disk that refuses it.
    this.put([claim]).catch(() => undefined);
    return claim;
  }

  /** Stores the records in the same transaction as `alongside`, and calls `undo` if that fails. */
  async put(records: KeyRecord[], alongside?: () => void, undo?: () => void): Promise<void> {
    const expiresAt = Date.now() + this.retentionMs;
    const stored = records.map((record) => ({ ...record, expiresAt }));
    for (const record of stored) this.unflushed.set(record.key, record);
    const forget = (): void => {
      for (const record of stored)
        if (this.unflushed.get(record.key) === record) this.unflushed.delete(record.key);
    };
    await this.commits.write(
      () => {
        alongside?.();
        for (const record of stored) putKey(this.tables, record);
      },
      () => {
        forget();
        undo?.();
      },
    );
    forget();
  }

  async sweep(): Promise<void> {
    const now = Date.now();
    const due = [...this.tables.keysByExpiry.getKeys({ end: [now], limit: SWEEP_LIMIT })];
    if (due.length === 0) return;
    await this.commits.write(() => {
      for (const entry of due) {
        void this.tables.keysByExpiry.remove(entry);
        if ((this.find(entry[1])?.expiresAt ?? now) < now) void this.tables.keys.remove(entry[1]);
      }
    });
  }

  private find(key: string): StoredKey | undefined {
    return this.unflushed.get(key) ?? this.tables.keys.get(key);
  }
}
