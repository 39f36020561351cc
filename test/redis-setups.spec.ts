import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cellcastAsync, describeWithTool, ROOT, scratchFolder } from './support/cli';
import { Crowd } from './support/crowd';
import { logs, saysWhy, servesAgain, view } from './support/outage';
import { freePort, listen, redis, SentinelServer, serve, until } from './support/server';

const scratch = scratchFolder();

/** `backup` connects as `serve` does, and starts in a third of the time. */
async function expectExit2(
  url: string,
  message: RegExp,
  command = ['backup', scratch.path('never.gz')],
) {
  const { status, stderr } = await cellcastAsync([...command, '--redis', url]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr.trim().split('\n')).toHaveLength(1);
  expect(stderr).not.toContain('secret');
}

describeWithTool('redis-server')('Redis as operators run it', () => {
  it.concurrent('ends with exit code 2 on a URL that can never work', async () => {
    const busPort = ['--cluster-port', String(await freePort())];
    const [cluster, plain] = await Promise.all([
      redis(['--cluster-enabled', 'yes', ...busPort]),
      redis(),
    ]);
    await expectExit2(cluster.url, /is a Redis Cluster/, ['serve', '--port', '0']);
    await expectExit2(`${cluster.url}/1`, /is a Redis Cluster/);
    await expectExit2(`${plain.url}/99`, /refused the user, password or database number/);
    await expectExit2(plain.url.replace('//', '//:100%secret@'), /write it as %25/, [
      'serve',
      '--port',
      '0',
    ]);
    await expectExit2(`redis+sentinel://127.0.0.1:${plain.port}/main`, /names no Sentinel/);
  });

  it.concurrent(
    'needs no more than the documented ACL, and names a right that is missing',
    async () => {
      const manual = readFileSync(join(ROOT, 'docs/redis.md'), 'utf8');
      const [, block] = /^ACL SETUSER cellcast on >PASSWORD ([^`]*)/m.exec(manual);
      const rules = block.trim().split(/\s+/);
      const store = await redis();
      const grant = (...more: string[]) => store.call('acl', 'setuser', 'cellcast', ...more);
      await grant('on', '>secret', ...rules);
      const flags = ['--redis', store.url.replace('//', '//cellcast:secret@')];
      const start = (role: string) => serve([...flags, '--role', role]);
      const [api, killed] = await Promise.all([start('api'), start('worker')]);
      await logs(api, /cannot check that .* keeps acknowledged requests/);
      await until(() => api.isReady());

      const stream = await listen(api);
      await api.post('/v1/areas', { id: 'b' });
      await until(() => stream.ofType('area').length > 0);
      const crowd = new Crowd(() => api, ['default', 'b'], true);
      const file = scratch.path('acl.gz');
      expect((await cellcastAsync(['backup', file, ...flags])).status).toBe(0);
      const worker = await start('worker');
      await until(async () => (await worker.metric('cellcast_areas_owned')) === 1);
      await killed.stop('SIGKILL');
      await crowd.stop();
      await crowd.expectNoneLostOrDoubled();
      expect((await api.call('DELETE', '/v1/areas/b')).status).toBe(204);
      await until(async () => (await store.call('keys', 'cellcast:area:2:*')).length === 0);
      expect((await cellcastAsync(['restore', file, '--replace', ...flags])).status).toBe(0);
      await servesAgain(api, 'b');
      const denied = (await store.call('acl', 'log', '100')).map(
        (one) => one[one.indexOf('object') + 1],
      );
      expect(denied.filter((command) => !/^config/.test(command))).toEqual([]);

      // Only BullMQ's script for a new job calls this one, so no heartbeat would miss it.
      await grant('-incr');
      await view(api);
      await saysWhy(api, /lacks a right in its ACL/);
      await logs(api, /it needs \+incr"/);
      await grant('+incr', '-info');
      await logs(api, /no permissions to run the 'info'/);
      await grant('+info');
      await servesAgain(api);
      await Promise.all([api.stop(), worker.stop()]);
    },
  );

  it.concurrent('follows its Sentinels through a planned failover and a crash', async () => {
    const [first, second, third] = await Promise.all([redis(), redis(), redis()]);
    await second.follow(first);
    await third.call('config', 'set', 'replica-priority', '200');
    await third.follow(first);
    const sentinel = await new SentinelServer().start(first);
    const place = `127.0.0.1:${sentinel.port}`;
    await expectExit2(`redis://${place}`, /is a Sentinel; write the URL as redis\+sentinel/);
    const misnamed = await serve(['--redis', `redis+sentinel://${place}/other`]);
    await saysWhy(misnamed, /know no primary/);
    await misnamed.stop();

    const url = `redis+sentinel://127.0.0.1:${await freePort()},${place}/main/2`;
    const server = await serve(['--redis', url]);
    const viewers = [await servesAgain(server)];
    await until(() => sentinel.call('failover', 'main').catch(() => false));
    // The old primary still takes writes, so only the Sentinel can tell.
    await logs(server, /Redis has a new primary/);
    viewers.push(await servesAgain(server));
    expect(await second.says('role:master')).toBe(true);

    await until(() => sentinel.stdout.includes('+switch-master'));
    await until(() => third.says(`master_port:${second.port}`, 'master_link_status:up'));
    await Promise.all([first.crash(), second.crash()]);
    await until(() => third.says('role:master'));
    await servesAgain(server);
    for (const { id } of viewers) expect((await server.get(`/v1/requests/${id}`)).status).toBe(200);

    await sentinel.stop('SIGKILL');
    expect((await view(server)).status).toBe(201);
    await server.stop();
  });

  it.concurrent(
    'gives its Sentinels a password, and lets each name the primary its own way',
    async () => {
      const store = await redis();
      const settings = [
        'requirepass secret',
        'sentinel resolve-hostnames yes',
        'sentinel announce-hostnames yes',
      ];
      const sentinels = await Promise.all(
        ['127.0.0.1', 'localhost'].map((host) => new SentinelServer().start(store, settings, host)),
      );
      const url = `redis+sentinel://${sentinels.map(({ port }) => `127.0.0.1:${port}`)}/main`;
      await expectExit2(url, /Sentinels refused the password/);
      const server = await serve(['--redis', `${url}?sentinelPassword=secret`]);
      expect((await view(server)).status).toBe(201);
      await server.stop();
    },
  );
});
