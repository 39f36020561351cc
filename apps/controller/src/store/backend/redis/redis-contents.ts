import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { InputError } from '@cellcast/kit';
import { LIMITS } from '../../../core/limits';
import { redisAddress } from '../../../core/redis-url';
import { checkFormat } from '../backend';
import {
  inBatches,
  LOST_PART,
  noNetworkError,
  type StoreContents,
  type StoreRecord,
  takenError,
} from '../contents';
import { StoreError } from '../store-errors';
import { RedisConnections } from './connections';
import { RESTORING } from './failures';
import { inspectRedis } from './inspect';
import * as keys from './keys';
import { scriptsOn, type RunScript } from './scripts';

/** Snapshots wait while a backup is read, so one that dies must let go soon. */
const HOLD_MS = 15_000;
const STREAM_PAGE = 50;

/** One connection, for one backup or one restore. */
class Transfer {
  private readonly token = randomUUID();
  private readonly run: RunScript;

  constructor(
    private readonly redis: Redis,
    private readonly connections: RedisConnections,
  ) {
    this.run = scriptsOn(redis, connections);
  }

  /** While it is held, the controllers' scripts remove nothing and note where they go on writing. */
  async *read(): AsyncIterable<StoreRecord> {
    await this.beginBackup();
    const hold = (ms: number): Promise<number> => this.run('holdBackup', [], [this.token, ms]);
    // A failure here fails the next read, or the last check, as well.
    const renewal = setInterval(() => void hold(HOLD_MS).catch(() => 0), HOLD_MS / 10);
    try {
      let empty = true;
      for await (const [revision, text] of this.entries(keys.REGISTRY)) {
        empty = false;
        yield { type: 'registry', revision, text };
      }
      if (empty) throw noNetworkError(this.connections.place);
      const fields = await this.connections.ask(this.redis.hkeys(keys.STATE));
      const areas = new Set(fields.flatMap((field) => field.split(keys.REACHED)[1] ?? []));
      for await (const names of this.scan()) {
        for (const area of names.map(keys.areaOfKey)) if (area) areas.add(area);
        yield* this.answeredKeys(names.filter((name) => name.startsWith(keys.KEY_PREFIX)));
      }
      for (const area of areas) yield* this.areaOrItsLoss(area);
      if ((await hold(HOLD_MS)) === 0)
        throw new StoreError('the backup stalled, or a restore began meanwhile; take it again');
    } finally {
      clearInterval(renewal);
      await hold(0);
    }
  }

  async write(records: AsyncIterable<StoreRecord>, replace: boolean): Promise<void> {
    const { connections, token } = this;
    const marks = [keys.FORMAT_KEY, keys.REGISTRY];
    if ((await this.run<number>('beginRestore', marks, [token, Number(replace)])) === 0)
      throw takenError(connections.place);
    await this.fill(records).catch((error: Error) => {
      throw new StoreError(
        `${connections.place} now holds neither its old data nor the whole backup; restore again when this is fixed: ${error.message}`,
      );
    });
  }

  private async fill(records: AsyncIterable<StoreRecord>): Promise<void> {
    const { redis, connections, token } = this;
    for await (const names of this.scan()) {
      const old = names.filter((name) => name !== keys.FORMAT_KEY && name !== keys.STATE);
      if (old.length > 0) await connections.ask(redis.unlink(old));
    }
    const reached = new Map<string, number>();
    for await (const batch of inBatches(records)) {
      for (const record of batch.records) {
        if (record.type === 'journal') reached.set(record.area, record.sequence);
        else if (record.type === 'snapshot' && !reached.has(record.area))
          reached.set(record.area, 0);
      }
      await connections.ask(Promise.all(batch.records.map((one) => this.put(one))), batch.bytes);
    }
    await this.run('endRestore', [keys.FORMAT_KEY], [token, ...[...reached].flat()]);
  }

  private async beginBackup(): Promise<void> {
    const { place } = this.connections;
    const format = await this.connections.ask(this.redis.get(keys.FORMAT_KEY));
    if (format === keys.RESTORING_MARK) throw new StoreError(RESTORING);
    checkFormat(format, place);
    const marks = [keys.FORMAT_KEY, keys.WORKERS_OF_FORMAT_1, keys.WORKERS];
    const found = await this.run<string>('beginBackup', marks, [this.token, HOLD_MS]);
    if (found === 'busy')
      throw new StoreError(
        'another backup is being taken; try again when it has ended, or 15 s after it was killed',
      );
    if (found === 'older') {
      throw new InputError(
        `workers of an older release use ${place}, and would not wait for a backup; stop them first`,
      );
    }
  }

