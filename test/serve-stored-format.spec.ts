import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import { gunzipSync } from 'node:zlib';
import { Redis } from 'ioredis';
import { backUp, restore } from '../apps/controller/src/store/backup';
import { startController } from './support/built-controller';
import { describeWithTool, scratchFolder } from './support/cli';
import { ManualTime } from './support/manual-time';
import { describeEachStore, redis, serve, until } from './support/server';

// Never to be made again: every later release must open these as they are.
// Each store has an HMSC and a pooled area, as a snapshot and a journal after it. The embedded one has
// the single cache, and the Redis one has layers, a radio and tiers. `acknowledged` is what its
// release had told the clients when the copy was taken. Version 2 adds a cohort over two cells.
// Version 3 has a radio in both: airtime beside pooled, with moving viewers and a change of carrier that waits.
// Version 4 has HMSC and pooled with a lost cache in the embedded store, and airtime and tiers in Redis.
// Each `backup.gz` is of the embedded store.
const VERSIONS = [
  { version: 1, answerCount: 12 },
  { version: 2, answerCount: 18 },
  { version: 3, answerCount: 18 },
  { version: 4, answerCount: 18 },
];
const scratch = scratchFolder();
const fixture = (version: number, name: string) =>
  gunzipSync(readFileSync(join(__dirname, `fixtures/store-v${version}`, `${name}.gz`)));

async function fill(version: number, [flag, place]: string[]) {
  if (flag === '--data')
    return writeFileSync(join(place, 'cellcast.mdb'), fixture(version, 'cellcast.mdb'));
  const client = new Redis(place);
  await client
    .pipeline(
      JSON.parse(String(fixture(version, 'redis-commands.json'))).map(
        ([name, ...args]: string[]) => [name.toLowerCase(), ...args],
      ),
    )
    .exec();
  client.disconnect();
}

async function expectWholeAndRunning({ version, answerCount }, store: string[], origin: string) {
  const { wallMs, keyed, answers } = JSON.parse(String(fixture(version, 'acknowledged.json')))[
    origin
  ];
  const time = new ManualTime(wallMs);
  const { api, stop } = await startController({ store, time });
  try {
    expect(Object.keys(answers)).toHaveLength(answerCount);
    for (const [path, answer] of Object.entries(answers)) {
      expect((await api.get(path)).body).toMatchObject(answer as object);
    }
    const view = { video: 'v2', sinrDb: 20 };
    expect((await api.post('/v1/requests', view, { 'idempotency-key': 'kept' })).body).toEqual(
      keyed,
    );

    expect((await api.post('/v1/areas', { id: 'added' })).status).toBe(201);
    for (const area of ['default', 'pooled', 'added']) {
      expect((await api.post(`/v1/areas/${area}/plan`)).status).toBe(200);
      expect((await api.post('/v1/requests', { ...view, area })).status).toBe(201);
    }
    // Every video is over by then, which leaves the one viewer who paused.
    time.seconds = 400;
    expect((await api.get('/v1/status')).body.areas).toMatchObject(
      [1, 0, 0].map((viewers) => ({ viewers, channels: 0, faults: [] })),
    );
  } finally {
    await stop();
  }
}

// Idempotency keys expire by the real date, so that is set back to before any fixture.
function setDateBack() {
  const startMs = Date.UTC(2026, 0) - performance.now();
  // The built controller runs outside Jest's sandbox, which has a Date of its own.
  for (const date of [Date, runInThisContext('Date')])
    jest.spyOn(date, 'now').mockImplementation(() => Math.floor(startMs + performance.now()));
}
afterEach(() => jest.restoreAllMocks());

const choiceOf = ([flag, place]: string[]) =>
  flag === '--data' ? { dataDir: place } : { redisUrl: place };

describeEachStore('stored data', (newStore) => {
  it.each(VERSIONS)(
    'opens in format version $version with all that was acknowledged, and runs on',
    async (format) => {
      const store = await newStore();
      await fill(format.version, store);
      if (store[0] === '--data') setDateBack();
      await expectWholeAndRunning(format, store, store[0].slice(2));
    },
  );

  it.each(VERSIONS)(
    'is backed up and restored whole from format version $version',
    async (format) => {
      const [old, store] = [await newStore(), await newStore()];
      await fill(format.version, old);
      setDateBack();
      await backUp(choiceOf(old), scratch.path('backup.gz'));
      await restore(choiceOf(store), scratch.path('backup.gz'), false);
      await expectWholeAndRunning(format, store, store[0].slice(2));
    },
  );

  it.each(VERSIONS.slice(2))(
    'is restored from a backup in format version $version',
    async (format) => {
      const store = await newStore();
      setDateBack();
      await restore(
        choiceOf(store),
        join(__dirname, `fixtures/store-v${format.version}/backup.gz`),
        false,
      );
      await expectWholeAndRunning(format, store, 'data');
    },
  );
});

describeWithTool('redis-server')('releases of two formats on one Redis', () => {
  it.each([
    [1, 'cellcast:workers'],
    [2, 'cellcast:roster'],
    [3, 'cellcast:roster'],
  ])('never work side by side: format %d and the present one', async (version, workers) => {
    const { url } = await redis();
    await fill(version, ['--redis', url]);
    const client = new Redis(url);
    try {
      await client.hset(workers, 'older', Date.now() + 100_000);
      const server = await serve(['--redis', url]);
      expect((await server.get('/readyz')).body.detail).toMatch(
        /waits for the workers of an older/,
      );
      expect(await client.get('cellcast:format')).toBe(String(version));

      await client.hdel(workers, 'older');
      await until(() => server.isReady());
      expect(await client.get('cellcast:format')).toBe('4');
      // What the heartbeat of a format 1 process does, should one wake up.
      if (version === 1)
        await expect(client.hgetall('cellcast:workers')).rejects.toThrow(/WRONGTYPE/);

      await client.set('cellcast:format', '5');
      await until(() => /holds data in format version 5/.test(server.process.stderr));
      expect((await server.post('/v1/requests', { video: 'v1' })).status).toBe(503);
    } finally {
      client.disconnect();
    }
  });
});
