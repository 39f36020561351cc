import fc from 'fast-check';
import { keyReadingFile, loadScenario } from '@cellcast/ingest';
import { isInputError, sum } from '@cellcast/kit';
import { inputFiles, workloadWith } from '../../../test/support/inputs';
import { FETCH_WRITERS } from '../../../test/support/log-writers';
import { inspectWorkload } from './inspect';

const { trace, catalog, scratch } = inputFiles();

const FETCH = {
  at: 1_773_518_400,
  address: '192.0.2.1',
  port: 5,
  path: '/v/a/1.ts',
  method: 'GET',
  status: 200,
};

const TOKENS = [
  ...',;\t| "\'\n\r#.:-+/\\{}[]<>&*=%0\0é'.split(''),
  ...[
    '""',
    '1e308',
    '1e-320',
    '99999999999999999999',
    '1,000',
    'NaN',
    'null',
    '__proto__',
    'time',
    'video',
    'ms',
    'PT',
    '13:',
    '\ufeff',
    '&a ',
    '*a',
    '!!set ',
    '? ',
  ],
];

/** One of the samples, after a few cuts, repeats and insertions. */
function mangled(...samples: string[]) {
  const edit = fc.tuple(
    fc.nat(2000),
    fc.nat(8),
    fc.oneof(fc.constantFrom(...TOKENS), fc.nat(2000)),
  );
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 6 }))
    .map(([sample, edits]) =>
      edits.reduce((text, [place, cut, insert]) => {
        const at = place % (text.length + 1);
        const added =
          typeof insert === 'string' ? insert : text.slice(insert % text.length).slice(0, 12);
        return text.slice(0, at) + added + text.slice(at + (cut > 4 ? 0 : cut));
      }, sample),
    );
}

/** Anything may be refused, but only with an InputError of one short, printable line. */
async function unlessRefused<T>(work: () => T | Promise<T>) {
  try {
    return await work();
  } catch (error) {
    if (!isInputError(error)) throw error;
    expect(error.message).toMatch(/^\P{Cc}{1,2000}$/u);
    return undefined;
  }
}

async function expectSound(load: () => ReturnType<typeof workloadWith>) {
  const workload = await unlessRefused(load);
  if (!workload) return;
  const { videos, rates, requests, trace: log } = workload;
  const isPositive = (value: number) => value > 0 && value < Infinity;
  expect(new Set(videos.map(({ id }) => id)).size).toBe(rates.length);
  expect(
    videos.filter(
      ({ id, lengthSeconds, bitrates }) =>
        id === '' || ![lengthSeconds, ...bitrates].every(isPositive),
    ),
  ).toEqual([]);
  expect(rates.filter((rate) => rate !== 0 && !isPositive(rate))).toEqual([]);
  await inspectWorkload(workload.scenario, workload);
  if (!log) return;
  expect(requests.length + log.foldedRows + sum(Object.values(log.skippedRows))).toBe(
    log.reading.rows,
  );
  expect([requests[0].at, requests.at(-1)?.at]).toEqual([0, log.spanSeconds]);
  requests.forEach(({ at, video, from = 0, watched = 0, quality = 1 }, i) => {
    const { lengthSeconds = NaN, bitrates = [] } = videos.find(({ id }) => id === video) ?? {};
    expect(
      at >= (requests[i - 1]?.at ?? 0) &&
        watched >= 0 &&
        from + watched <= lengthSeconds &&
        quality <= bitrates.length,
    ).toBe(true);
  });
}

function fuzz(
  name: string,
  runs: number,
  texts: fc.Arbitrary<string>,
  check: (text: string) => Promise<unknown>,
) {
  test(`a mangled ${name} is read soundly or refused cleanly`, () =>
    fc.assert(
      fc.asyncProperty(texts, async (text) => void (await check(text))),
      { numRuns: runs },
    ));
}

