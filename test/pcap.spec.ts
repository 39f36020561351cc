import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { groupedBy, sumOf } from '@cellcast/kit';
import { cellcast, cellcastJson, describeWithTool, scratchFolder, sets } from './support/cli';
import { digestsIn, md5, writePlaylist } from './support/media';

const scratch = scratchFolder();
const SIZES = [60, 90, 45, 120, 70, 30, 100, 80, 55, 110, 65, 40].map((kB) => 1000 * kB + 7);
const playlist = writePlaylist(scratch.path('title'), SIZES);
const RUN = {
  'catalog.videos': 1,
  'demand.rate': 1,
  'delivery.channels': 6,
  run: '{duration: 40s, warmup: 0}',
};
const MEDIA = { ...RUN, 'catalog.manifest': playlist };
const ALC = ['-d', 'udp.port==40000-40999,alc'];

function tshark(file: string, ...args: string[]) {
  return execFileSync(
    'tshark',
    ['-n', '-r', file, ...ALC, '-o', 'ip.check_checksum:TRUE', ...args],
    {
      encoding: 'utf8',
      maxBuffer: 2 ** 29,
      stdio: ['ignore', 'pipe', 'ignore'],
    },
  );
}

function dissect(file: string) {
  const fields =
    'frame.time_epoch ip.len udp.dstport rmt-lct.tsi rmt-lct.toi rmt-fec.esi alc.payload xml.attribute _ws.expert.severity _ws.malformed';
  const lines = tshark(
    file,
    '-T',
    'fields',
    ...fields.split(' ').flatMap((field) => ['-e', field]),
  );
  return lines
    .trimEnd()
    .split('\n')
    .map((line) => {
      const [time, length, port, tsi, toi, esi, payload = '', xml = '', ...complaints] =
        line.split('\t');
      const fdt = Object.fromEntries(
        [...xml.matchAll(/([\w-]+)="([^"]*)"/g)].map(([, name, value]) => [name, value]),
      );
      return {
        time: +time,
        length: +length,
        port: +port,
        tsi: +tsi,
        toi: +toi,
        esi: +esi,
        payload: Buffer.from(payload, 'hex'),
        fdt,
        complaint: complaints.join(''),
      };
    });
}

/** Each file of which one session carried every source symbol, from tshark's fields alone. */
function rebuild(packets: ReturnType<typeof dissect>) {
  return groupedBy(packets, ({ tsi, toi, fdt }) => `${tsi} ${toi || fdt.TOI}`).flatMap(
    ([{ fdt }, ...rest]) => {
      const symbols = new Map(
        rest.filter(({ toi }) => toi > 0).map(({ esi, payload }) => [esi, payload]),
      );
      const length = Number(fdt['Transfer-Length']);
      const own = Array.from(
        { length: Math.ceil(length / fdt['FEC-OTI-Encoding-Symbol-Length']) },
        (_, esi) => symbols.get(esi),
      );
      if (own.includes(undefined)) return [];
      return {
        location: fdt['Content-Location'],
        said: fdt['Content-MD5'],
        is: md5(Buffer.concat(own).subarray(0, length)),
      };
    },
  );
}

function mostBytesInASecond(packets: ReturnType<typeof dissect>) {
  let [most, bytes, first] = [0, 0, 0];
  for (const { time, length } of packets) {
    for (bytes += length; packets[first].time <= time - 1 + 1e-8; first++)
      bytes -= packets[first].length;
    most = Math.max(most, bytes);
  }
  return most;
}

