import { randomUUID } from 'node:crypto';
import type { Database, Key, RootDatabase } from 'lmdb';
import {
  FencedError,
  type Heartbeat,
  type KeyRecord,
  type Lease,
  type Membership,
  type Store,
} from '../backend';
import { GroupCommit } from './group-commit';
import { LmdbKeys } from './lmdb-keys';

const LAST = Number.MAX_SAFE_INTEGER;

/** The store of a single process. It alone has the directory, so leases need only be in memory. */
export class LmdbStore implements Store {
  private readonly registry: Database<string, number>;
  private readonly journal: Database<string, [area: string, sequence: number]>;
  private readonly parts: Database<string, [area: string, generation: number, index: number]>;
  /** The generation of each area's last whole snapshot. */
  private readonly generations: Database<number, string>;
  private readonly keys: LmdbKeys;
  private readonly commits: GroupCommit;
  private readonly leases = new Map<string, { worker: string; token: string; until: number }>();
  private readonly workers = new Map<string, number>();
  private revision: number;

  constructor(root: RootDatabase, keyRetentionMs: number, onFailure: (error: Error) => void) {
    this.registry = root.openDB('directory', { encoding: 'string' });
    this.journal = root.openDB('journal', { encoding: 'string' });
    this.parts = root.openDB('snapshots', { encoding: 'string' });
    this.generations = root.openDB('generations', { encoding: 'json' });
    this.commits = new GroupCommit(root, onFailure);
    this.keys = new LmdbKeys(root, this.commits, keyRetentionMs);
    [this.revision = 0] = this.registry.getKeys({ reverse: true, limit: 1 });
  }

  async readRegistry(afterRevision: number): Promise<string[]> {
    await this.commits.settled();
    return [...this.registry.getRange({ start: afterRevision + 1 })].map(({ value }) => value);
  }

  async appendRegistry(revision: number, entry: string, replacesAll: boolean): Promise<boolean> {
    if (revision !== this.revision + 1) return false;
    this.revision = revision;
    await this.commits.write(() => {
      void this.registry.put(revision, entry);
      if (replacesAll) removeRange(this.registry, 0, revision);
    });
    return true;
  }

  async heartbeat({ worker, ttlMs, leases }: Heartbeat): Promise<Membership> {
    await this.keys.sweep();
    const now = performance.now();
    if (worker !== undefined) this.workers.set(worker, now + ttlMs);
    for (const { area, token } of leases) {
      const held = this.leases.get(area);
      if (held?.token === token) held.until = now + ttlMs;
    }
    const areas: Membership['areas'] = new Map();
    for (const area of this.generations.getKeys()) areas.set(area, undefined);
    for (const [area, { token, until }] of this.leases) {
      areas.set(area, until > now ? token : undefined);
    }
    const workers = [...this.workers].filter(([, until]) => until > now).map(([name]) => name);
    return { workers, areas };
  }

  async acquire(area: string, worker: string, ttlMs: number): Promise<Lease | undefined> {
    const held = this.leases.get(area);
    if (held && held.worker !== worker && held.until > performance.now()) return undefined;
    const token = randomUUID();
    this.leases.set(area, { worker, token, until: performance.now() + ttlMs });
    await this.commits.settled();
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
    await this.keys.put(keys, () => void this.journal.put([lease.area, sequence], entry));
  }

  async readJournal(area: string, afterSequence: number, limit: number): Promise<string[]> {
    const range = { start: [area, afterSequence + 1], end: [area, LAST], limit };
    return [...this.journal.getRange(range)].map(({ value }) => value);
  }

  async writeSnapshot(lease: Lease, sequence: number, parts: Iterable<string>): Promise<void> {
    const { area } = lease;
    const write = (writes: () => void): Promise<void> => {
      this.fence(lease);
      return this.commits.write(writes);
    };
    const generation = (this.generations.get(area) ?? 0) + 1;
    await write(() => removeRange(this.parts, [area, generation], [area, LAST]));
    let index = 0;
    for (const part of parts) {
      await write(() => void this.parts.put([area, generation, index++], part));
    }
    await write(() => {
      void this.generations.put(area, generation);
      removeRange(this.parts, [area, 0], [area, generation]);
      removeRange(this.journal, [area, 0], [area, sequence + 1]);
    });
  }

  async *readSnapshot(area: string): AsyncIterable<string> {
    const generation = this.generations.get(area) ?? 0;
    for (let index = 0; ; index++) {
      const part = this.parts.get([area, generation, index]);
      if (part === undefined) return;
      yield part;
    }
  }

  async erase(area: string): Promise<void> {
    this.leases.delete(area);
    await this.commits.settled();
    await this.commits.write(() => {
      void this.generations.remove(area);
      removeRange(this.parts, [area, 0], [area, LAST]);
      removeRange(this.journal, [area, 0], [area, LAST]);
    });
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
    await this.commits.settled().catch(() => undefined);
  }

  private fence({ area, token }: Lease): void {
    if (this.leases.get(area)?.token !== token) throw new FencedError(area);
  }
}

function removeRange<K extends Key>(table: Database<string, K>, start: Key, end: Key): void {
  for (const key of [...table.getKeys({ start, end })]) void table.remove(key);
}
