import { inputFiles } from '../../../../test/support/inputs';

const { trace } = inputFiles();

/** The segments in each viewing. The rows are a second apart, and `$` is the next segment's URL. */
async function viewingsIn(header: string, rows: string[], settings = {}) {
  const lines = rows.map((row, i) => `${i}\t${row.replace('$', `/vod/a/${i}.ts`)}`);
  const read = await trace([`time\t${header}`, ...lines].join('\n'), {
    'demand.urls': '{pattern: "/vod/([^/]+)/", segment: 1}',
    ...settings,
  });
  return read.requests.map(({ watched }) => watched);
}

test.each([
  [
    'a session id, across addresses',
    'url\tip\tuser_id\tsession_id',
    ['$\t192.0.2.1\tu\tA', '$\t192.0.2.1\tu\tB', '$\t192.0.2.9\tu\tA'],
  ],
  [
    "CMCD's in the URL",
    'url\tip',
    [
      '$?CMCD=br%3D1%2Csid%3D%22A%22\t192.0.2.1',
      '$?CMCD=sid%3D%22B%22\t192.0.2.1',
      '$?x=1&CMCD=cid%3D%22c%22%2Csid%3D%22A%22%2Csu\t192.0.2.1',
    ],
  ],
  [
    "CMCD's, escaped twice in a query",
    'url\tcs-uri-query',
    [
      '$\tCMCD=sid%253D%2522A%2522',
      '$\tCMCD=sid%253D%2522B%2522',
      '$\tCMCD=bl%253D9%252Csid%253D%2522A%2522',
    ],
  ],
  [
    "CMCD's in a header",
    'url\tCMCD-Session',
    ['$\tsid="A",st=v', '$\tsid=\\x22B\\x22', '$\t//1.0@V/bl=2,sid=%22A%22'],
  ],
  [
    'the forwarded address, else the own',
    'url\tremote_addr\txff',
    ['$\t10.0.0.1\t192.0.2.1', '$\t192.0.2.2\t-', '$\t10.0.0.2\tunknown, 192.0.2.1:77, 10.0.0.3'],
  ],
  [
    'addresses, where the user never changes',
    'url\tuser\tip',
    ['$\tcdn\t192.0.2.1', '$\tcdn\t192.0.2.2', '$\tcdn\t192.0.2.1'],
  ],
  [
    'addresses, where the user is nobody',
    'url\tuser\tip',
    ['$\tanonymous\t192.0.2.1', '$\tanonymous\t192.0.2.2', '$\t\t192.0.2.1'],
  ],
  [
    'addresses under any header',
    'url\tserver\tpeer',
    ['$\t10.0.0.1\t192.0.2.1:1', '$\t10.0.0.1\t192.0.2.2:2', '$\t10.0.0.2\t192.0.2.1:3'],
  ],
  [
    'IPv6 addresses, whose last group is no port',
    'url\tip',
    ['$\t2001:db8::1:443', '$\t2001:db8::1:444', '$\t2001:DB8::1:443'],
  ],
  ['ids that only look like a host and a port', 'url\tclient', ['$\ttv:1', '$\ttv:2', '$\ttv:1']],
  [
    'addresses, where the user is 0',
    'url\tuser_id\tip',
    ['$\t0\t192.0.2.1', '$\t7\t192.0.2.2', '$\t-1\t192.0.2.1'],
  ],
  [
    'addresses, and not the kind of app',
    'url\tclient\tip',
    ['$\tios\t192.0.2.1', '$\tios\t192.0.2.2', '$\tios\t192.0.2.1'],
  ],
])('viewers are told apart by %s', async (_, header, rows) => {
  expect(await viewingsIn(header, rows)).toEqual([2, 1]);
});

test('a column is constant only if it is so to the end of the file', async () => {
  const rows = [...Array(1500).fill('$\tA\t192.0.2.1'), '$\tB\t192.0.2.1'];
  expect(await viewingsIn('url\tsession\tip', rows)).toEqual([1500, 1]);
});

test('a manifest that is fetched without the session id joins its viewing', async () => {
  const rows = ['/vod/a/m.mpd\t-', '$\tA', '/vod/a/m.mpd\t-', '$\tB', '$\tA'];
  expect(
    await viewingsIn(
      'url\tsession\tip',
      rows.map((row) => `${row}\t192.0.2.1`),
    ),
  ).toEqual([2, 1]);
});

test('a column that the user names is the only one', async () => {
  const rows = ['$\tA\t192.0.2.1', '$\tB\t192.0.2.1'];
  expect(await viewingsIn('url\tsession\tip', rows, { 'demand.columns.client': 'ip' })).toEqual([
    2,
  ]);
  expect(await viewingsIn('url\tsession\tip', rows, { 'demand.columns.client': false })).toEqual([
    1, 1,
  ]);
});

test('segments are folded by a column that names their video', async () => {
  const { requests } = await trace(
    'time,asset_id,ip,url\n1,a,192.0.2.1,/x/1.ts\n2,a,192.0.2.1,/x/2.ts\n3,b,192.0.2.1,/y/1.ts',
  );
  expect(requests).toEqual([
    { at: 0, video: 'a' },
    { at: 2, video: 'b' },
  ]);
});

test('URLs that never come again are read like those that do', async () => {
  const rows = Array.from({ length: 70_000 }, (_, i) => `$?token=${i}\t192.0.2.${i % 2}`);
  const settings = { 'catalog.length': '1d' };
  expect(await viewingsIn('url\tip', rows, settings)).toEqual([35_000, 35_000]);
});
