import { randomUUID } from 'node:crypto';
import { type Redis, ReplyError } from 'ioredis';
import {
  type AreaPhase,
  checkFormat,
  FencedError,
  type Heartbeat,
  type KeyRecord,
  type Lease,
  type Membership,
  type Store,
} from '../backend';
import { StoreError } from '../store-errors';
import type { RedisConnections } from './connections';
import { RESTORING } from './failures';
import {
  draftOf,
  FORMAT_KEY,
  journalOf,
  KEY_PREFIX,
  PROBE,
  REACHED,
  REGISTRY,
  RESTORING_MARK,
  snapshotOf,
  splitRecord,
  STATE,
  WORKERS,
  WORKERS_OF_FORMAT_1,
} from './keys';
import { scriptsOn, type RunScript, type ScriptName } from './scripts';

type HeartbeatReply = [
  storeMs: number,
  workers: string[],
  areas: [area: string, token?: string, phase?: AreaPhase][],
  refusal: string,
];

const recordOf = ({ key }: KeyRecord): string => KEY_PREFIX + key;

export class RedisStore implements Store {
  private readonly run: RunScript;
  private readonly appendsSent = new WeakMap<Lease, number>();
  private identity = '';
  private clockOffsetMs = performance.timeOrigin;

  constructor(
    private readonly redis: Redis,
    private readonly connections: RedisConnections,
    private readonly keyRetentionMs: number,
  ) {
    this.run = scriptsOn(redis, connections);
  }

  /** Fails while a worker of an older format runs, since it cannot read what this release writes. */
  async adoptFormat(): Promise<void> {
    const found = await this.connections.ask(this.redis.get(FORMAT_KEY));
    if (found === RESTORING_MARK) throw new StoreError(RESTORING);
    checkFormat(found, this.connections.place);
    const identity = await this.run<string | null>(
      'markFormat',
      [FORMAT_KEY, WORKERS_OF_FORMAT_1, WORKERS],
      [found ?? '', randomUUID()],
    );
    if (!identity) {
      throw new StoreError(
        'the upgrade of the store waits for the workers of an older release to stop',
      );
    }
    this.identity = identity;
  }

  readRegistry(afterRevision: number): Promise<string[]> {
    return this.readStream(REGISTRY, afterRevision, Number.MAX_SAFE_INTEGER);
  }

  async appendRegistry(
    revision: number,
    entry: string,
    replacesAll: boolean,
    makesRoom = false,
  ): Promise<boolean> {
    const args = [this.identity, revision, entry, Number(replacesAll), Number(makesRoom)];
    return (await this.run<number>('appendRegistry', [REGISTRY], args)) === 1;
  }

  async heartbeat({ worker = '', ttlMs, leases }: Heartbeat): Promise<Membership> {
    const sentAt = performance.now();
    const held = leases.flatMap(({ area, token, phase = 'open' }) => [area, token, phase]);
    const [storeMs, workers, areas, refusal] = await this.run<HeartbeatReply>(
      'heartbeat',
      [WORKERS, FORMAT_KEY, PROBE],
      [this.identity, worker, Math.ceil(ttlMs), ...held],
    );
    if (refusal) this.connections.judge(new ReplyError(refusal));
    // Redis read its clock between the two instants; keep the estimate that needs the least change.
    const [least, most] = [storeMs - performance.now(), storeMs - sentAt];
    this.clockOffsetMs = Math.min(most, Math.max(least, this.clockOffsetMs));
    return {
      workers,
      areas: new Map(areas.map(([area, token]) => [area, token])),
      phases: new Map(areas.flatMap(([area, , phase]) => (phase ? [[area, phase]] : []))),
      refusal: this.connections.refusal,
    };
  }

  async acquire(area: string, worker: string, ttlMs: number): Promise<Lease | undefined> {
    const token = randomUUID();
    const args = [this.identity, area, token, worker, ttlMs];
    const granted = await this.run<number>('acquire', [], args);
    return granted === 1 ? { area, token } : undefined;
  }

  confirm(lease: Lease): Promise<void> {
    return this.fenced('confirm', lease, [], [this.appendsSent.get(lease) ?? 0]);
  }

  release(lease: Lease): Promise<void> {
    return this.fenced('release', lease, [], []);
  }

  async retire(worker: string): Promise<void> {
    await this.connections.ask(this.redis.hdel(WORKERS, worker));
  }

  append(lease: Lease, sequence: number, entry: string, keys: KeyRecord[]): Promise<void> {
    const records = keys.map(({ fingerprint, answers }) => `${fingerprint} ${answers}`);
    const sent = this.appendsSent.get(lease) ?? 0;
    this.appendsSent.set(lease, sent + 1);
    return this.fenced(
      'append',
      lease,
      [journalOf(lease.area), ...keys.map(recordOf)],
      [sent, sequence, entry, this.keyRetentionMs, ...records],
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
      const part = await this.connections.ask(this.redis.lindex(snapshotOf(area), index));
      if (part === null) return;
      yield part;
    }
  }

  async reached(area: string): Promise<number | undefined> {
    const sequence = await this.connections.ask(this.redis.hget(STATE, REACHED + area));
    return sequence === null ? undefined : Number(sequence);
  }

  erase(area: string): Promise<void> {
    return this.run('erase', [journalOf(area), snapshotOf(area), draftOf(area)], [area]);
  }

  async claimKeys(claims: KeyRecord[]): Promise<KeyRecord[]> {
    const args = [this.keyRetentionMs, ...claims.map(({ fingerprint }) => fingerprint)];
    const records = await this.run<string[]>('claimKeys', claims.map(recordOf), args);
    return records.map((record, i) => ({ key: claims[i].key, ...splitRecord(record) }));
  }

  nowMs(): number {
    return this.clockOffsetMs + performance.now();
  }

  private async readStream(key: string, after: number, limit: number): Promise<string[]> {
    const entries = await this.connections.ask(
      this.redis.xrange(key, after + 1, '+', 'COUNT', limit),
    );
    return entries.map(([, fields]) => fields[1]);
  }

  private async fenced(
    script: ScriptName,
    { area, token }: Lease,
    keys: string[],
    args: (string | number)[],
  ): Promise<void> {
    try {
      await this.run(script, keys, [area, token, ...args]);
    } catch (error) {
      throw /^(ERR )?FENCED/.test((error as Error).message) ? new FencedError(area) : error;
    }
  }
}
