import { spawnSync } from 'node:child_process';
import { existsSync, openSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { cellcast, cellcastAsync, CLI, describeWithTool, scratchFolder, sets } from './support/cli';
import { servesAgain, view } from './support/outage';
import { type Client, redis, serve, until } from './support/server';

const scratch = scratchFolder();
const SCENARIO = sets({ 'catalog.length': '10h', 'areas.0.id': 'default', 'areas.1.id': 'b' });
let names = 0;
const NEW_STORE = {
  embedded: async () => ['--data', scratch.path(`data-${names++}`)],
  Redis: async () => ['--redis', (await redis()).url],
};

async function succeed(...args: string[]) {
  const { status, stdout, stderr } = await cellcastAsync([...args, '--json']);
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

const settingsOf = (server: Client) =>
  Promise.all(
    ['videos', 'areas', 'areas/default/plan', 'areas/b/plan'].map(
      async (path) => (await server.get(`/v1/${path}`)).body,
    ),
  );

describeWithTool('redis-server')('a backup taken under load', () => {
  it.each([
    ['embedded', 'Redis'],
    ['Redis', 'embedded'],
  ])('of the %s store restores on the %s one, as of one instant', async (from, to) => {
    const [source, target] = [await NEW_STORE[from](), await NEW_STORE[to]()];
    const server = await serve([...source, ...SCENARIO]);
    await server.call('DELETE', '/v1/videos/v50');
    await server.call('PUT', '/v1/videos/é😀', {
      title: 'a\u2028b',
      length: '2h',
      bitrate: '2Mbps',
      rate: 0.3,
    });
    for (const [area, channels] of [
      ['default', 80],
      ['b', 30],
    ])
      await server.post(`/v1/areas/${area}/plan`, { delivery: { channels } });
    const settings = await settingsOf(server);

    // One request after another, so that any instant has a first part of them.
    const answers = [];
    const ask = (client: Client, i: number) =>
      view(client, i % 2 ? 'b' : 'default', { 'idempotency-key': `key ${i}` });
    let loading = true;
    const load = (async () => {
      while (loading && answers.length < 20_000) answers.push(await ask(server, answers.length));
    })();
    // Refusals are journalled too, so these make the areas take snapshots during the backup.
    const unknown = { requests: Array(1000).fill({ video: 'none' }) };
    const churn = (async () => {
      for (let i = 0; loading && i < 2000; i++) await server.post('/v1/requests/batch', unknown);
    })();
    await until(() => answers.length > 30);
    const least = answers.length;
    const file = scratch.path(`${from}.gz`);
    const saved = await succeed('backup', file, ...source).finally(() => (loading = false));
    await Promise.all([load, churn]);
    await server.stop();
    expect(answers.filter(({ status }) => status !== 201)).toEqual([]);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(saved.areas).toBe(2);
    expect(saved.keys).toBeGreaterThanOrEqual(least);
    expect(saved.keys).toBeLessThan(answers.length);

    expect(await succeed('restore', file, ...target)).toEqual(saved);
    const restored = await serve(target);
    expect(await settingsOf(restored)).toEqual(settings);
    const { areas } = (await restored.get('/v1/status')).body;
    expect(areas[0].requests + areas[1].requests).toBe(saved.keys);
    for (const [i, { body, text }] of answers.slice(0, saved.keys + 2).entries()) {
      const isIn = i < saved.keys;
      const found = await restored.get(`/v1/requests/${body.id}`);
      expect(found.body.streams).toEqual(isIn ? body.streams : undefined);
      expect((await ask(restored, i)).text === text).toBe(isIn);
    }
    await restored.stop();
  });
});

describeWithTool('redis-server')('a restore', () => {
  const file = scratch.path('small.gz');
  let data: string[];
  let kept;

  beforeAll(async () => {
    data = await NEW_STORE.embedded();
    const server = await serve(data);
    kept = (await view(server)).body;
    await succeed('backup', file, ...data);
    const busy = await cellcastAsync(['restore', file, '--replace', ...data]);
    expect([busy.status, busy.stderr]).toEqual([2, expect.stringMatching(/is in use by process/)]);
    await server.stop();
  });

  it('replaces a network only when told to, on Redis under running controllers', async () => {
    const store = await NEW_STORE.Redis();
    const server = await serve(store);
    const later = (await view(server)).body;
    for (const flags of [store, data]) {
      const { status, stderr } = await cellcastAsync(['restore', file, ...flags]);
      expect([status, stderr]).toEqual([2, expect.stringMatching(/holds a network already/)]);
    }
    expect((await server.get(`/v1/requests/${later.id}`)).status).toBe(200);

    const before = readFileSync(join(data[1], 'cellcast.mdb'));
    for (const flags of [store, data]) await succeed('restore', file, '--replace', ...flags);
    await succeed('restore', file, '--replace', ...data);
    expect(readFileSync(join(data[1], 'cellcast.mdb.replaced-1')).equals(before)).toBe(true);
    await servesAgain(server);
    expect((await server.get(`/v1/requests/${later.id}`)).status).toBe(404);
    expect((await server.get(`/v1/requests/${kept.id}`)).body.streams).toEqual(kept.streams);
    await server.stop();
  });

  it('reads a pipe', async () => {
    const target = await NEW_STORE.embedded();
    const { status, stdout } = cellcast(['restore', '-', ...target], { input: readFileSync(file) });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^Restored the catalogue, 1 area/)]);
  });

  it('leaves a Redis alone that is too small for it', async () => {
    const store = await redis(['--maxmemory', '1000']);
    const { status, stderr } = await cellcastAsync(['restore', file, '--redis', store.url]);
    expect([status, stderr, await store.call('dbsize')]).toEqual([
      2,
      expect.stringMatching(/maxmemory of 1000/),
      0,
    ]);
  });

  it('is not promised by a backup whose output failed', () => {
    const { status, stderr } = spawnSync(process.execPath, [CLI, 'backup', '-', ...data], {
      stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
    });
    expect([status, String(stderr)]).toEqual([
      2,
      expect.stringMatching(/^cellcast: cannot write .*ENOSPC/),
    ]);
  });

  const edited = (edit: (lines: string[]) => string[]) => (whole: Buffer) =>
    gzipSync(edit(String(gunzipSync(whole)).trimEnd().split('\n')).join('\n'));

  it.each([
    ['is cut short', (whole) => whole.subarray(0, -20), /cut short/],
    ['has a flipped bit', (whole) => whole.map((byte, i) => byte ^ +(i === 900)), /is damaged/],
    ['lacks its end', edited((lines) => lines.slice(0, -1)), /cut short/],
    ['lacks a record', edited((lines) => lines.toSpliced(2, 1)), /has 2 records of 3/],
    [
      'is newer',
      edited(([head, ...rest]) => [head.replace(/"format":\d+/, '"format":99'), ...rest]),
      /version 99/,
    ],
    ['is no backup', () => 'time,video\n', /not a Cellcast backup/],
    ['is empty', () => '', /not a Cellcast backup/],
  ])('touches no store if the file %s', (_, spoil, message) => {
    const path = scratch.write('spoilt.gz', spoil(readFileSync(file)));
    const { status, stderr } = cellcast(['restore', path, '--data', scratch.path('untouched')]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(existsSync(scratch.path('untouched'))).toBe(false);
  });

  it('is not spoilt by a later backup that fails', async () => {
    const before = readFileSync(file);
    for (const store of [await NEW_STORE.embedded(), await NEW_STORE.Redis()]) {
      const { status, stderr } = await cellcastAsync(['backup', file, ...store]);
      expect([status, stderr]).toEqual([2, expect.stringMatching(/holds no network/)]);
    }
    expect(readFileSync(file).equals(before)).toBe(true);
  });
});
