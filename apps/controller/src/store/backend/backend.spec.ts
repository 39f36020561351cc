import { Redis } from 'ioredis';
import { describeEachStore, until } from '../../../../../test/support/server';
import { type Backend, FencedError, type Lease, type QueuedJob } from './backend';
import { lmdbContents } from './embedded/lmdb-contents';
import { openEmbedded } from './embedded/open';
import { openRedis } from './redis/open';
import { redisContents } from './redis/redis-contents';

const LONG_MS = 60_000;

async function all(parts: AsyncIterable<string>) {
  const found: string[] = [];
  for await (const part of parts) found.push(part);
  return found;
}

describeEachStore('the contract of a backend', (newStore) => {
  let flags: string[];
  let backend: Backend;
  let areas = 0;
  const onError = jest.fn();

  async function open(keyRetentionMs = LONG_MS) {
    const opener = flags[0] === '--data' ? openEmbedded : openRedis;
    backend = await opener(flags[1], { keyRetentionMs, leaseMs: 1000, onError });
  }

  async function reopen(keyRetentionMs?: number) {
    await backend.close();
    await open(keyRetentionMs);
  }

  const acquire = async (area = String(++areas), worker = 'one', ttlMs = LONG_MS) =>
    (await backend.store.acquire(area, worker, ttlMs)) as Lease;
  const membership = () => backend.store.heartbeat({ ttlMs: 0, leases: [] });

  beforeAll(async () => {
    flags = await newStore();
    await open();
  });
  afterEach(() => expect(onError).not.toHaveBeenCalled());
  afterAll(() => backend.close());

  it('lets one of two edits have a revision, and drops what a reset replaces', async () => {
    const { store } = backend;
    const tries = [store.appendRegistry(1, 'a', true), store.appendRegistry(1, 'b', true)];
    expect(await Promise.all(tries)).toEqual([true, false]);
    expect(await store.appendRegistry(3, 'gap', false)).toBe(false);
    await store.appendRegistry(2, 'c', false);
    expect(await store.readRegistry(0)).toEqual(['a', 'c']);
    expect(await store.readRegistry(1)).toEqual(['c']);
    await store.appendRegistry(3, 'whole', true);
    await reopen();
    expect(await backend.store.readRegistry(0)).toEqual(['whole']);
    expect(await backend.store.appendRegistry(4, 'd', false)).toBe(true);
  });

  it('keeps overlapping appends in order, apart by area, and through a reopening', async () => {
    const [mine, other] = [await acquire('1000'), await acquire('10000')];
    const entries = Array.from({ length: 120 }, (_, i) => `entry ${i} "é😀"`);
    await Promise.all(entries.map((entry, i) => backend.store.append(mine, i + 1, entry, [])));
    await backend.store.append(other, 1, 'other', []);
    await reopen();
    expect(await backend.store.readJournal(mine.area, 0, 1000)).toEqual(entries);
    expect(await backend.store.readJournal(mine.area, 9, 2)).toEqual(entries.slice(9, 11));
  });

  it('gives an area to another worker only when its lease has run out or been released', async () => {
    const { store } = backend;
    const lease = await acquire();
    expect(await store.acquire(lease.area, 'two', LONG_MS)).toBeUndefined();
    const renewed = await store.heartbeat({ worker: 'one', ttlMs: LONG_MS, leases: [lease] });
    expect(renewed.areas.get(lease.area)).toBe(lease.token);
    expect(renewed.workers).toEqual(['one']);

    await store.heartbeat({ worker: 'one', ttlMs: 1, leases: [lease] });
    await until(async () => (await membership()).workers.length === 0);
    const second = await acquire(lease.area, 'two');
    await store.release(lease);
    expect(await store.acquire(lease.area, 'three', LONG_MS)).toBeUndefined();
    await store.release(second);
    expect(await store.acquire(lease.area, 'three', LONG_MS)).toBeDefined();
  });

  it('refuses every write of a worker whose area has moved', async () => {
    const { store } = backend;
    const old = await acquire(undefined, 'one', 1);
    await store.writeSnapshot(old, 0, ['kept']);
    const next = await until(() => store.acquire(old.area, 'two', LONG_MS));
    const key = { key: 'fenced', fingerprint: 'f', answers: 'lost' };
    await expect(store.append(old, 1, 'stale', [key])).rejects.toThrow(FencedError);
    await expect(store.writeSnapshot(old, 5, ['stale'])).rejects.toThrow(FencedError);
    await expect(store.confirm(old)).rejects.toThrow(FencedError);
    const after = await store.heartbeat({ ttlMs: LONG_MS, leases: [old] });
    expect(after.areas.get(old.area)).toBe(next.token);
    expect(await store.readJournal(old.area, 0, 10)).toEqual([]);
    expect(await all(store.readSnapshot(old.area))).toEqual(['kept']);
    expect(
      (await store.claimKeys([{ key: 'fenced', fingerprint: 'f' }]))[0].answers,
    ).toBeUndefined();
  });

  it('stores no entry after one that failed', async () => {
    const { store } = backend;
    const lease = await acquire();
    await store.append(lease, 1, 'first', []);
    // Redis refuses a sequence that it has, and LMDB a key that is too long.
    const tooLong = { key: 'k'.repeat(5000), fingerprint: 'f', answers: 'a' };
    await expect(store.append(lease, 1, 'first', [tooLong])).rejects.toThrow();
    await expect(store.append(lease, 3, 'after a gap', [])).rejects.toThrow(FencedError);
    await expect(store.confirm(lease)).rejects.toThrow(FencedError);
    expect(await store.readJournal(lease.area, 0, 10)).toEqual(['first']);
  });

  it('is read as of one instant, while it is written to', async () => {
    const { store } = backend;
    const [lease, deleted] = [await acquire(), await acquire()];
    const key = (name: string) => ({ key: name, fingerprint: 'f', answers: 'a' });
    for (const each of [lease, deleted]) await store.writeSnapshot(each, 0, ['old']);
    await store.append(lease, 1, 'early', [key('early')]);
    let revision = 1;
    while (!(await store.appendRegistry(revision++, 'edit', false)));

    const texts = [];
    const contents = flags[0] === '--data' ? lmdbContents(flags[1]) : redisContents(flags[1]);
    for await (const record of contents.read()) {
      if (texts.length === 0) {
        await store.append(lease, 2, 'late', [key('late')]);
        await store.writeSnapshot(lease, 2, ['late']);
        await store.writeSnapshot(await acquire(), 0, ['late']);
        await store.appendRegistry(revision, 'late', true);
        await store.erase(deleted.area);
      }
      texts.push(record.type === 'key' ? record.key : record.text);
    }
    expect(texts.filter((text) => /^(old|early|late)$/.test(text)).sort()).toEqual([
      'early',
      'early',
      'old',
      'old',
    ]);
  });

  it('keeps the old snapshot until the new one is whole, then trims the journal', async () => {
    const { store } = backend;
    const lease = await acquire();
    await store.writeSnapshot(lease, 0, ['a', 'b']);
    for (const sequence of [1, 2, 3]) await store.append(lease, sequence, `e${sequence}`, []);
    function* cutShort() {
      yield* ['x', 'y', 'z'];
      throw new Error('crash');
    }
    await expect(store.writeSnapshot(lease, 2, cutShort())).rejects.toThrow('crash');
    expect(await all(store.readSnapshot(lease.area))).toEqual(['a', 'b']);
    expect(await store.readJournal(lease.area, 0, 10)).toHaveLength(3);

    await store.writeSnapshot(lease, 2, ['c']);
    expect(await all(store.readSnapshot(lease.area))).toEqual(['c']);
    expect(await store.readJournal(lease.area, 0, 10)).toEqual(['e3']);
  });

  it('erases an area and ends its lease', async () => {
    const { store } = backend;
    const lease = await acquire();
    await store.writeSnapshot(lease, 0, ['a']);
    await store.append(lease, 1, 'e', []);
    await store.erase(lease.area);
    expect(await all(store.readSnapshot(lease.area))).toEqual([]);
    expect(await store.readJournal(lease.area, 0, 10)).toEqual([]);
    expect((await membership()).areas.has(lease.area)).toBe(false);
    await expect(store.append(lease, 2, 'e', [])).rejects.toThrow(FencedError);
  });

  it('gives a key to its first claim, and shows an answer as soon as its write is under way', async () => {
    const lease = await acquire();
    const first = { key: '__proto__', fingerprint: 'first' };
    const second = { ...first, fingerprint: 'second' };
    expect(await backend.store.claimKeys([first, second])).toEqual([first, first]);
    const answered = { ...first, answers: '201{"a": 1}\n404{}' };
    const stored = backend.store.append(lease, 1, 'e', [answered]);
    expect(await backend.store.claimKeys([second])).toEqual([answered]);
    await stored;
    await reopen();
    expect(await backend.store.claimKeys([second])).toEqual([answered]);
  });

  it('keeps calls in order when Redis has lost its scripts', async () => {
    const lease = await acquire();
    const claim = { key: 'ordered', fingerprint: 'f' };
    await backend.store.append(lease, 1, 'e', []);
    if (flags[0] === '--redis') {
      const other = new Redis(flags[1]);
      await other.script('FLUSH').finally(() => other.disconnect());
    }
    await backend.store.claimKeys([claim]);
    const stored = backend.store.append(lease, 2, 'e', [{ ...claim, answers: 'a' }]);
    expect((await backend.store.claimKeys([claim]))[0].answers).toBe('a');
    await stored;
  });

  it('forgets a key after its retention', async () => {
    await reopen(50);
    await backend.store.claimKeys([{ key: 'brief', fingerprint: 'old' }]);
    await until(async () => {
      await membership();
      const [record] = await backend.store.claimKeys([{ key: 'brief', fingerprint: 'new' }]);
      return record.fingerprint === 'new';
    });
  });

  it('holds jobs for a consumer, and delivers again one whose handler fails', async () => {
    const { queue, store } = backend;
    for (const id of ['a', 'b']) await queue.add('1', { id, expiresAt: store.nowMs() + LONG_MS });
    await queue.add('2', { id: 'elsewhere', expiresAt: store.nowMs() + LONG_MS });
    const seen: string[] = [];
    const consumer = queue.consume('1', async ({ id }: QueuedJob) => {
      if (seen.push(id) === 1) throw new Error('not this time');
    });
    await until(() => seen.length === 3);
    await consumer.close();
    expect(seen.sort()).toEqual(['a', 'a', 'b']);
  });

  it("brings a message to its channel's listeners alone", async () => {
    const heard: string[] = [];
    await backend.bus.subscribe('mine', (message) => heard.push(message));
    await backend.bus.subscribe('other', () => undefined);
    await backend.bus.publish('other', 'no');
    await backend.bus.publish('mine', 'yes');
    await until(() => heard.length > 0);
    expect(heard).toEqual(['yes']);
  });

  it('carries more at once than Redis would hold for a subscriber', async () => {
    const heard: string[] = [];
    const long = 'é😀 and much the same again. '.repeat(1_200_000);
    await backend.bus.subscribe('long', (message) => heard.push(message));
    await backend.bus.publish('long', long);
    await Promise.race([until(() => heard.length > 0), backend.broken]);
    expect(heard.map((message) => message === long)).toEqual([true]);
  });
});