  private async *scan(): AsyncIterable<string[]> {
    let cursor = '0';
    do {
      const step = this.redis.scan(cursor, 'MATCH', keys.ALL_KEYS, 'COUNT', 200);
      const [next, names] = await this.connections.ask(step);
      yield names;
      cursor = next;
    } while (cursor !== '0');
  }

  /** The first number that was written under a key since the backup began. */
  private async firstLate(key: string): Promise<number> {
    return Number((await this.connections.ask(this.redis.hget(keys.BACKUP, key))) ?? Infinity);
  }

  private async *entries(stream: string): AsyncIterable<[number, string]> {
    for (let next = 0; ;) {
      const read = this.redis.xrange(stream, next, '+', 'COUNT', STREAM_PAGE);
      const page = await this.connections.ask(read);
      const end = await this.firstLate(stream);
      for (const [id, [, text]] of page) {
        if (parseInt(id) >= end) return;
        yield [parseInt(id), text];
        next = parseInt(id) + 1;
      }
      if (page.length < STREAM_PAGE) return;
    }
  }

  /** The others must be saved even if this one is damaged. */
  private async *areaOrItsLoss(area: string): AsyncIterable<StoreRecord> {
    const { redis, connections } = this;
    const reached = Number(await connections.ask(redis.hget(keys.STATE, keys.REACHED + area)));
    const needed = [keys.snapshotOf(area), ...(reached > 0 ? [keys.journalOf(area)] : [])];
    let isWhole = (await connections.ask(redis.exists(needed))) === needed.length;
    try {
      yield* this.area(area);
    } catch (error) {
      if (!/^WRONGTYPE/.test((error as Error).message)) throw error;
      isWhole = false;
    }
    if (!isWhole) yield { type: 'snapshot', area, text: LOST_PART };
  }

  private async *area(area: string): AsyncIterable<StoreRecord> {
    const snapshot = keys.snapshotOf(area);
    if ((await this.firstLate(snapshot)) < Infinity) return;
    for (let index = 0; ; index++) {
      const text = await this.connections.ask(this.redis.lindex(snapshot, index));
      if (text === null) break;
      yield { type: 'snapshot', area, text };
    }
    for await (const [sequence, text] of this.entries(keys.journalOf(area)))
      yield { type: 'journal', area, sequence, text };
  }

  private async *answeredKeys(names: string[]): AsyncIterable<StoreRecord> {
    if (names.length === 0) return;
    const found = await this.run<[string, string, number][]>('readKeys', names, []);
    for (const [name, value, ttlMs] of found) {
      const { fingerprint, answers } = keys.splitRecord(value);
      const key = name.slice(keys.KEY_PREFIX.length);
      // Redis gives -1 for a key that has lost its expiry.
      const expiresAt = Date.now() + (ttlMs < 0 ? LIMITS.keyRetentionMs : ttlMs);
      if (answers !== undefined) yield { type: 'key', key, fingerprint, answers, expiresAt };
    }
  }

  private put(record: StoreRecord): Promise<unknown> {
    const { redis } = this;
    const addEntry = (stream: string, number: number, text: string): Promise<unknown> =>
      redis.xadd(stream, `${number}-0`, 'entry', text);
    switch (record.type) {
      case 'registry':
        return addEntry(keys.REGISTRY, record.revision, record.text);
      case 'snapshot':
        return redis.rpush(keys.snapshotOf(record.area), record.text);
      case 'journal':
        return addEntry(keys.journalOf(record.area), record.sequence, record.text);
      case 'key': {
        const { key, fingerprint, answers, expiresAt } = record;
        const ttlMs = Math.max(1, expiresAt - Date.now());
        return redis.set(keys.KEY_PREFIX + key, `${fingerprint} ${answers}`, 'PX', ttlMs);
      }
    }
  }
}

async function transferWith(connections: RedisConnections, bytes = 0): Promise<Transfer> {
  const redis = await connections.open('backup');
  const limit = Number((await inspectRedis(redis, connections))('maxmemory'));
  if (limit > 0 && bytes > limit) {
    throw new InputError(
      `the backup holds ${bytes} bytes, and ${connections.place} has a maxmemory of ${limit}; raise that`,
    );
  }
  return new Transfer(redis, connections);
}

export function redisContents(url: string): StoreContents {
  const address = redisAddress(url);
  return {
    async *read() {
      const connections = await RedisConnections.to(address);
      try {
        yield* (await transferWith(connections)).read();
      } finally {
        connections.close();
      }
    },
    async write(records, { replace, bytes }) {
      const connections = await RedisConnections.to(address);
      try {
        await (await transferWith(connections, bytes)).write(records, replace);
      } finally {
        connections.close();
      }
    },
  };
}
