import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { publicData } from '../../../../test/support/cli';
import { inputFiles, workloadWith } from '../../../../test/support/inputs';

const { trace, scratch } = inputFiles();

const HEADER = ['time', 'video', 'length', 'watched'];
const ROWS = [
  ['0', '007', '3600', '120.5'],
  ['12.5', 'Amélie', '5400', '9000'],
  ['12.5', '7', '1800', '0'],
  ['100', '007', '3600', ''],
];
const table = (delimiter = ',', header = HEADER, rows = ROWS) =>
  [header, ...rows].map((cells) => `${cells.join(delimiter)}\n`).join('');
const CLEAN = table();
const FILLED = ROWS.map((cells) => cells.map((text) => text || '-'));
const OBJECTS = ROWS.map(([time, video, length, watched]) => ({
  time: Number(time),
  video,
  length: Number(length),
  ...(watched && { watched }),
}));

describe('a log as people export it', () => {
  test.each([
    ['commas', CLEAN],
    ['tabs', table('\t')],
    ['pipes with padding', table(' | ')],
    ['spaces', table(' ', HEADER, FILLED)],
    [
      'aligned columns',
      table('    ', ['Start time', 'Video ID', 'Video length', 'Watch time'], FILLED),
    ],
    ['semicolons and decimal commas', `sep=;\n${table(';').replaceAll('.', ',')}`],
    ['quoted decimal commas', table('","').replace(/^.+$/gm, '"$&"').replaceAll('.', ',')],
    [
      'grouped thousands',
      table(';')
        .replaceAll('.', ',')
        .replace(/(\d)(\d00)/g, '$1.$2'),
    ],
    ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['CR alone', CLEAN.replaceAll('\n', '\r')],
    ['no last line end', CLEAN.trim()],
    ['UTF-16', iconv.encode(table('\t'), 'utf-16')],
    ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['gzip', gzipSync(CLEAN)],
    [
      'gzipped UTF-16 in two members',
      Buffer.concat([
        gzipSync(iconv.encode(CLEAN.slice(0, 30), 'utf-16')),
        gzipSync(iconv.encode(CLEAN.slice(30), 'utf-16le')),
      ]),
    ],
    ['titles', `Video length and time watched\n"Exported by, 4 March\n,,,\n${CLEAN}`],
    ['blank rows and comments', `# ${CLEAN.replaceAll('\n', '\n\n,,,\n# checked\n')}`],
    [
      'a Markdown table',
      table('|').replace(/^.+$/gm, '|$&|').replace('\n', '\n|---|---|---|---|\n'),
    ],
    ['other headers', table(',', ['TIMESTAMP', 'Asset ID', 'Duration (s)', 'playTimeSeconds'])],
    [
      'extra columns',
      table(
        ',',
        ['id', ...HEADER, 'title', 'quality'],
        ROWS.map((cells, i) => [`${i}`, ...cells, '"a,\nb"', 'HD']),
      ),
    ],
    [
      'short rows and trailing commas',
      CLEAN.replace('3600,\n', '3600\n').replace('9000', '9000,,'),
    ],
    ['rows out of order', table(',', HEADER, [ROWS[3], ROWS[1], ROWS[0], ROWS[2]])],
    [
      'lengths in other forms',
      CLEAN.replace('3600', '1:00:00')
        .replace('3600', 'PT1H')
        .replace('5400', '90min')
        .replace('1800', '30:00'),
    ],
    [
      'lengths in a named unit',
      table(
        ',',
        ['time', 'video', 'length_min', 'watched'],
        ROWS.map(([time, video, length, watched]) => [
          time,
          video,
          `${Number(length) / 60}`,
          watched,
        ]),
      ),
    ],
    ['ids kept as text for a spreadsheet', CLEAN.replaceAll('007', '="007"')],
    ['JSON Lines', OBJECTS.map((one) => JSON.stringify(one)).join('\n')],
    [
      'nested JSON Lines',
      OBJECTS.map(({ video, ...rest }) =>
        JSON.stringify({ event: rest, video: { id: video } }),
      ).join('\n'),
    ],
    ['a JSON list', JSON.stringify(OBJECTS, null, 2)],
  ])('gives the same result with %s', async (_, content) => {
    const read = await trace(content);
    expect(read.requests).toEqual([
      { at: 0, video: '007', watched: 120.5 },
      { at: 12.5, video: 'Amélie' },
      { at: 12.5, video: '7', watched: 0 },
      { at: 100, video: '007' },
    ]);
    expect(
      read.videos.map(({ id, lengthSeconds }, i) => [id, lengthSeconds, read.rates[i]]),
    ).toEqual([
      ['007', 3600, 0.02],
      ['7', 1800, 0.01],
      ['Amélie', 5400, 0.01],
    ]);
    expect(read.trace).toMatchObject({ requests: 4, spanSeconds: 100, reading: { rows: 4 } });
  });

  test('keeps every id as it is', async () => {
    const ids = ['映画', 'фильм', 'فيلم', '😀', '__proto__', 'null', '=1+1', '1.0', '1e3', '#1'];
    const { requests } = await trace(`video,time\n${ids.map((id, i) => `${id},${i}`).join('\n')}`);
    expect(requests.map(({ video }) => video)).toEqual(ids);
    expect((await trace('{"time":1,"video":7234567890123456789}')).videos[0].id).toBe(
      '7234567890123456789',
    );
  });

  test('says which headers it took for what, and is silent on a clean file', async () => {
    expect((await trace('time,Asset,Duration (min)\n1,a,5\n2,a,5')).said).toContain(
      'read "Asset" as video and "Duration (min)" as length (min)',
    );
    expect((await trace(CLEAN.replace('3600,\n', '3600,5\n'))).notes).toEqual([]);
  });

  test('says which code page it assumed, and takes another', async () => {
    const content = iconv.encode('time,video\n1,фильм', 'windows-1251');
    expect((await trace(content)).said).toMatch(/windows-1252.*demand.format.encoding/);
    expect((await trace(content, { 'demand.format.encoding': 'cp1251' })).videos[0].id).toBe(
      'фильм',
    );
  });

  test('takes columns by name or by place, and ignores one', async () => {
    const expected = [
      { at: 0, video: 'a' },
      { at: 2, video: 'b' },
    ];
    const read = async (content: string, columns = '{}') =>
      (await trace(content, columns === '{}' ? {} : { 'demand.columns': columns })).requests;
    expect(await read('Log\nwas,wann\na,1\nb,3', '{time: Wann, video: was}')).toEqual(expected);
    expect(await read('x a 1\ny b 3', '{time: 3, video: 2}')).toEqual(expected);
    expect(await read('1,a\n3,b')).toEqual(expected);
    expect(await read('time,video,watched\n1,a,5\n3,b,5', '{watched: false}')).toEqual(expected);
  });

  test('lets a late row settle the decimal mark', async () => {
    const { videos } = await trace(`time;video;length\n${'1;a;1,500\n'.repeat(2000)}2;b;2,5`);
    expect(videos.map(({ lengthSeconds }) => lengthSeconds)).toEqual([1.5, 2.5]);
  });

  test.each([
    [
      'time,video_id,asset_id\n1,a,b',
      '"video_id" and "asset_id" could each be the video; choose one, as in --set demand.columns.video=',
    ],
    ['time,video,video\n1,a,b', 'demand.columns.video=2'],
    ['time,video,bitrate\n1,a,5', /line 2: .*5 bit\/s is too little.*demand.units.bitrate/],
    ['time,video,length\n1,a,"3,600"', /may be 3600 or 3.6; set demand.format.decimal/],
    ['time;video;length\n1;a;3.600', /may be 3600 or 3.6; set demand.format.decimal to comma/],
    [
      'wann,video\n1,a',
      'no time column is among "wann" and "video"; name it with --set demand.columns.time=',
    ],
    ['1,a,60\n2,b,60', 'no header was found'],
    ['time,video\n1,a\n2,"b\n3,c', 'line 3: a quote is never closed'],
    [`time,video\n1,"${'a\n'.repeat(600_000)}`, 'line 2: a row is longer than the limit of 1 MiB'],
    ['a'.repeat(2 ** 21), 'line 1: a row is longer'],
    [`time,video${',x'.repeat(5000)}\n1,a`, 'limit of 4096 columns'],
    ['time,video\nsoon,a', 'no row can be used: no usable time (line 2, "soon")'],
    ['time,video\n0,a\n1,a\n1e30,a', 'limit of 100 years'],
    ['time,video\n', 'no rows'],
    ['\n\n', 'is empty'],
    [Buffer.from('PK\x03\x04'), 'Excel workbook'],
    [Buffer.alloc(100), 'is not text'],
    [gzipSync(CLEAN).subarray(0, -12), 'damaged or cut short'],
    [
      `${'{"time":1,"video":"a"}\n'.repeat(60_000)}{"time":2,"video":"a","watched":1}`,
      'demand.columns.watched',
    ],
  ])(
    'is refused with the cause and the fix where it is unclear or broken (%#)',
    async (content, message) => {
      await expect(trace(content)).rejects.toThrow(message);
    },
  );
});

