import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { cellcastAsync, CLI, describeWithTool } from './support/cli';
import { redis, SentinelServer, until } from './support/server';
import { Command, worker, PAPER_SWEEP, PAPER_COSTS } from './support/sweep-workers';

describeWithTool('redis-server')('a sweep over Redis', () => {
  it.concurrent(
    'gives the CSV of threads, though a worker is killed midway',
    async () => {
      const { url } = await redis();
      const [first, second] = await Promise.all([worker(url, 'first'), worker(url, 'second')]);
      const args = [
        'sweep',
        '--vary',
        'delivery.scheme=hmsc,pooled',
        '--mode',
        'simulate',
        '--seeds',
        '3',
        '--set',
        'run.duration=3h',
        '--csv',
        '-',
      ];
      const remote = cellcastAsync([...args, '--redis', url]);
      await until(() => first.count('Began') > first.count('Finished'));
      await first.stop('SIGKILL');
      const [{ status, stdout }, local] = await Promise.all([
        remote,
        cellcastAsync([...args, '--threads', '1']),
      ]);
      expect([status, stdout]).toEqual([0, local.stdout]);
      expect(stdout.trim().split('\n')).toHaveLength(3);
      await until(() => first.count('Finished') + second.count('Finished') === 6);
      expect(await second.stop()).toBe(0);
    },
    120_000,
  );

  it.concurrent('finds its Redis through Sentinels, and goes on after a failover', async () => {
    const [first, second] = await Promise.all([redis(), redis()]);
    await second.follow(first);
    const sentinel = await new SentinelServer().start(first);
    const url = `redis+sentinel://127.0.0.1:${sentinel.port}/main/2`;
    const only = await worker(url, 'only');
    await until(async () => String(await sentinel.call('replicas', 'main')).includes('slave'));
    await first.crash();
    await until(() => sentinel.stdout.includes('+switch-master'));
    const { status, stdout } = await cellcastAsync([...PAPER_SWEEP, '--redis', url]);
    expect([status, stdout]).toEqual([0, expect.stringMatching(PAPER_COSTS)]);
    await until(() => only.count('Finished') === 2);
  });

  it.concurrent('has a worker go on whose queue lost its first connection', async () => {
    const store = await redis();
    let connections = 0;
    const gateway = createServer((client) => {
      if (++connections === 2) return void client.destroy();
      const inner = connect(store.port, '127.0.0.1');
      for (const socket of [client, inner]) socket.on('error', () => socket.destroy());
      client.pipe(inner).pipe(client);
    });
    await once(gateway.listen(0, '127.0.0.1').unref(), 'listening');
    const only = await worker(`redis://127.0.0.1:${gateway.address().port}`, 'only');
    Command.background([...PAPER_SWEEP, '--redis', store.url]);
    await until(() => only.count('Finished') === 2, 30_000);
    expect(connections).toBeGreaterThan(2);
    await only.stop();
    gateway.close();
  });

  it.concurrent(
    'names a worker that has too little memory, and runs the point on a larger one',
    async () => {
      const { url } = await redis();
      const args = [
        'sweep',
        '--vary',
        'catalog.videos=65000',
        '--set',
        'delivery.scheme=uni',
        '--redis',
        url,
      ];
      const small = await worker(url, 'small', CLI, { NODE_OPTIONS: '--max-old-space-size=48' });
      const refused = await cellcastAsync(args);
      expect([refused.status, refused.stderr]).toEqual([
        2,
        expect.stringMatching(/65,000 videos.*on the worker small/),
      ]);
      await small.stop();
      await worker(url, 'large');
      expect((await cellcastAsync(args)).status).toBe(0);
    },
  );
});
