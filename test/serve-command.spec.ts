import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';

import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { open } from 'lmdb';
import { startController } from './support/built-controller';
import { cellcast, cellcastJson, scratchFolder, sets } from './support/cli';
import { listen, serve, until } from './support/server';

const scratch = scratchFolder();

function expectRefusal(args: string[], message: RegExp) {
  const { status, stdout, stderr } = cellcast(['serve', '--port', '0', ...args]);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  expect(stderr.trim().split('\n')).toHaveLength(1);
}

describe('cellcast serve', () => {
  it('runs a demo that has a past and moves, and leaves nothing behind even if killed', async () => {
    const temporary = scratch.path('tmp');
    mkdirSync(temporary);
    const demo = await serve(['--demo'], { env: { TMPDIR: temporary } });
    await until(() => /This is a demo.*\nNothing is kept/.test(demo.process.stdout));
    const { body } = await demo.get('/v1/status');
    expect(body).toMatchObject({ demo: true, speed: 30, store: 'embedded' });
    const { points } = (await demo.get('/v1/areas/default/history?since=3600')).body;
    expect(points.at(-1).at).toBeGreaterThanOrEqual(4 * 3600);
    const mean =
      points.reduce((total: number, { cost }: { cost: number }) => total + cost, 0) / points.length;
    // Three hours are only three video lengths, so the mean is still some percent from the plan's.
    expect(Math.abs(mean / body.areas[0].predictedCost - 1)).toBeLessThan(0.1);
    await until(
      async () => (await demo.metric('cellcast_requests_total')) > body.areas[0].requests,
    );

    const preview = (
      await demo.post('/v1/areas/default/plan/preview', { delivery: { scheme: 'pooled' } })
    ).body;
    expect(preview).toMatchObject({ cost: null, simulated: true });
    expect(preview.predictedCost).toBeGreaterThan(0.9 * preview.lowerBound);
    expect(preview.predictedCost).toBeLessThan(preview.current.predictedCost);
    await demo.stop('SIGKILL');
    expect(readdirSync(temporary)).toEqual([]);
  });

  it('does not let a long preview hold up a drain', async () => {
    const server = await serve(sets({ 'demand.rate': 100_000 }));
    const preview = server.post('/v1/areas/default/plan/preview', {
      delivery: { scheme: 'pooled' },
    });
    await until(() => server.metric('cellcast_queue_depth'));
    expect(await server.stop('SIGINT')).toBe(0);
    expect((await preview).body).toMatchObject({ status: 503, code: 'unavailable' });
  });

  it('learns the demand and replans by itself, until told to stop', async () => {
    const server = await serve([
      '--json',
      '--speed',
      '600',
      ...sets({ 'delivery.replan': '1min', 'delivery.channels': 10 }),
    ]);
    expect(
      await until(() => server.process.stdout.endsWith('}\n') && JSON.parse(server.process.stdout)),
    ).toMatchObject({ url: server.url, kept: false });
    const stream = await listen(server, '?types=plan');
    await server.post('/v1/requests/batch', { requests: Array(1000).fill({ video: 'v50' }) });
    await until(
      async () => (await server.get('/v1/areas/default/plan')).body.videos[49].channels > 0,
    );
    await until(() => stream.events.length > 0);
    const { settings } = (
      await server.post('/v1/areas/default/plan', { delivery: { replan: null } })
    ).body;
    expect(settings.delivery).not.toHaveProperty('replan');
    expect((await server.get('/v1/areas/default/plan')).body.cost).toBe(
      cellcastJson(['plan', '--set', 'delivery.channels=10']).cost,
    );
    await server.stop();
  });

  it('sends a request to the area of its cell, and refuses clearly what the radio cannot carry', async () => {
    const areas = [{ cells: [{ id: 'west' }] }, { id: 'coast', cells: [{ id: 'east' }] }];
    const file = scratch.write(
      'radio.json',
      JSON.stringify({ areas, radio: {}, delivery: { scheme: 'uni' } }),
    );
    const server = await serve([file]);
    const view = { video: 'v1', cell: 'east', sinrDb: 25 };
    const { results } = (
      await server.post('/v1/requests/batch', { requests: Array(200).fill(view) })
    ).body;
    expect(results[0]).toMatchObject({ status: 201, area: 'coast' });
    expect(results[199]).toMatchObject({ status: 503, code: 'cell-full', blocked: true });
    const faint = await server.post('/v1/requests', { ...view, cell: 'west', sinrDb: -20 });
    expect(faint.body).toMatchObject({ status: 422, code: 'no-coverage', blocked: true });
    const admitted = results.filter(({ status }: { status: number }) => status === 201).length;
    expect(await server.metric('cellcast_cell_blocked_requests_total', 'cell="east"')).toBe(
      200 - admitted,
    );
    expect(
      await server.metric('cellcast_cell_unicast_airtime_ratio', 'cell="east"'),
    ).toBeGreaterThan(0.3);
    await server.stop();
  });

  it('refuses a taken port that was asked for, and moves from one that was not', async () => {
    const holder = createServer().listen(0, '127.0.0.1');
    await once(holder, 'listening');
    const { port } = holder.address() as AddressInfo;
    expectRefusal(['--port', String(port)], /another program has the port/);

    const started = await startController({ config: { port, anyPort: true } });
    const ready = await started.api.isReady();
    await started.stop();
    holder.close();
    expect([ready, started.port === port]).toEqual([true, false]);
  });

  it('keeps a second process out of a directory, and refuses data of a newer format', async () => {
    const data = scratch.path('data');
    expectRefusal(
      ['--data', data, ...sets({ 'faults.0.at': 1, 'faults.0.cell': 'nope' })],
      /no cell "nope"/,
    );
    const server = await serve(['--data', data]);
    expectRefusal(['--data', data], new RegExp(`in use by process ${server.process.pid}`));
    expect((await server.post('/v1/requests', { video: 'v1' })).status).toBe(201);
    await server.stop();

    const store = open({ path: join(data, 'cellcast.mdb'), encoding: 'string' });
    await store.put('format', '5');
    await store.close();
    expectRefusal(['--data', data], /format version 5, and this release reads up to version 4/);
  });

  it('refuses a directory that is a file, and a store that is something else', () => {
    expectRefusal(['--data', scratch.write('file', '')], /cannot keep data in/);
    mkdirSync(scratch.path('other'));
    scratch.write('other/cellcast.mdb', 'time,video\n'.repeat(1000));
    expectRefusal(['--data', scratch.path('other')], /is damaged or is not a Cellcast store/);
  });
});