fuzz(
  'trace',
  250,
  mangled(
    'time,video,length,watched,start,bitrate,size,quality,cell\n0,a,60,1.5,2,1M,9,1,x\n3.5,"b,",1:00:00,,0,2M,9kB,2,y\n2,a,PT1M,70,0,3M,9,1,x\n',
    'Log\nDate;Time;Asset;Duration (min)\n13.03.2026;10:00:01;a;1,5\n14.03.2026;1:00 PM;b;2\n',
    'time video\n2026-03-14 10:00:00 a\n2026-03-14T10:00:00.5+01:00 b\n3/14/26 10:00 c\n',
    'time\tid\n46093.99965\ta\n46094.00069\tb\n',
    'time,id\n23:59:59,a\n00:00:01,b\n',
    '{"ts":1772000000123,"video":{"id":12345678901234567},"watched":[1]}\n{"ts":1772000001,"video":{"id":"\\u00e9"}}\n',
    '[{"time":1,"video":"a"},\n{"time":2,"video":"b"}]',
  ),
  (text) => expectSound(() => trace(text)),
);

fuzz(
  'access log',
  100,
  mangled(
    '192.0.2.1 - - [14/Mar/2026:10:00:00 +0100] "GET /v/a%20b/1.ts HTTP/1.1" 200 9 "-" "P"\n'.repeat(
      2,
    ),
    ...FETCH_WRITERS.map(([, write]) => write([FETCH, FETCH])),
    '#Fields: date time c-ip cs-uri-stem sc-status\n2026-03-14 10:00:00 c /v/a/1.ts 200\n2026-03-14 10:00:04 c /v/a/2.ts 200\n',
  ),
  (text) =>
    expectSound(() => trace(text, { 'demand.urls': '{pattern: "/v/([^/]+)/", segment: 4}' })),
);

fuzz(
  'log of events or JSON answer',
  100,
  mangled(
    'time,user,event,video,watched (%)\n1,u,play,a,\n2,u,pause,a,\n3,w,play,a,\n9,u,stop,a,50\n',
    '{"data":{"columns":["time","id"],"rows":[[1,"a"],[2,"b"]]}}',
    '1::a::5\n2::b::5\n',
  ),
  (text) => expectSound(() => trace(text)),
);

fuzz(
  'catalogue',
  100,
  mangled(
    'video,length,bitrate,rate,size\na,60,1M,0.5,9\nb,1h,,1/min,1GB\n',
    'video,manifest\na,none.mpd\n',
    'id;ladder;layers;views\na;1M|2M;;3\nb;;1M 2,5M;4\n',
  ),
  (text) => expectSound(() => catalog(text)),
);

fuzz(
  'manifest',
  200,
  mangled(
    '<MPD mediaPresentationDuration="PT1M"><Period duration="PT1M"><AdaptationSet contentType="video"><Representation bandwidth="100000"/></AdaptationSet></Period></MPD>',
    '#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=100000,CODECS="avc1,mp4a"\na\n#EXT-X-STREAM-INF:BANDWIDTH=200000,RESOLUTION=1x1\nb\n',
    '{"segment_duration_ms": 3000, "bitrates_kbps": [230, 331], "segment_sizes_bits": [[1, 2]]}',
  ),
  (text) =>
    expectSound(() =>
      workloadWith({ 'catalog.manifest': scratch.write('m', text), 'catalog.videos': 1 }),
    ),
);

fuzz(
  'scenario',
  200,
  mangled(
    'seed: 1\ncatalog: {length: {min: 1h, max: 2h}, ladder: [1M, 2M]}\ndemand:\n  trace: a.csv\n  columns: {time: t}\nareas:\n  - &a {cells: 2}\n  - *a\n',
  ),
  (text) => unlessRefused(() => loadScenario(scratch.write('s.yaml', text))),
);

fuzz(
  'setting',
  200,
  mangled(
    'areas.0.cells=[{id: a}]',
    'cache.size=10%',
    'demand.format.timezone=UTC',
    'demand.urls.pattern=/(a)/',
  ),
  (text) => unlessRefused(() => loadScenario(undefined, [text])),
);

test.each(['#  \n', '#   \t \n \n', '<!-- -->', 'a, ', '" '])(
  '%j, many times over, does not hang a reader',
  async (piece) => {
    const path = scratch.write('repeats', `${piece.repeat(400)}x`);
    expect(keyReadingFile(path)).toBeDefined();
    for (const key of ['demand.trace', 'catalog.manifest'])
      await expectSound(() => workloadWith({ [key]: path }));
  },
);