test('each row is served or counted under its reason', async () => {
  const rows = [
    '1,a,60,0',
    '1,a,60,0',
    'soon,a,60,0',
    '2,,60,0',
    '3,b,0,0',
    '3,b,,0',
    '4,a,60,60',
    '5,a,60,0,x',
    'time,video,length,start',
    '6,a,60,45',
  ];
  const read = await trace(`time,video,length,start\n${rows.join('\n')}`);
  expect(read.requests).toEqual([
    { at: 0, video: 'a' },
    { at: 0, video: 'a' },
    { at: 5, video: 'a', from: 45 },
  ]);
  expect(read.videos).toHaveLength(1);
  expect(read.trace?.skippedRows).toEqual({
    'no usable length': 2,
    'no usable time': 1,
    'no video id': 1,
    'no start position inside the video': 1,
    'more cells than the header': 1,
    'repeats the header': 1,
  });
  expect(read.said).toContain('skipped 2 rows: no usable length (first at line 6, "0")');
});

test('lines that are passed over, or that a quote joins, are mentioned', async () => {
  const { said } = await trace('My log\ntime,video\n1,"a\n2,b"');
  expect(said).toMatch(/left out 1 line above the table.*runs on from line 3/s);
});

test('demand.speed divides the request times and nothing else', async () => {
  const { requests, rates, videos } = await trace(
    'time,video,length,watched\n10,a,60,30\n50,a,60,30',
    { 'demand.speed': 4 },
  );
  expect([requests[1], rates, videos[0].lengthSeconds]).toEqual([
    { at: 10, video: 'a', watched: 30 },
    [0.2],
    60,
  ]);
});

