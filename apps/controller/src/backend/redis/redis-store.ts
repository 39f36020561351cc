import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { sumOf } from '@cellcast/kit';
import {
  checkFormat,
  FencedError,
  type Heartbeat,
  type KeyRecord,
  type Lease,
  OlderWorkerError,
  type Membership,
  type Store,
} from '../backend';
import { defineScripts, type RunScript } from './scripts';

const FORMAT_KEY = 'cellcast:format';
const REGISTRY = 'cellcast:directory';
const LEASES = 'cellcast:leases';
const WORKERS = 'cellcast:roster';
const WORKERS_OF_FORMAT_1 = 'cellcast:workers';
const journalOf = (area: string): string => `cellcast:area:${area}:journal`;
const snapshotOf = (area: string): string => `cellcast:area:${area}:snapshot`;
const draftOf = (area: string): string => `cellcast:area:${area}:draft`;
const recordOf = ({ key }: KeyRecord): string => `cellcast:key:${key}`;

export class RedisStore implements Store {
  bytesUnderWay = 0;
  private readonly run: RunScript;
  private clockOffsetMs = performance.timeOrigin;

  constructor(
    private readonly redis: Redis,
    private readonly keyRetentionMs: number,
  ) {
    const run = defineScripts(redis);
    this.run = <Result>(...[name, keys, args]: Parameters<RunScript>) => {
      const bytes = sumOf(args, (arg) => String(arg).length);
      this.bytesUnderWay += bytes;
      return run<Result>(name, keys, args).finally(() => (this.bytesUnderWay -= bytes));
    };
  }

  /** Fails while a worker of an older format runs, since it cannot read what this release writes. */
  async adoptFormat(place: string): Promise<void> {
    const found = await this.redis.get(FORMAT_KEY);
    checkFormat(found, place);
    const marked = await this.run<number>(
      'markFormat',
      [WORKERS_OF_FORMAT_1, FORMAT_KEY, WORKERS],
      [found ?? ''],
    );
    if (marked === 0) throw new OlderWorkerError();
  }

  readRegistry(afterRevision: number): Promise<string[]> {
    return this.readStream(REGISTRY, afterRevision, Number.MAX_SAFE_INTEGER);
  }

  async appendRegistry(revision: number, entry: string, replacesAll: boolean): Promise<boolean> {
    const args = [revision, entry, Number(replacesAll)];
    return (await this.run<number>('appendRegistry', [REGISTRY], args)) === 1;
  }

  async heartbeat({ worker = '', ttlMs, leases }: Heartbeat): Promise<Membership> {
    const sentAt = performance.now();
    const [storeMs, workers, areas] = await this.run<[number, string[], [string, string][]]>(
      'heartbeat',
      [LEASES, WORKERS, FORMAT_KEY],
      [worker, Math.ceil(ttlMs), ...leases.flatMap(({ area, token }) => [area, token])],
    );
    // Redis read its clock between the two instants; keep the estimate that needs the least change.
    const [least, most] = [storeMs - performance.now(), storeMs - sentAt];
    this.clockOffsetMs = Math.min(most, Math.max(least, this.clockOffsetMs));
    return { workers, areas: new Map(areas.map(([area, token]) => [area, token || undefined])) };
  }

  async acquire(area: string, worker: string, ttlMs: number): Promise<Lease | undefined> {
    const token = randomUUID();
    const granted = await this.run<number>('acquire', [LEASES], [area, token, worker, ttlMs]);
    return granted === 1 ? { area, token } : undefined;
  }

  confirm(lease: Lease): Promise<void> {
    return this.fenced('confirm', lease, [], []);
  }

  release(lease: Lease): Promise<void> {
    return this.fenced('release', lease, [], []);
  }

  async retire(worker: string): Promise<void> {
    await this.redis.hdel(WORKERS, worker);
  }

  append(lease: Lease, sequence: number, entry: string, keys: KeyRecord[]): Promise<void> {
    const records = keys.map(({ fingerprint, answers }) => `${fingerprint} ${answers}`);
    return this.fenced(
      'append',
      lease,
      [journalOf(lease.area), ...keys.map(recordOf)],
      [sequence, entry, this.keyRetentionMs, ...records],
    );
  }

  readJournal(area: string, afterSequence: number, limit: number): Promise<string[]> {
    return this.readStream(journalOf(area), afterSequence, limit);
  }

  async writeSnapshot(lease: Lease, sequence: number, parts: Iterable<string>): Promise<void> {
    const { area } = lease;
    let index = 0;
    for (const part of parts)
      await this.fenced('writePart', lease, [draftOf(area)], [index++, part]);
    const keys = [draftOf(area), snapshotOf(area), journalOf(area)];
    await this.fenced('commitSnapshot', lease, keys, [sequence + 1]);
  }

  async *readSnapshot(area: string): AsyncIterable<string> {
    for (let index = 0; ; index++) {
      const part = await this.redis.lindex(snapshotOf(area), index);
      if (part === null) return;
      yield part;
    }
  }

  async erase(area: string): Promise<void> {
    const keys = [journalOf(area), snapshotOf(area), draftOf(area)];
    await this.redis.multi().hdel(LEASES, area).unlink(keys).exec();
  }

  async claimKeys(claims: KeyRecord[]): Promise<KeyRecord[]> {
    const args = [this.keyRetentionMs, ...claims.map(({ fingerprint }) => fingerprint)];
    const records = await this.run<string[]>('claimKeys', claims.map(recordOf), args);
    return records.map((record, i) => {
      const { key } = claims[i];
      const gap = record.indexOf(' ');
      if (gap < 0) return { key, fingerprint: record };
      return { key, fingerprint: record.slice(0, gap), answers: record.slice(gap + 1) };
    });
  }

  nowMs(): number {
    return this.clockOffsetMs + performance.now();
  }

  private async readStream(key: string, after: number, limit: number): Promise<string[]> {
    const entries = await this.redis.xrange(key, after + 1, '+', 'COUNT', limit);
    return entries.map(([, fields]) => fields[1]);
  }

  private async fenced(
    script: Parameters<RunScript>[0],
    { area, token }: Lease,
    keys: string[],
    args: (string | number)[],
  ): Promise<void> {
    try {
      await this.run(script, [LEASES, ...keys], [area, token, ...args]);
    } catch (error) {
      throw /^(ERR )?FENCED/.test((error as Error).message) ? new FencedError(area) : error;
    }
  }
}
