import { spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { existsSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CLI, describeWithTool, sets } from './support/cli';
import { digestsIn, encodeTitle, framesOf, receive } from './support/media';
import { freePort, redis, serve, until } from './support/server';
import { scratch, FLUTE, POPULAR, playlist, PLAIN } from './support/live-title';

const viewersOf = async (server) => (await server.get('/v1/areas/default')).body.viewers;
const totalOf = (results, key: string) => results.reduce((total, result) => total + result[key], 0);

describeWithTool('ffmpeg')('a title made by ffmpeg', () => {
  let manifest: string;
  beforeAll(() => void (manifest = encodeTitle(scratch.path('title'), 12)));

  it.each([
    ['hmsc', {}],
    ['pooled', {}],
    [
      'airtime',
      { radio: '{bandwidth: 20MHz, mcs: 9, sinr: {mean: 12, deviation: 0}}', 'delivery.ahead': 0 },
    ],
  ])(
    'reaches viewers who join at different moments under %s, with and without loss',
    async (scheme, more) => {
      const server = await serve([
        ...FLUTE,
        '--speed',
        '2',
        ...sets({ ...POPULAR, ...more, 'catalog.manifest': manifest, 'delivery.scheme': scheme }),
      ]);
      const viewers = [];
      for (const [i, loss] of ['0', '5%', '0', '5%'].entries()) {
        viewers.push(
          receive(server.url, [
            '--out',
            scratch.path(`${scheme}-${i}`),
            '--loss',
            loss,
            '--seed',
            `${i}`,
            ...(i === 3 ? ['--port', '0'] : []),
          ]),
        );
        await until(async () => (await server.metric('cellcast_requests_total')) > i);
      }
      const [url] = await until(() => /http\S+\.mpd/.exec(viewers[3].run.stderr));
      const [played, asHls] = await Promise.all([
        framesOf(url),
        framesOf(url.replace('manifest.mpd', 'master.m3u8')),
      ]);
      await until(
        () =>
          readdirSync(scratch.path(`${scheme}-3`)).length === readdirSync(dirname(manifest)).length,
      );
      viewers[3].run.signal('SIGINT');
      const results = await Promise.all(viewers.map(({ ended }) => ended));

      expect(played).toHaveLength(12 * 25);
      expect([played, asHls]).toEqual(Array(2).fill(await framesOf(manifest)));
      results.forEach((result, i) => {
        expect(result).toMatchObject({ status: 0, complete: true, stalls: 0, spoiltFiles: 0 });
        expect(digestsIn(scratch.path(`${scheme}-${i}`))).toEqual(digestsIn(dirname(manifest)));
      });
      expect(totalOf(results, 'multicastBytes')).toBeGreaterThan(totalOf(results, 'unicastBytes'));
      expect(totalOf([results[1], results[3]], 'repairBytes')).toBeGreaterThan(0);
      expect(await viewersOf(server)).toBe(0);
      await server.stop();
    },
  );
});

describe('a viewer', () => {
  it.concurrent.each([
    ['from its store', () => ['--data', scratch.path('data')]],
    ['with nothing kept', () => []],
  ])('finishes whole when the controller is killed and starts again %s', async (name, store) => {
    const flags = [
      ...PLAIN,
      ...FLUTE,
      ...store(),
      '--speed',
      '1.5',
      '--port',
      `${await freePort()}`,
    ];
    const first = await serve(flags, { env: { TMPDIR: scratch.folder } });
    const out = scratch.path(name);
    const { ended } = receive(first.url, ['--out', out]);
    await until(() => existsSync(`${out}/s0.ts`));
    await first.stop('SIGKILL');
    expect(readdirSync(out).length).toBeLessThan(12);
    const second = await serve(flags);
    expect(await ended).toMatchObject({ status: 0, complete: true });
    expect(digestsIn(out)).toEqual(digestsIn(dirname(playlist)));
    await second.stop();
  });
});

describeWithTool('redis-server')('with two workers', () => {
  it('the owner alone sends, what the meters count, and the other goes on when it dies', async () => {
    const port = 12_000 + 10 * (process.pid % 250);
    const socket = createSocket({ type: 'udp4', recvBufferSize: 2 ** 22 }).bind(port, '127.0.0.1');
    const bySender = new Map<number, number>();
    socket.on('message', (packet, from) => {
      if (packet.readUInt16BE(10) > 0)
        bySender.set(from.port, (bySender.get(from.port) ?? 0) + packet.length - 16);
    });
    const flags = [
      '--redis',
      (await redis()).url,
      '--flute',
      `127.0.0.1:${port}`,
      '--speed',
      '4',
      ...sets({
        'catalog.videos': 1,
        'catalog.manifest': playlist,
        'demand.rate': 9,
        'delivery.scheme': 'pooled',
        'delivery.channels': 1,
      }),
    ];
    const owner = await serve([...flags, '--role', 'worker']);
    const other = await serve(flags);
    const view = () =>
      other.post('/v1/requests/batch', { requests: Array(3).fill({ video: 'v1' }) });
    await view();
    await until(async () => (await viewersOf(other)) === 0);
    await sleep(1500);

    const metered = await owner.metric('cellcast_delivered_bytes_total', 'multicast');
    const skipped = 1400 * (await owner.metric('cellcast_flute_packets_total', 'skipped'));
    const [heard] = bySender.values();
    expect([bySender.size, await other.metric('cellcast_flute_packets_total')]).toEqual([1, 0]);
    expect(heard).toBe(await owner.metric('cellcast_flute_bytes_total', 'media'));
    expect(Math.abs((heard + skipped) / metered - 1)).toBeLessThan(0.01);

    await owner.stop('SIGKILL');
    await until(async () => (await view()).body.results?.[0].status === 201);
    await until(() => bySender.size === 2);
    socket.close();
    await other.stop();
  });
});

const hasNamespaces = spawnSync('unshare', ['-rn', 'ip', 'link', 'set', 'lo', 'up']).status === 0;

(hasNamespaces ? describe : describe.skip)('in a network namespace that has only loopback', () => {
  it('two viewers join the same multicast groups', () => {
    const script = `
      ip link set lo up
      node=$1 cli=$2; shift 2
      timeout 60 "$node" "$cli" serve --port 8080 --flute 239.255.1.0:40000 --flute-ttl 0 --speed 3 "$@" >log 2>&1 & server=$!
      until grep -q 'is listening' log; do kill -0 $server || exit 1; sleep 0.1; done
      view() { timeout 50 "$node" "$cli" receive http://127.0.0.1:8080 v1 --json --delay 1s --out $1 >$1.json; }
      view one & one=$!
      view two; wait $one; kill $server; wait $server
      echo "[$(cat one.json), $(cat two.json)]"`;
    const { stdout } = spawnSync(
      'unshare',
      ['-rn', 'sh', '-c', script, 'sh', process.execPath, CLI, ...PLAIN],
      { cwd: scratch.folder, encoding: 'utf8' },
    );
    for (const { complete, multicastBytes, unicastBytes, repairBytes } of JSON.parse(stdout))
      expect([complete, multicastBytes > unicastBytes + repairBytes]).toEqual([true, true]);
    expect(digestsIn(scratch.path('two'))).toEqual(digestsIn(dirname(playlist)));
  });
});