test('requests that all come at once have finite rates', async () => {
  const read = await trace('time,video,length\n5,a,100\n5,a,100');
  expect([read.trace?.spanSeconds, read.rates]).toEqual([0, [0.02]]);
});

test('areas and cells are listed in order of first use', async () => {
  const read = await trace('time,video,area,cell\n9,a,south,02\n1,a,north,\n5,a,south,01');
  expect(read.trace).toMatchObject({ areas: ['north', 'south'], cells: ['01', '02'] });
  expect(read.requests[0]).toEqual({ at: 0, video: 'a', area: 'north' });
});

describe('lengths', () => {
  test('come from catalog.length where the log has none, which it says', async () => {
    const { videos, said } = await trace('time,id,size\n1,a,44', { 'catalog.length': '5min' });
    expect(videos).toEqual([
      { id: 'a', lengthSeconds: 300, coding: 'single', bitrates: [1e6], sizeBytes: 44 },
    ]);
    expect(said).toContain('catalog.length (300 s) is used');
  });

  test('come from catalog.file first, and a video with none anywhere is skipped', async () => {
    const settings = { 'catalog.file': scratch.write('c.csv', 'video,length\nunasked,10\na,20') };
    const bare = await trace('time,video\n1,a\n2,b\n3,a', settings);
    expect([bare.rates, bare.trace?.skippedRows]).toEqual([[0, 1], { 'not in the catalogue': 1 }]);
    const { videos } = await trace('time,video,length\n1,a,0\n2,b,30', settings);
    expect(videos.map(({ lengthSeconds }) => lengthSeconds)).toEqual([10, 20, 30]);
  });

  test('that are too long for seconds are read as milliseconds, with the time watched', async () => {
    const { videos, requests, said } = await trace('time,video,duration,watched\n1,a,90000,1500');
    expect([videos[0].lengthSeconds, requests[0].watched]).toEqual([90, 1.5]);
    expect(said).toMatch(/read in ms.*demand.units.length/);
  });

  test('that differ give the longest, which it says', async () => {
    const { videos, said } = await trace('time,video,length\n1,a,50\n2,a,60\n3,a,40');
    expect(videos[0].lengthSeconds).toBe(60);
    expect(said).toContain('demand.columns.watched');
  });
});

