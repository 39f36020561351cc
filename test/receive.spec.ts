import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fdtPacket, fdtXml, FileCoding, writeHeader } from '@cellcast/flute';
import { describeWithTool, sets } from './support/cli';
import { digestsIn, framesOf, md5, receive, writePlaylist } from './support/media';
import { serve, until } from './support/server';
import { scratch, FLUTE, POPULAR, playlist, PLAIN } from './support/live-title';

describeWithTool('ffmpeg')('a title made by ffmpeg', () => {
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
