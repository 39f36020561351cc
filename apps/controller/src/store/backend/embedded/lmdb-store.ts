import { randomUUID } from 'node:crypto';
import type { Database, Key } from 'lmdb';
import {
  type AreaPhase,
  FencedError,
  type Heartbeat,
  type KeyRecord,
  type Lease,
  type Membership,
  type Store,
} from '../backend';
import { WritesRefusedError } from '../store-errors';
import { GroupCommit } from './group-commit';
import { type LmdbRoot, type LmdbTables, openTables } from './lmdb-file';
import { LmdbKeys } from './lmdb-keys';
import { WriteHealth } from './write-health';

const LAST = Number.MAX_SAFE_INTEGER;

interface HeldLease {
  worker: string;
  token: string;
  until: number;
  phase: AreaPhase;
}

/** The store of a single process. It alone has the directory, so leases need only be in memory. */
export class LmdbStore implements Store {
  private readonly tables: LmdbTables;
  private readonly keys: LmdbKeys;
  private readonly health: WriteHealth;
  private readonly commits = new GroupCommit((writes) => this.health.commit(writes));
  private readonly leases = new Map<string, HeldLease>();
  private readonly workers = new Map<string, number>();
  private revision: number;

  constructor(
    private readonly root: LmdbRoot,
    directory: string,
    keyRetentionMs: number,
  ) {
    this.tables = openTables(root);
    this.health = new WriteHealth(root, directory);
    this.keys = new LmdbKeys(this.tables, this.commits, keyRetentionMs);
    [this.revision = 0] = this.tables.registry.getKeys({ reverse: true, limit: 1 });
  }

  async readRegistry(afterRevision: number): Promise<string[]> {
    await this.commits.ended();
    const entries = this.tables.registry.getRange({ start: afterRevision + 1 });
    return [...entries].map(({ value }) => value);
  }

  async appendRegistry(revision: number, entry: string, replacesAll: boolean): Promise<boolean> {
    const { registry } = this.tables;
    if (revision !== this.revision + 1) return false;
    this.revision = revision;
    await this.commits.write(
      () => {
        void registry.put(revision, entry);
        if (replacesAll) removeRange(registry, 0, revision);
      },
      () => (this.revision = Math.min(this.revision, revision - 1)),
    );
    return true;
  }

  async heartbeat({ worker, ttlMs, leases }: Heartbeat): Promise<Membership> {
    await this.tidy();
    const now = performance.now();
    if (worker !== undefined) this.workers.set(worker, now + ttlMs);
    for (const { area, token, phase = 'open' } of leases) {
      const held = this.leases.get(area);
      if (held?.token === token) Object.assign(held, { until: now + ttlMs, phase });
    }
    const areas: Membership['areas'] = new Map();
    const phases: Membership['phases'] = new Map();
    for (const area of this.tables.generations.getKeys()) areas.set(area, undefined);
    for (const [area, { token, until, phase }] of this.leases) {
      areas.set(area, until > now ? token : undefined);
      if (until > now) phases.set(area, phase);
    }
    const workers = [...this.workers].filter(([, until]) => until > now).map(([name]) => name);
    return { workers, areas, phases, refusal: this.health.refusal };
  }

  async acquire(area: string, worker: string, ttlMs: number): Promise<Lease | undefined> {
    const held = this.leases.get(area);
    if (held && held.worker !== worker && held.until > performance.now()) return undefined;
    const token = randomUUID();
    this.leases.set(area, { worker, token, until: performance.now() + ttlMs, phase: 'opening' });
    await this.commits.ended();
    return { area, token };
  }

  async confirm(lease: Lease): Promise<void> {
    this.fence(lease);
    await this.commits.settled();
  }

  async release({ area, token }: Lease): Promise<void> {
    if (this.leases.get(area)?.token === token) this.leases.delete(area);
  }

  async retire(worker: string): Promise<void> {
    this.workers.delete(worker);
  }

  async append(lease: Lease, sequence: number, entry: string, keys: KeyRecord[]): Promise<void> {
    this.fence(lease);
    await this.keys.put(
      keys,
      () => void this.tables.journal.put([lease.area, sequence], entry),
      () => void this.release(lease),
    );
  }

  async readJournal(area: string, afterSequence: number, limit: number): Promise<string[]> {
    const range = { start: [area, afterSequence + 1], end: [area, LAST], limit };
    return [...this.tables.journal.getRange(range)].map(({ value }) => value);
  }

  async writeSnapshot(lease: Lease, sequence: number, parts: Iterable<string>): Promise<void> {
    const { area } = lease;
    const write = (writes: () => void): Promise<void> => {
      this.fence(lease);
      return this.commits.write(writes);
    };
    const generation = (this.tables.generations.get(area) ?? 0) + 1;
    await write(() => removeRange(this.tables.parts, [area, generation], [area, LAST]));
    let index = 0;
    for (const part of parts) {
      await write(() => void this.tables.parts.put([area, generation, index++], part));
    }
    await write(() => {
      void this.tables.generations.put(area, generation);
      removeRange(this.tables.parts, [area, 0], [area, generation]);
      removeRange(this.tables.journal, [area, 0], [area, sequence + 1]);
    });
  }

  async *readSnapshot(area: string): AsyncIterable<string> {
    const generation = this.tables.generations.get(area) ?? 0;
    for (let index = 0; ; index++) {
      const part = this.tables.parts.get([area, generation, index]);
      if (part === undefined) return;
      yield part;
    }
  }

  /** No single entry can go missing here, as a key can in Redis. */
  async reached(area: string): Promise<number | undefined> {
    return this.tables.generations.doesExist(area) ? 0 : undefined;
  }

  async erase(area: string): Promise<void> {
    this.leases.delete(area);
    await this.commits.ended();
    await this.commits.write(() => {
      void this.tables.generations.remove(area);
      removeRange(this.tables.parts, [area, 0], [area, LAST]);
      removeRange(this.tables.journal, [area, 0], [area, LAST]);
    });
    this.health.hasFreedPages = true;
  }

  async claimKeys(claims: KeyRecord[]): Promise<KeyRecord[]> {
    return claims.map((claim) => this.keys.claim(claim));
  }

  nowMs(): number {
    return performance.timeOrigin + performance.now();
  }

  /** Ends every lease, and waits for the writes under way. */
  async close(): Promise<void> {
    this.leases.clear();
    await this.commits.ended();
  }

  private async tidy(): Promise<void> {
    // A backup that was killed leaves a reader behind, and with it no page could be used again.
    this.root.readerCheck();
    try {
      await this.health.retry((writes) => this.commits.write(writes));
      if (!this.health.refusal) await this.keys.sweep();
    } catch (error) {
      // A refusal is part of the heartbeat's answer.
      if (!(error instanceof WritesRefusedError)) throw error;
    }
  }

  private fence({ area, token }: Lease): void {
    if (this.leases.get(area)?.token !== token) throw new FencedError(area);
  }
}

function removeRange<K extends Key>(table: Database<string, K>, start: Key, end: Key): void {
  for (const key of [...table.getKeys({ start, end })]) void table.remove(key);
}
