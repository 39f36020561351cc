import { Redis } from 'ioredis';
import { cellcast, describeWithTool, sets } from './support/cli';
import { Crowd } from './support/crowd';
import {
  freePort,
  listen,
  redis,
  RedisServer,
  serve,
  type Server,
  stopAll,
  until,
} from './support/server';

const AREAS = ['default', 'b', 'c', 'd'];
const SCENARIO = sets(Object.fromEntries(AREAS.map((id, i) => [`areas.${i}.id`, id])));

const owned = (worker: Server) => worker.metric('cellcast_areas_owned');
const view = (server: Server) => server.post('/v1/requests', { video: 'v1' });

describeWithTool('redis-server')('several processes on one Redis', () => {
  let start: (role: string) => Promise<Server>;
  let api: Server;
  let workers: Server[];
  let crowd: Crowd;

  const balanced = () =>
    until(async () => (await Promise.all(workers.map(owned))).join() === '2,2' && api.isReady());

  /** Every area takes new viewers again. */
  async function flowing() {
    const before = crowd.admitted.size;
    await until(
      () =>
        new Set([...crowd.admitted.values()].slice(before + 8).map(({ area }) => area)).size === 4,
    );
  }

  beforeAll(async () => {
    const { url } = await redis();
    start = (role) =>
      serve(['--role', role, '--lease', '1500ms', ...SCENARIO], { env: { REDIS_URL: url } });
    api = await start('api');
  });
  afterAll(async () => {
    await crowd?.stop();
    await stopAll();
  });

  it('is not ready without a worker, and spreads the areas when workers come', async () => {
    expect((await api.get('/readyz')).body.detail).toBe('no worker is running');
    expect((await view(api)).body.code).toBe('unavailable');
    workers = [await start('worker')];
    expect(await owned(workers[0])).toBe(4);
    await until(() => api.isReady());
    crowd = new Crowd(() => api, AREAS, true);
    workers.push(await start('worker'));
    await balanced();
    expect((await view(workers[0])).status).toBe(404);
    const stream = await listen(api, '?types=request');
    await until(() => new Set(stream.events.map(({ area }) => area)).size === 4);
    stream.close();
  });

  it("moves a paused worker's areas, and fences it when it wakes", async () => {
    workers[0].process.signal('SIGSTOP');
    await until(async () => (await owned(workers[1])) === 4);
    await flowing();
    workers[0].process.signal('SIGCONT');
    await until(() => workers[0].process.stderr.includes('the lease on the area is lost'));
    await balanced();
    await flowing();
  });

  it("moves a killed worker's areas", async () => {
    await workers[1].stop('SIGKILL');
    await until(async () => (await owned(workers[0])) === 4);
    await flowing();
    workers[1] = await start('all');
    await balanced();
  });

  it('has lost nothing, and the metrics of all processes add up to what was admitted', async () => {
    await crowd.stop();
    await balanced();
    await crowd.expectNoneLostOrDoubled();
    const counts = await Promise.all(
      [api, ...workers].map((each) => each.metric('cellcast_requests_total')),
    );
    expect(counts[0]).toBe(0);
    expect(counts[1] + counts[2]).toBe(crowd.admitted.size);
  });

  it('shows a change made through one API process in the other at once', async () => {
    const made = await Promise.all(
      [api, workers[1]].map((each) =>
        each.post('/v1/videos', { id: 'new', length: 60, bitrate: 1e6 }),
      ),
    );
    expect(made.map(({ status }) => status).sort()).toEqual([201, 409]);
    await api.post('/v1/areas', { id: 'e' });
    expect((await workers[1].post('/v1/requests', { video: 'new', area: 'e' })).status).toBe(201);
    expect(await Promise.all([api, ...workers].map((each) => each.stop()))).toEqual([0, 0, 0]);
  });
});

describeWithTool('redis-server')('an outage of Redis', () => {
  afterEach(stopAll);

  it('is ridden out at boot, in a crash and in a hang, with nothing lost', async () => {
    const store = new RedisServer(await freePort());
    const server = await serve(['--redis', store.url]);
    async function expectOutage() {
      await until(async () => !(await server.isReady()));
      const { body, headers } = await view(server);
      expect([body.status, body.code, headers.get('retry-after')]).toEqual([
        503,
        'unavailable',
        '1',
      ]);
      expect((await server.get('/v1/videos')).status).toBe(503);
      expect((await server.get('/healthz')).status).toBe(200);
      expect(await server.metric('cellcast_store_up')).toBe(0);
    }
    const crowd = new Crowd(() => server, ['default'], true);
    async function expectRecovery() {
      const before = crowd.admitted.size;
      await until(async () => crowd.admitted.size > before + 50 && server.isReady());
    }

    await expectOutage();
    await store.start();
    await expectRecovery();
    await store.crash();
    await expectOutage();
    await store.start();
    await expectRecovery();
    store.signal('SIGSTOP');
    await expectOutage();
    store.signal('SIGCONT');
    await expectRecovery();
    await crowd.stop();
    await crowd.expectNoneLostOrDoubled();
    expect(server.process.stderr).not.toMatch(/appendonly|appendfsync|maxmemory/);

    await store.stop();
    expect(await server.stop()).toBe(0);
  });

  it('warns of a Redis that may lose data, starts over when it has, and logs no password', async () => {
    const password = 'a-secret-password';
    const store = await redis([
      '--appendonly',
      'no',
      '--maxmemory-policy',
      'allkeys-lru',
      '--requirepass',
      password,
    ]);
    const url = store.url.replace('//', `//:${password}@`);
    const server = await serve(['--redis', url]);
    expect(server.process.stderr).toMatch(/may evict keys.*\n.*does not persist/);
    const { id } = (await view(server)).body;
    await store.crash();
    await store.start();
    await until(async () => (await view(server)).status === 201);
    expect((await server.get(`/v1/requests/${id}`)).status).toBe(404);
    await server.stop();

    const wrong = cellcast([
      'serve',
      '--port',
      '0',
      '--redis',
      url.replace('a-secret', 'not-a-secret'),
    ]);
    expect([wrong.status, wrong.stderr]).toEqual([
      2,
      expect.stringMatching(/^cellcast: Redis at .* refused/),
    ]);
    const client = new Redis(url);
    await client.set('cellcast:format', '5');
    client.disconnect();
    const newer = cellcast(['serve', '--port', '0', '--redis', url]);
    expect([newer.status, newer.stderr]).toEqual([2, expect.stringMatching(/format version 5/)]);
    expect(
      server.process.stdout + server.process.stderr + wrong.stderr + newer.stderr,
    ).not.toContain(password);
  });
});
