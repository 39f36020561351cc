import { inputFiles } from '../../../../test/support/inputs';

const { trace } = inputFiles();

type Fetch = [clock: string, client: string, url: string, status?: number, method?: string];
const FETCHES: Fetch[] = [
  ['10:00:00', '192.0.2.1', '/vod/caf%C3%A9/master.m3u8'],
  ['10:00:00', '192.0.2.2', '/vod/b/720p/1.ts?token=x'],
  ['10:00:05', '192.0.2.1', '/vod/caf%C3%A9/720p/2.ts', 206],
  ['10:00:01', '192.0.2.1', '/vod/caf%C3%A9/720p/1.ts'],
  ['10:00:05', '192.0.2.1', '/vod/caf%C3%A9/audio/2.ts'],
  ['10:00:06', '192.0.2.1', '/favicon.ico'],
  ['10:00:07', '192.0.2.3', '/vod/gone/1.ts', 404],
  ['10:00:08', '192.0.2.3', '/vod/b/1.ts', 200, 'HEAD'],
  ['10:05:00', '192.0.2.2', '/vod/b/720p/2.ts'],
  ['10:10:01', '192.0.2.2', '/vod/b/720p/3.ts'],
];
const lines = (write: (...fetch: Required<Fetch>) => string) =>
  FETCHES.map(([clock, client, url, status = 200, method = 'GET']) =>
    write(clock, client, url, status, method),
  ).join('\n');
const COMMON = lines(
  (clock, client, url, status, method) =>
    `${client} - - [14/Mar/2026:${clock} +0100] "${method} ${url} HTTP/1.1" ${status} 9`,
);
const PATTERN = { 'demand.urls.pattern': '/vod/([^/]+)/' };

test.each([
  ['the common format', COMMON],
  [
    'the combined format, behind a virtual host',
    COMMON.replace(/^.+$/gm, 'cdn.example:443 $& "-" "Player/1 (a b)" 0.012'),
  ],
  [
    "CloudFront's format",
    `#Version: 1.0\n#Fields: date time c-ip cs-uri-stem sc-status cs-method sc-bytes\n${lines((...fetch) => `2026-03-14\t${fetch.join('\t')}\t9`)}`,
  ],
  [
    "IIS's format",
    `#Software: IIS\n#Fields: date time c-ip cs-uri-stem sc-status cs-method\n${lines((...fetch) => `2026-03-14 ${fetch.join(' ')}`)}\n#Date: 2026-03-15`,
  ],
  [
    'JSON Lines',
    lines((clock, remote_addr, request_uri, status, request_method) =>
      JSON.stringify({
        time_iso8601: `2026-03-14T${clock}Z`,
        request_time: 0.01,
        remote_addr,
        request_uri,
        status,
        request_method,
      }),
    ),
  ],
])('fetches in %s are folded into viewings', async (_, content) => {
  const read = await trace(content, PATTERN);
  expect(read.requests).toEqual([
    { at: 0, video: 'café' },
    { at: 0, video: 'b' },
    { at: 601, video: 'b' },
  ]);
  expect(read.trace?.foldedRows).toBe(4);
  expect(read.trace?.skippedRows).toEqual({
    'the URL does not match demand.urls.pattern': 1,
    'a fetch that failed or was redirected': 1,
    'not a GET': 1,
  });
});

test('a viewing lasts as long as its different segments', async () => {
  const urls =
    "{pattern: '/vod/(?<video>[^/]+)/(?:.*/(?<segment>\\d+)\\.ts)?', segment: 4s, gap: 10min}";
  const { requests } = await trace(COMMON, { 'demand.urls': urls });
  expect(requests).toEqual([
    { at: 0, video: 'café', watched: 8 },
    { at: 0, video: 'b', watched: 12 },
  ]);
});

test('viewings that overlap for thousands of rows stay apart', async () => {
  // Viewer i starts at second i, and fetches 30 segments, 10 s apart.
  const rows = Array.from(
    { length: 30_000 },
    (_, n) => `${(n % 1000) + 10 * Math.floor(n / 1000)},s${n % 1000},/vod/a/${n}.ts`,
  );
  const { requests } = await trace(`time,session,url\n${rows.join('\n')}`, {
    ...PATTERN,
    'demand.urls.segment': 10,
  });
  expect(requests).toEqual(
    Array.from({ length: 1000 }, (_, at) => ({ at, video: 'a', watched: 300 })),
  );
});

test('with no pattern, it is refused with one that fits', async () => {
  await expect(trace(COMMON)).rejects.toThrow("--set 'demand.urls.pattern=/vod/([^/?]+)/'");
});

test('URLs of whole videos are ids', async () => {
  expect((await trace('time,url\n1,/a.mp4\n2,/a.mp4')).trace?.requests).toBe(2);
});