describeWithTool('tshark')('simulate --pcap', () => {
  it.each([
    ['hmsc', MEDIA, 0],
    ['pooled', MEDIA, 0],
    ['airtime', { ...MEDIA, radio: '{bandwidth: 20MHz, mcs: 9}', 'delivery.ahead': 0 }, 0],
    ['hb', { ...MEDIA, flute: '{fec: raptorq, redundancy: 20%}' }, 0.2],
    ['joint', { ...RUN, 'catalog.length': 30, 'catalog.bitrate': '300kbps' }, 0],
  ])(
    'under %s gives sound packets, whole files, the metered bytes and the reserved rate',
    (scheme, settings, redundancy) => {
      const [file, log] = [scratch.path('run.pcap'), scratch.path('run.jsonl')];
      const flags = [
        ...sets({ ...settings, 'delivery.scheme': scheme }),
        '--pcap',
        file,
        '--log',
        log,
        '--json',
      ];
      const { status, stdout, stderr } = cellcast(['simulate', ...flags]);
      const { pcap, lateRequests, multicastMbps, packets: charged } = JSON.parse(stdout);
      expect([status, lateRequests, pcap.bytes]).toEqual([0, 0, statSync(file).size]);
      expect(
        (1e6 * Number(/will be about ([\d.]+) MB/.exec(stderr)?.[1])) / pcap.bytes,
      ).toBeCloseTo(1, 1);

      const packets = dissect(file);
      expect(packets.length).toBe(pcap.packets);
      expect(packets.filter(({ complaint }) => complaint !== '')).toEqual([]);
      expect(packets.every(({ time }, i) => i === 0 || time >= packets[i - 1].time)).toBe(true);

      const hasMedia = 'catalog.manifest' in settings;
      const files = rebuild(packets);
      const source = digestsIn(dirname(playlist));
      expect(new Set(files.map(({ location }) => location)).size).toBeGreaterThanOrEqual(8);
      for (const { location, said, is } of files) {
        expect(is).toBe(said);
        if (hasMedia) expect(is).toBe(source[location.replace('v1/', '')]);
      }

      const measured = packets.filter(({ time, toi }) => time < 40 && toi > 0);
      expect(
        Math.abs(
          sumOf(measured, ({ length }) => length - 44) / ((multicastMbps * 1e6 * 40) / 8) - 1,
        ),
      ).toBeLessThan(0.01);
      if (charged) {
        expect(
          charged.fecMbps / (multicastMbps - charged.fecMbps) / (pcap.fecBytes / pcap.mediaBytes),
        ).toBeCloseTo(1, 1);
        expect(
          charged.headerMbps /
            multicastMbps /
            ((pcap.headerBytes + pcap.fdtBytes) / (pcap.mediaBytes + pcap.fecBytes)),
        ).toBeCloseTo(1, 1);
      }
      expect(Math.abs(pcap.mediaBytes / pcap.meteredBytes - 1)).toBeLessThan(0.01);
      expect(sumOf(packets, ({ length }) => length)).toBe(
        pcap.mediaBytes + pcap.fecBytes + pcap.fdtBytes + pcap.headerBytes,
      );

      // The fullest segment's symbols with their headers, its FDTs and those of an init segment, and 1% to catch up.
      const symbols = Math.ceil(
        Math.ceil((hasMedia ? Math.max(...SIZES) : 75_000) / 1400) * (1 + redundancy),
      );
      const reserved = (1.01 * (symbols * 1444 + (hasMedia ? 2 : 4) * 500)) / 2;
      const bursts = readFileSync(log, 'utf8')
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line));
      for (const own of groupedBy(packets, ({ port }) => port)) {
        const ownBursts = bursts.filter(({ channel }) => channel === own[0].port - 40_000);
        const pace = Math.max(
          ...ownBursts.map(({ start, end, from, to }) => (to - from) / (end - start)),
        );
        expect(mostBytesInASecond(own)).toBeLessThanOrEqual(reserved * pace + 1444);
        // A burst may stop anywhere when its listeners are done, but a part begins with a segment.
        if (hasMedia)
          for (const { from } of ownBursts) expect(from / 2).toBeCloseTo(Math.round(from / 2), 6);
      }
    },
  );

  it('gives each area its own ports', () => {
    const file = scratch.path('areas.pcap');
    cellcastJson([
      'simulate',
      ...sets({
        ...MEDIA,
        areas: '[{id: a}, {id: b}]',
        run: '{duration: 4s, warmup: 0}',
        'demand.rate': 4,
      }),
      '--pcap',
      file,
    ]);
    const firsts = new Set(
      tshark(file, '-T', 'fields', '-e', 'ip.dst', '-e', 'udp.dstport', '-e', 'rmt-lct.tsi').split(
        '\n',
      ),
    );
    expect([...firsts]).toEqual(
      expect.arrayContaining(['239.255.1.0\t40000\t16', '239.255.2.244\t40500\t516']),
    );
  });
});

