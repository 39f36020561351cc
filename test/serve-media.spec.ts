import { rmSync, symlinkSync } from 'node:fs';
import { SaxesParser } from 'saxes';
import { cellcast, scratchFolder, sets } from './support/cli';
import { digestsIn, md5, writePlaylist } from './support/media';
import { serve, type Server, until } from './support/server';

const scratch = scratchFolder();
const ODD = '<a href="x">&/é';
const playlist = writePlaylist(scratch.path('title'), Array(20).fill(5000));
scratch.write('title/secret.txt', 'not a part of the title');
scratch.write('outside.ts', 'x'.repeat(5000));
const catalogue = scratch.write(
  'titles.csv',
  `video,title,rate,manifest\nv1,,1,${playlist}\n"${ODD.replaceAll('"', '""')}",--cellcast-announcement,1,${playlist}\n`,
);

describe('under --flute', () => {
  let server: Server;
  beforeAll(async () => {
    const scenario = sets({
      'catalog.file': catalogue,
      'delivery.channels': 8,
      radio: '{plmn: 901/56, mcs: 9, sinr: {deviation: 0}}',
    });
    server = await serve([...scenario, '--flute', '127.0.0.1:0', '--data', scratch.path('data')]);
  });
  const bytesOf = async (path: string, headers = {}) => {
    const response = await fetch(`${server.url}/v1/videos/v1/media/${path}`, { headers });
    return {
      status: response.status,
      headers: response.headers,
      bytes: Buffer.from(await response.arrayBuffer()),
    };
  };

  it('serves a file whole or by range, under its digest', async () => {
    const { bytes, headers } = await bytesOf('s3.ts');
    const digest = digestsIn(scratch.path('title'))['s3.ts'];
    expect([md5(bytes), headers.get('etag')]).toEqual([
      digest,
      `"${Buffer.from(digest, 'base64').toString('hex')}"`,
    ]);
    expect((await server.get('/v1/videos/v1/digests?from=3&limit=1')).body.files).toEqual([
      { path: 's3.ts', md5: digest },
    ]);
    for (const [range, first, last] of [
      ['1400-2799', 1400, 2799],
      ['4200-9999', 4200, 4999],
      ['-10', 4990, 4999],
      ['7-', 7, 4999],
    ]) {
      const part = await bytesOf('s3.ts', {
        range: `bytes=${range}`,
        'if-match': headers.get('etag'),
      });
      expect([part.status, part.headers.get('content-range'), md5(part.bytes)]).toEqual([
        206,
        `bytes ${first}-${last}/5000`,
        md5(bytes.subarray(+first, +last + 1)),
      ]);
    }
    expect((await bytesOf('s3.ts', { range: 'bytes=5000-' })).status).toBe(416);
    expect((await bytesOf('s3.ts', { 'if-match': '"other"' })).status).toBe(412);
  });

  it("serves nothing but the title's own files, even if one becomes a link", async () => {
    for (const path of ['secret.txt', '..%2Foutside.ts', '%2Fetc%2Fhostname', ''])
      expect((await bytesOf(path)).status).toBe(404);
    rmSync(scratch.path('title/s19.ts'));
    symlinkSync(scratch.path('outside.ts'), scratch.path('title/s19.ts'));
    const { status, bytes } = await bytesOf('s19.ts');
    expect([status, JSON.parse(`${bytes}`).code, `${bytes}`.includes(scratch.folder)]).toEqual([
      409,
      'bad-media',
      false,
    ]);
  });

  it('announces each channel where the answers say it is', async () => {
    const { streams } = (await server.post('/v1/requests', { video: ODD })).body;
    await until(async () => (await server.get('/v1/areas/default/channels')).body.total > 0);
    const { text, headers } = await server.get('/v1/areas/default/announcement');
    const [, boundary] = /^multipart\/related; boundary="([^"]+)"/.exec(
      headers.get('content-type'),
    );
    const parts = text
      .split(`\r\n--${boundary}`)
      .slice(1, -1)
      .map((part) => {
        const [, type, url, body] =
          /^\r\nContent-Type: (.*)\r\nContent-Location: (.*)\r\n\r\n([^]*)$/.exec(part);
        const tags = [];
        const parser = new SaxesParser({ xmlns: true });
        parser.on('opentag', ({ name, attributes }) =>
          tags.push({
            name,
            ...Object.fromEntries(
              Object.values(attributes).map(({ name, value }) => [name, value]),
            ),
          }),
        );
        if (type.endsWith('+xml')) parser.write(body).close();
        return { type, url, body, tags };
      });
    const [envelope, ...fragments] = parts;
    expect(envelope.tags.slice(1).map((item) => [item.metadataURI, item.contentType])).toEqual(
      fragments.map(({ url, type }) => [url, type]),
    );
    const [usd, schedule] = fragments;
    const services = (part) => part.tags.flatMap(({ serviceId }) => serviceId ?? []);
    expect(services(usd)).toEqual([
      'urn:cellcast:default',
      `urn:cellcast:default:${encodeURIComponent(ODD)}`,
    ]);
    expect(services(schedule)).toEqual(services(usd));

    expect(streams[0].multicast.length).toBeGreaterThan(1);
    for (const { channel, address, port, tsi, tmgi } of streams[0].multicast) {
      const sdp = fragments.find(({ url }) => url.endsWith(`/channel-${channel}.sdp`));
      expect(usd.tags.map((tag) => tag.sessionDescriptionURI)).toContain(sdp.url);
      expect(sdp.body.split('\r\n')).toEqual(
        expect.arrayContaining([
          `a=flute-tsi:${tsi}`,
          `m=application ${port} FLUTE/UDP 0`,
          `c=IN IP4 ${address}`,
        ]),
      );
      // TMGI 00001009f165 is 269087077 in decimal, and each channel adds one to its first three bytes.
      expect([tmgi.slice(6), sdp.body]).toEqual([
        '09f165',
        expect.stringContaining(`broadcast-mbsfn ${269087077 + channel * 2 ** 24}`),
      ]);
    }
  });

  it('keeps the media of a video that is only renamed', async () => {
    const { id, ...video } = (await server.get('/v1/videos/v1')).body;
    await server.call('PUT', `/v1/videos/${id}`, { ...video, title: 'New' });
    expect((await server.get('/v1/videos/v1/media')).body.generated).toBe(false);
    await server.call('PUT', `/v1/videos/${id}`, { ...video, length: 10 });
    expect((await server.get('/v1/videos/v1/media')).body.generated).toBe(true);
  });

  it('counts and logs the packets that it could not send in time', async () => {
    const busy = await serve([
      ...sets({ 'catalog.videos': 1, 'delivery.scheme': 'fb', 'delivery.channels': 3 }),
      '--flute',
      '127.0.0.1:0',
    ]);
    await until(() => busy.metric('cellcast_flute_packets_total', 'sent'));
    busy.process.signal('SIGSTOP');
    await new Promise((resolve) => setTimeout(resolve, 1200));
    busy.process.signal('SIGCONT');
    await until(async () => (await busy.metric('cellcast_flute_packets_total', 'skipped')) > 50);
    await until(() => busy.process.stderr.includes('cannot keep pace'));
    expect(await busy.stop()).toBe(0);
  });

  it.each([
    [['--flute', '127.0.0.1'], 'must be ADDRESS:PORT'],
    [['--flute', '127.0.0.1:65500'], 'has no ports for its 200 channels'],
    [['--flute', '127.0.0.1:0', '--flute-ttl', '4'], 'are for a multicast group'],
  ])('refuses %j', (flags, cause) => {
    expect(cellcast(['serve', '--port', '0', ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  });
});
