import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cellcastAsync, describeWithTool, launch, ROOT, scratchFolder } from './support/cli';
import { redis, serve, until } from './support/server';

const scratch = scratchFolder();
const PATCHING = join(ROOT, 'examples/plugins/patching.js');
const SMALL = ['--set', 'catalog.videos=3', '--set', 'run.duration=3h'];
const USES_IT = ['--set', 'delivery.scheme=patching'];
const TAKES_IT_UP = { delivery: { scheme: 'patching' } };
const MISSING =
  /delivery.scheme: \\?"patching\\?" comes from the plugin \\?"patching.js\\?", which is not loaded/;

async function json(...args: string[]) {
  const { status, stdout, stderr } = await cellcastAsync([...args, '--json']);
  expect({ status, stderr }).toMatchObject({ status: 0 });
  return JSON.parse(stdout);
}

describe('a controller with a plugin', () => {
  it('serves by it across a kill, and says which plugin its store needs', async () => {
    const store = ['--data', scratch.path('begun')];
    const first = await serve([...store, '--plugin', PATCHING, ...USES_IT]);
    await first.post('/v1/requests', { video: 'v1' });
    const { id, streams } = (await first.post('/v1/requests', { video: 'v1' })).body;
    expect(streams).toMatchObject([{ scheme: 'PATCHING', multicast: [{ channel: 0, to: 3600 }] }]);
    expect((await first.get('/v1/status')).body.schemes).toContain('patching');
    await first.process.stop('SIGKILL');

    const refused = await cellcastAsync(['serve', '--port', '0', ...store]);
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(MISSING) });
    const second = await serve([...store, '--plugin', PATCHING]);
    expect((await second.get(`/v1/requests/${id}`)).body.streams[0].multicast).toEqual(
      streams[0].multicast,
    );
  });

  it('says so for an area that took it up later, and loses nothing', async () => {
    const store = ['--data', scratch.path('later')];
    const first = await serve([...store, '--plugin', PATCHING]);
    expect((await first.post('/v1/areas/default/plan', TAKES_IT_UP)).status).toBe(200);
    const { id } = (await first.post('/v1/requests', { video: 'v1' })).body;
    await first.process.stop();

    const refused = await cellcastAsync(['serve', '--port', '0', ...store]);
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(MISSING) });
    const second = await serve([...store, '--plugin', PATCHING]);
    expect((await second.get(`/v1/requests/${id}`)).status).toBe(200);
  });
});

describeWithTool('redis-server')('a controller without a plugin', () => {
  it('names it for an area that it takes over', async () => {
    const store = ['--redis', (await redis()).url];
    const first = await serve([...store, '--plugin', PATCHING]);
    expect((await first.post('/v1/areas/default/plan', TAKES_IT_UP)).status).toBe(200);
    const without = await serve(store);
    await first.process.stop();

    await until(() => /cannot be opened/.test(without.process.stderr));
    const { status, body } = await without.post('/v1/requests', { video: 'v1' });
    expect([status, body.detail]).toEqual([503, expect.stringMatching(MISSING)]);
    expect(body.detail).not.toMatch(/damaged|backup/);
  });
});

describeWithTool('redis-server')('a sweep worker', () => {
  it('says which plugin it lacks or has in another version, and runs the one that it has', async () => {
    const { url } = await redis();
    const sweep = [
      'sweep',
      '--plugin',
      PATCHING,
      ...SMALL,
      '--vary',
      'delivery.scheme=patching',
      '--csv',
      '-',
    ];
    const withWorker = async (...flags: string[]) => {
      const worker = launch(['sweep-worker', '--redis', url, '--threads', '1', ...flags], {
        fresh: true,
      });
      try {
        await until(() => /is ready/.test(worker.stdout));
        return await cellcastAsync([...sweep, '--redis', url]);
      } finally {
        await worker.stop();
      }
    };
    const edited = scratch.write('patching.js', `${readFileSync(PATCHING)}// Edited.`);
    expect(await withWorker()).toMatchObject({ status: 2, stderr: expect.stringMatching(MISSING) });
    expect((await withWorker('--plugin', edited)).stderr).toMatch(
      /"patching.js" is not the sweep's/,
    );
    const copy = scratch.write('copy.js', readFileSync(PATCHING, 'utf8'));
    expect(await withWorker('--plugin', copy)).toMatchObject({
      status: 0,
      stdout: (await cellcastAsync(sweep)).stdout,
    });
  });

  it('makes new runs once a file that the plugin requires has changed', async () => {
    const { url } = await redis();
    const plugin = [
      '--plugin',
      scratch.write(
        'own.js',
        "module.exports = { schemes: { own: ({ streams }) => streams.map(() => require('./share')) } }; require('./share');",
      ),
    ];
    const sweep = ['sweep', ...plugin, ...SMALL, '--vary', 'delivery.scheme=own'];
    for (const loopChannels of [1, 3]) {
      const share = { layout: 'hfm', staggeredChannels: 1, loopChannels };
      scratch.write('share.js', `module.exports = ${JSON.stringify(share)};`);
      const worker = launch(['sweep-worker', '--redis', url, '--threads', '1', ...plugin]);
      const { rows } = await json(...sweep, '--redis', url).finally(() => worker.stop());
      expect(rows[0].channelsUsed).toBe(3 * (1 + loopChannels));
    }
  });
});