describe('simulate --pcap', () => {
  it('changes no figure of the run', () => {
    const { pcap, ...captured } = cellcastJson(['simulate', ...sets(MEDIA), '--pcap', '/dev/null']);
    expect(pcap.packets).toBeGreaterThan(0);
    expect(captured).toEqual(cellcastJson(['simulate', ...sets(MEDIA)]));
  });

  it('refuses a capture that no disk would hold, and leaves no file', () => {
    const huge = sets({ 'catalog.bitrate': '50Gbps', 'run.duration': '3h' });
    const { status, stderr } = cellcast(['simulate', ...huge, '--pcap', scratch.path('huge.pcap')]);
    expect([status, existsSync(scratch.path('huge.pcap'))]).toEqual([2, false]);
    expect(stderr).toMatch(/will be about .* and the disk has room for/);
  });

  it('refuses a title whose segments are there and cannot be sent', () => {
    const broken = writePlaylist(scratch.path('broken'), [500, 500]);
    scratch.write('broken/master.m3u8', '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=90000\nindex.m3u8\n');
    scratch.write('broken/s1.ts', '');
    const flags = sets({ ...RUN, 'catalog.manifest': broken.replace('index', 'master') });
    expect(cellcast(['simulate', ...flags, '--pcap', '/dev/null'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"s1.ts" is empty'),
    });
    expect(cellcast(['plan', ...flags])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('declared bitrates are used'),
    });
  });
});

describe('loss in a run', () => {
  const LONG = { ...MEDIA, run: '{duration: 2h, warmup: 2min}' };

  it('adds to the cost what viewers lose of the multicast that they take', () => {
    const plain = cellcastJson(['simulate', ...sets(LONG)]);
    const lossy = cellcastJson(['simulate', ...sets({ ...LONG, 'flute.loss': '5%' })]);
    // A file is also lost when both of its FDTs are.
    const share = 0.05 + 0.05 ** 2 * 0.95;
    expect(
      lossy.packets.repairMbps / (share * (plain.unicastCost - plain.unicastMbps)),
    ).toBeCloseTo(1, 2);
    expect(lossy.cost - plain.cost).toBeCloseTo(lossy.packets.repairMbps, 9);
    expect(lossy.savings.multicast + lossy.savings.cache).toBeCloseTo(
      lossy.unicastCost - lossy.cost,
      9,
    );
    expect(plain.packets).toBeUndefined();
  });

  it('is simulated by a sweep, and a plan says that it leaves it out', () => {
    const { rows } = cellcastJson(['sweep', ...sets(MEDIA), '--vary', 'flute.loss=0,5%']);
    expect(rows.map(({ method }) => method)).toEqual(['planned', 'simulated']);
    expect(cellcastJson(['plan', '--set', 'flute.loss=5%']).notes.join()).toContain(
      'leaves out flute',
    );
  });

  it('says when FEC takes more than the radio allows for', () => {
    const { notes } = cellcastJson([
      'simulate',
      ...sets({ ...MEDIA, radio: '{}', flute: '{fec: raptorq, redundancy: 30%, loss: 30%}' }),
    ]);
    expect(notes.join(' ')).toMatch(/radio.overhead allows 10.*Repairs take/);
  });
});
