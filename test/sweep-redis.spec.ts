import { cpSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { freePort } from '../bench/support/servers';
import { cellcastAsync, CLI, describeWithTool, ROOT } from './support/cli';
import { redis, until } from './support/server';
import { scratch, Command, worker } from './support/sweep-workers';

describeWithTool('redis-server')('a sweep over Redis', () => {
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

  it.concurrent('says so where there is no Redis', async () => {
    const url = `redis://:secret@127.0.0.1:${await freePort()}`;
    const { status, stderr } = await cellcastAsync(['sweep', '--vary', 'seed=1,2', '--redis', url]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^cellcast: cannot use Redis at 127[^@]*ECONNREFUSED/),
    ]);
  });
});