describe('quality', () => {
  const ladder = { 'catalog.ladder': '[300k, 1M, 3M]' };
  const qualities = ({ requests }: { requests: { quality?: number }[] }) =>
    requests.map(({ quality }) => quality);

  test("is the row's own, or the rendition nearest its bitrate", async () => {
    const read = await trace(
      'time,video,quality,bitrate_kbps\n1,a,1,\n2,a,9,\n3,a,,980\n4,a,,5000',
      ladder,
    );
    expect([qualities(read), read.trace?.qualities]).toEqual([
      [1, 3, 2, 3],
      [1, 1, 2],
    ]);
  });

  test('is drawn by demand.qualities where the row has none', async () => {
    expect(
      qualities(await trace('time,video\n1,a\n2,a', { ...ladder, 'demand.qualities': '[0, 1]' })),
    ).toEqual([2, 2]);
  });

  test("makes a ladder of a video's few bitrates, and a mean of many", async () => {
    const few = await trace('time,video,bitrate\n1,a,2Mbps\n2,a,1Mbps\n3,b,5Mbps');
    expect([few.videos.map(({ bitrates }) => bitrates), qualities(few)]).toEqual([
      [[1e6, 2e6], [5e6]],
      [2, 1, undefined],
    ]);
    const many = await trace(
      `time,video,bitrate\n${Array.from({ length: 21 }, (_, i) => `${i},a,${990 + i}k`).join('\n')}`,
    );
    expect(many.videos[0].bitrates).toEqual([1e6]);
  });
});

const kuairand = publicData('data/kuairand');
kuairand.describe('KuaiRand', () => {
  test('is read as it is', async () => {
    const read = await workloadWith({
      'demand.trace': `${kuairand.path}/kuairand-pure-2022-05-01_06.csv`,
    });
    expect([read.requests.length, read.videos.length, read.trace?.skippedRows]).toEqual([
      104_111 - 1436,
      5432 - 141,
      { 'no usable length': 1436 },
    ]);
    expect(read.requests.slice(0, 3)).toEqual([
      { at: 0, video: '4943' },
      { at: 280.116, video: '4312', watched: 0 },
      { at: 732.377, video: '1638', watched: 0.909 },
    ]);
    const { videos } = await workloadWith({
      'catalog.file': `${kuairand.path}/video_features_basic_pure.csv`,
    });
    expect(videos[0]).toMatchObject({ id: '0', lengthSeconds: 87.433 });
  });
});
