import { join } from 'node:path';
import { SmallDisk } from '../bench/support/small-disk';
import { cellcastAsync, describeWithTool, scratchFolder, sets } from './support/cli';
import { Crowd } from './support/crowd';
import { describeWithDisks, logs, saysWhy, servesAgain, view, WITHIN_MS } from './support/outage';
import { redis, serve, until } from './support/server';

const scratch = scratchFolder();
const TWO_AREAS = sets({ 'areas.0.id': 'default', 'areas.1.id': 'b' });

describeWithDisks()('a full disk', () => {
  it.concurrent.each(['kept', 'temporary'])(
    'gives 503 on a %s store, which goes on with nothing lost when there is room',
    async (kind) => {
      const disk = await new SmallDisk().start(64);
      const flags = kind === 'kept' ? ['--data', join(disk.path, 'data')] : [];
      let server = await serve(flags, { env: { TMPDIR: disk.path } });
      const crowd = new Crowd(() => server, ['default'], true);
      await until(() => crowd.admitted.size > 20);
      disk.fill();
      await until(async () => !(await server.isReady()));
      await saysWhy(server, /disk is full/);
      expect((await server.get('/v1/videos')).status).toBe(200);
      if (kind === 'kept') {
        await server.stop('SIGKILL');
        server = await serve(flags);
        await until(async () => !(await server.isReady()));
        await saysWhy(server, /disk is full/);
        const backup = scratch.path('full.gz');
        expect((await cellcastAsync(['backup', backup, ...flags])).status).toBe(0);
        const other = await cellcastAsync([
          'serve',
          '--port',
          '0',
          '--data',
          join(disk.path, 'new'),
        ]);
        expect([other.status, other.stderr]).toEqual([2, expect.stringMatching(/is full/)]);
      }

      disk.makeRoom();
      const admitted = crowd.admitted.size;
      await until(() => crowd.admitted.size > admitted + 20 && server.isReady(), WITHIN_MS);
      await crowd.stop();
      await crowd.expectNoneLostOrDoubled();
      expect(
        (await server.post('/v1/videos', { id: 'new', length: 60, bitrate: 1e6 })).status,
      ).toBe(201);
      expect(await server.stop()).toBe(0);
      if (kind === 'temporary') return;
      disk.fill();
      const refused = await cellcastAsync([
        'restore',
        scratch.path('full.gz'),
        '--replace',
        ...flags,
      ]);
      expect([refused.status, refused.stderr]).toEqual([2, expect.stringMatching(/is full/)]);
    },
  );
});

describeWithTool('redis-server')('a damaged area on Redis', () => {
  it.concurrent('shows in its own status and metric, while the API stays ready', async () => {
    const store = await redis();
    const start = (role: string) => serve(['--redis', store.url, '--role', role, ...TWO_AREAS]);
    const [api, killed] = await Promise.all([start('api'), start('worker')]);
    const { id } = await servesAgain(api, 'b');
    await servesAgain(api);
    await killed.stop('SIGKILL');
    await store.call('rename', 'cellcast:area:2:snapshot', 'aside');
    const worker = await start('worker');

    await servesAgain(api);
    await logs(worker, /"area":"b".*snapshot is missing.*the other areas go on/);
    const detail = expect.stringMatching(/stored data is damaged .*snapshot is missing/);
    expect((await api.get('/v1/areas/b')).body).toMatchObject({
      status: 503,
      code: 'area-failed',
      detail,
    });
    expect((await api.get('/v1/status')).body).toMatchObject({
      areas: [{ id: 'default' }],
      unavailable: ['b'],
      failed: [{ id: 'b', detail }],
    });
    const up = (await worker.get('/metrics')).text.match(/^cellcast_area_up.*/gm);
    expect(up).toEqual(['cellcast_area_up{area="default"} 1', 'cellcast_area_up{area="b"} 0']);
    expect([await api.isReady(), await worker.isReady()]).toEqual([true, true]);

    // With no area left there is nothing to be ready for.
    await store.call('del', 'cellcast:area:1:journal');
    await store.call('set', 'cellcast:area:1:journal', 'not a stream');
    expect((await view(api)).status).toBe(503);
    await until(
      async () => /no area can be opened/.test((await api.get('/readyz')).text),
      WITHIN_MS,
    );

    const saved = await cellcastAsync(['backup', scratch.path('b.gz'), '--redis', store.url]);
    expect(saved.stdout).toMatch(/2 areas \(2 damaged\)/);
    await store.call('rename', 'aside', 'cellcast:area:2:snapshot');
    await servesAgain(api, 'b');
    expect((await api.get(`/v1/requests/${id}`)).status).toBe(200);

    // An area that opens, and then fails on every write.
    await store.call('xadd', 'cellcast:area:2:journal', '999-0', 'entry', '');
    await store.call('xdel', 'cellcast:area:2:journal', '999-0');
    await until(async () => (await view(api, 'b')).body.code === 'area-failed', WITHIN_MS);
    await until(async () => !(await api.isReady()), WITHIN_MS);
    expect(await Promise.all([api.stop(), worker.stop()])).toEqual([0, 0]);
  });

  it.concurrent('is not taken for a new or an older one when Redis has lost a key', async () => {
    const store = await redis();
    const flags = ['--redis', store.url, ...TWO_AREAS, '--set', 'areas.2.id=c', '--lease', '1s'];
    const first = await serve(flags);
    await view(first, 'c');
    await first.stop('SIGKILL');
    await store.call('del', 'cellcast:area:2:snapshot', 'cellcast:area:3:journal');
    const second = await serve(flags);
    expect((await second.get('/v1/status')).body.failed).toEqual([
      { id: 'b', detail: expect.stringMatching(/its snapshot is missing/) },
      { id: 'c', detail: expect.stringMatching(/its journal ends at entry 0 of 1/) },
    ]);
    await second.stop();
    await store.call('del', 'cellcast:directory');
    await expect(serve(flags)).rejects.toThrow(
      /ended with 2: .*the catalogue in Redis .* is missing/,
    );
  });
});
