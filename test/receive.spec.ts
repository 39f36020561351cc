import { spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getPriority, setPriority } from 'node:os';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fdtPacket, fdtXml, FileCoding, writeHeader } from '@cellcast/flute';
import { CLI, describeWithTool, scratchFolder, sets } from './support/cli';
import { digestsIn, encodeTitle, framesOf, md5, receive, writePlaylist } from './support/media';
import { freePort, redis, serve, until } from './support/server';

const scratch = scratchFolder();

// Packets that wait for the processor come too late, so these processes go before other test files', where that is allowed.
if (process.getuid?.() === 0) {
  const usual = getPriority();
  // A container may refuse, and then `renice` changes nothing.
  beforeAll(() => void spawnSync('renice', ['-10', '-p', String(process.pid)]));
  afterAll(() => setPriority(usual));
}

const FLUTE = ['--flute', '127.0.0.1:0'];
const POPULAR = {
  'catalog.videos': 1,
  'demand.rate': 2,
  'delivery.channels': 6,
  'delivery.segment': 1,
};
const playlist = writePlaylist(
  scratch.path('plain'),
  Array.from({ length: 12 }, (_, k) => 30_000 + 4001 * (k % 5)),
  1,
);
const PLAIN = sets({ ...POPULAR, 'catalog.manifest': playlist });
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

  it('has a stand-in, the running clock, whose every frame decodes and differs', async () => {
    const server = await serve([
      ...FLUTE,
      '--speed',
      '20',
      ...sets({
        ...POPULAR,
        'catalog.length': 9.3,
        'catalog.ladder': '[30k, 400k]',
        'delivery.segment': 4,
      }),
    ]);
    const results = await Promise.all(
      [1, 2].map(
        (quality) =>
          receive(server.url, [
            '--out',
            scratch.path(`clock-${quality}`),
            '--quality',
            `${quality}`,
          ]).ended,
      ),
    );
    expect(results.map(({ complete, quality }) => [complete, quality])).toEqual([
      [true, 1],
      [true, 2],
    ]);
    const frames = await framesOf(scratch.path('clock-2/manifest.mpd'));
    expect([frames.length, new Set(frames).size]).toEqual([93, 93]);
    expect(await framesOf(scratch.path('clock-2/master.m3u8'))).toEqual(frames);
    // The slow one has room for fewer frames, and shows the same times.
    expect(frames).toEqual(
      expect.arrayContaining((await framesOf(scratch.path('clock-1/master.m3u8'))).slice(0, 10)),
    );
    await server.stop();
  });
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

  it('follows the loss of its channels, and takes no forged file', async () => {
    const server = await serve([...PLAIN, ...FLUTE, '--speed', '2']);
    const { ended } = receive(server.url, ['--out', scratch.path('forged/out')]);
    const channels = await until(async () => {
      const { items } = (await server.get('/v1/areas/default/channels')).body;
      return items.length > 0 && items;
    });
    await server.post('/v1/areas/default/faults', { channels: 1 });
    const socket = createSocket('udp4');
    const length = 30_000 + 4001 * (11 % 5);
    const forged = Buffer.alloc(length, 1);
    for (let round = 0; round < 10; round++, await sleep(60)) {
      const { port, tsi } = channels[round % channels.length];
      for (const [toi, location] of [
        [60_001, 'v1/s11.ts'],
        [60_002, '../escape.ts'],
        [60_003, `${scratch.folder}/escape.ts`],
      ] as const) {
        socket.send(
          fdtPacket(
            tsi,
            toi,
            fdtXml({ toi, location }, new FileCoding(length, 0), md5(forged), 0),
            8192,
          ),
          port,
          '127.0.0.1',
        );
        for (let esi = 0; esi * 1400 < length; esi++) {
          const header = Buffer.alloc(16);
          writeHeader(header, { tsi, toi, codepoint: 0, block: 0, esi });
          socket.send([header, forged.subarray(esi * 1400, (esi + 1) * 1400)], port, '127.0.0.1');
        }
      }
      socket.send('no packet at all', port, '127.0.0.1');
    }
    const result = await ended;
    socket.close();
    expect(result).toMatchObject({ status: 0, complete: true, spoiltFiles: 1, stalls: 0 });
    expect(result.rejectedPackets).toBeGreaterThan(0);
    expect(result.unicastBytes).toBeGreaterThan(100_000);
    expect(digestsIn(scratch.path('forged/out'))).toEqual(digestsIn(dirname(playlist)));
    expect([readdirSync(scratch.path('forged')), existsSync(scratch.path('escape.ts'))]).toEqual([
      ['out'],
      false,
    ]);
    await server.stop();
  });

  it.concurrent(
    'needs next to no repair under RaptorQ, and leaves when it is stopped',
    async () => {
      const token = 'operator-token-for-this-test';
      const env = { CELLCAST_TOKEN: token };
      const large = writePlaylist(scratch.path('large'), Array(8).fill(200_000), 1);
      const coded = sets({
        ...POPULAR,
        'catalog.manifest': large,
        flute: '{fec: raptorq, redundancy: 20%}',
      });
      const server = await serve([...coded, ...FLUTE, '--speed', '2'], {
        env: { CELLCAST_OPERATOR_TOKEN: token },
      });
      const status = async () =>
        (await server.get('/v1/areas/default', { authorization: `Bearer ${token}` })).body;
      expect(await receive(server.url).ended).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('CELLCAST_TOKEN'),
      });

      const result = await receive(server.url, ['--loss', '5%'], 'v1', env).ended;
      expect(result).toMatchObject({ complete: true, spoiltFiles: 0 });
      expect(result.repairBytes).toBeLessThan(0.5 * 1400 * result.lostPackets);

      const { run, ended } = receive(server.url, ['--out', scratch.path('part')], 'v1', env);
      await until(async () => (await status()).viewers === 1);
      run.signal('SIGTERM');
      expect(await ended).toMatchObject({ status: 1, complete: false });
      expect((await status()).viewers).toBe(0);
      await server.stop();
    },
  );

  it('says why it cannot begin, and writes no path that a server gives outside its folder', async () => {
    const silent = await serve(PLAIN);
    expect(await receive(silent.url).ended).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--flute'),
    });
    const { streams, flute } = (await silent.post('/v1/requests', { video: 'v1' })).body;
    expect([flute, streams[0].multicast[0].port]).toEqual([undefined, undefined]);
    await silent.stop();
    expect(await receive(silent.url).ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('ECONNREFUSED'),
    });

    const index = {
      video: 'v1',
      quality: 1,
      length: 1,
      manifest: 'a.mpd',
      documents: [{ path: '../a.mpd', extra: false }],
      tracks: [{ level: 1, segmentSeconds: 1, segments: [[]] }],
    };
    const mock = createServer((_, response) => response.end(JSON.stringify(index))).listen(
      0,
      '127.0.0.1',
    );
    await once(mock, 'listening');
    const url = `http://127.0.0.1:${(mock.address() as AddressInfo).port}`;
    const result = await receive(url, ['--out', scratch.path('misled')]).ended;
    mock.close();
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('leads out of') });
    expect(existsSync(scratch.path('a.mpd'))).toBe(false);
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
