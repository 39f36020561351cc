import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { Child, freePort } from '../bench/support/servers';
import { cellcastAsync, CLI, describeWithTool, ROOT, scratchFolder } from './support/cli';
import { redis, SentinelServer, until } from './support/server';

const scratch = scratchFolder();

class Command extends Child {
  static async start(args: string[], ready: RegExp, cli = CLI, env = {}) {
    const command = new Command();
    await command.launch(process.execPath, [cli, ...args], ready, {
      TMPDIR: scratch.folder,
      ...env,
    });
    return command;
  }

  static background(args: string[]) {
    const command = new Command();
    // It prints nothing until it ends.
    command.launch(process.execPath, [CLI, ...args], /$^/).catch(() => undefined);
    return command;
  }

  count(what: string) {
    return this.stdout.split(what).length - 1;
  }
}

const worker = (url: string, name: string, cli?: string, env?: object) =>
  Command.start(
    ['sweep-worker', '--redis', url, '--threads', '1', '--name', name],
    /is ready/,
    cli,
    env,
  );

const PAPER_SWEEP = ['sweep', '--vary', 'cache.size=0%,10%'];
const PAPER_COSTS = /264\.79[^]*162\.04/;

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

  it.concurrent(
    'ships its files, and goes on from the finished points after an interruption',
    async () => {
      const { url } = await redis();
      const folder = scratch.path('inputs');
      mkdirSync(join(folder, 'a'), { recursive: true });
      const write = (name: string, content: string) => (
        writeFileSync(join(folder, name), content),
        join(folder, name)
      );
      write('a/1.ts', 'x'.repeat(500_000));
      write('a/list.m3u8', '#EXTM3U\n#EXTINF:4,\n1.ts\n#EXT-X-ENDLIST\n');
      const args = [
        'sweep',
        '--set',
        `catalog.file=${write('titles.csv', 'video,manifest\na,a/list.m3u8')}`,
        '--set',
        `demand.trace=${write('log.csv', 'ts,video\n0,a\n9,a')}`,
        '--csv',
        '-',
      ];
      const schemes = (list: string) => [...args, '--vary', `delivery.scheme=${list}`];
      const local = await cellcastAsync(schemes('uni,hmsc,pooled'));

      // The files are gone by the time a worker joins, and so is the sweep.
      const interrupted = Command.background([...schemes('uni,hmsc'), '--redis', url]);
      await until(() => interrupted.stderr.includes('no worker is there'));
      const client = new Redis(url);
      await until(
        async () => (await client.keys('cellcast-sweep:tasks-*:' + '?'.repeat(64))).length === 2,
      ).finally(() => client.disconnect());
      await interrupted.stop('SIGKILL');
      renameSync(folder, `${folder}-away`);
      const only = await worker(url, 'only');
      await until(() => only.count('Finished') === 2, 30_000);
      renameSync(`${folder}-away`, folder);

      const resumed = await cellcastAsync([...schemes('uni,hmsc,pooled'), '--redis', url]);
      expect([resumed.status, resumed.stdout]).toEqual([0, local.stdout]);
      expect(resumed.stderr).toContain(`${folder}/log.csv: read "ts" as time`);
      expect(resumed.stderr).toContain('took 2 runs that Redis had finished');
      expect(only.count('Began')).toBe(3);

      const refused = await cellcastAsync([
        ...schemes('uni'),
        '--set',
        'demand.columns.video=none',
        '--redis',
        url,
      ]);
      expect([refused.status, refused.stderr]).toEqual([
        2,
        expect.stringContaining(`${folder}/log.csv has no column "none"`),
      ]);
    },
    120_000,
  );

  it.concurrent(
    'refuses a worker of another version, by name',
    async () => {
      const { url } = await redis();
      const other = scratch.path('other');
      for (const part of ['apps/cli', 'apps/controller/src/core', 'libs'])
        cpSync(join(ROOT, 'dist', part), join(other, 'dist', part), { recursive: true });
      symlinkSync(join(ROOT, 'node_modules'), join(other, 'node_modules'));
      writeFileSync(
        join(other, 'package.json'),
        readFileSync(join(ROOT, 'package.json'), 'utf8').replace(
          /"version": ".*?"/,
          '"version": "9.9.9"',
        ),
      );
      const stranger = await worker(url, 'stranger', CLI.replace(ROOT, other));
      const sweep = Command.background([
        'sweep',
        '--vary',
        'delivery.channels=1,2',
        '--redis',
        url,
      ]);
      await until(
        () => /worker stranger is refused: it runs version 9\.9\.9/.test(sweep.stderr),
        30_000,
      );
      await until(() => stranger.stderr.includes('refuses this worker'));
      expect(stranger.count('Began')).toBe(0);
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

  it.concurrent('says so where there is no Redis', async () => {
    const url = `redis://:secret@127.0.0.1:${await freePort()}`;
    const { status, stderr } = await cellcastAsync(['sweep', '--vary', 'seed=1,2', '--redis', url]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^cellcast: cannot use Redis at 127[^@]*ECONNREFUSED/),
    ]);
  });
});
