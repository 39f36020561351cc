import { inputFiles } from '../../../../test/support/inputs';

const { trace, catalog } = inputFiles();

const PATTERN = { 'demand.urls.pattern': '/vod/([^/]+)/' };
const table = (header: string, row: (i: number) => string, rows = 12) =>
  [header, ...Array.from({ length: rows }, (_, i) => row(i))].join('\n');

// Each is a log, its warning, and the settings that end the warning.
test.each([
  [
    table('time,session,ip,url', (i) => `${i},s${i},192.0.2.${i % 2},/vod/v${i % 2}/${i}.ts`),
    PATTERN,
    /no fetch was folded.*overstates.*demand.columns.client/,
    { 'demand.columns.client': 'ip' },
  ],
  [
    table('time,ip,box,url', (i) => `${i},10.0.0.1,b${i % 4},/vod/v${i % 2}/${i}.ts`),
    PATTERN,
    /one client, "10.0.0.1".*understates.*demand.columns.client/,
    { 'demand.columns.client': 'box' },
  ],
  [
    table('time,ip,url', (i) => `${i},192.0.2.${i % 12},/vod/v${i % 2}/${i}.ts`, 24),
    { 'demand.urls.pattern': '/([^/]+)/' },
    /of one video, "vod".*overstated.*demand.urls.pattern/,
    PATTERN,
  ],
  [
    table('time,ip,file', (i) => `${i},192.0.2.${i % 4},/vod/v${i % 2}/${i % 3}.ts`),
    {},
    /seem to be segments.*demand.urls.pattern/,
    PATTERN,
  ],
  [
    table('date,wann,video', (i) => `2026-03-14,10:${10 + i}:00,v${i % 2}`),
    {},
    /whole days only.*overstated.*demand.columns.time/,
    { 'demand.columns.time': 'wann' },
  ],
  [
    table('time,exact,video', (i) => `2026-03-14T0${i % 3}:00Z,${i},v${i % 2}`),
    {},
    /whole hours only.*overstated/,
    { 'demand.columns.time': 'exact' },
  ],
  [
    table('x,time,video', (i) => `2026-03-${10 + i},10:${10 + i}:00,v${i % 2}`),
    {},
    /no date, while "x".*demand.columns.date/,
    { 'demand.columns.date': 'x' },
  ],
  [
    table('time,asset_id,title', (i) => `${i},a${i},t${i % 2}`),
    {},
    /another video.*can save.*demand.columns.video, such as "title"/,
    { 'demand.columns.video': 'title' },
  ],
  [
    table('time,video,length,watch_time', (i) => `${i},v${i % 2},3600,45`),
    {},
    /nothing is watched \(1.3%.*demand.units.watched/,
    { 'demand.units.watched': 'min' },
  ],
  [
    table('time,video,length', (i) => `${i},v${i % 2},${i < 9 ? 0 : 600}`),
    {},
    /75% of its rows are skipped.*small part.*demand.columns.length/,
    { 'demand.columns.length': false },
  ],
  [
    table('time,video,runtime', (i) => `${i},v${i % 2},95`),
    {},
    /60 times too small.*demand.units.length/,
    { 'demand.units.length': 'min' },
  ],
  [
    table('time,user,video,event', (i) => `${i},u${i % 6},v${i % 2},${i < 6 ? 'go' : 'heartbeat'}`),
    {},
    /each counts as a play.*demand.playEvent/,
    { 'demand.playEvent': 'go' },
  ],
  [
    table('time,op: a,b,video,size', (i) => `${i},1,v${i % 2},5`),
    {},
    /4 cells and its header has 5.*demand.columns/,
    { 'demand.columns': '{video: 3, size: 4}' },
  ],
])(
  'an unlikely reading is warned of, with the setting that settles it (%#)',
  async (content, settings, warning, remedy) => {
    const { warnings, notes } = await trace(content, settings);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
    expect(notes.at(-1)).toBe(warnings?.[0]);
    expect((await trace(content, { ...settings, ...remedy })).warnings).toEqual([]);
  },
);

test('downloads of whole files need no folding', async () => {
  const log = table('time,ip,url,status', (i) => `${i},192.0.2.${i},/vod/v${i % 2}/a.mp4,200`);
  expect((await trace(log, PATTERN)).warnings).toEqual([]);
});

test('a list of ids comes in order, with a warning', async () => {
  for (const list of ['b\na\nb', 'obj_id\nb\na\nb', 'id,size\nb,1\na,2\nb,1']) {
    const { requests, warnings } = await trace(list);
    expect(requests).toEqual([
      { at: 0, video: 'b' },
      { at: 1, video: 'a' },
      { at: 2, video: 'b' },
    ]);
    expect(warnings).toEqual([expect.stringContaining('no times')]);
  }
});

describe('a default for an empty cell', () => {
  test('is noted in a log', async () => {
    const { said } = await trace(
      'time,video,length,watched,start,bitrate,size\n1,a,60,,,,\n2,b,60,5,1,1M,9',
    );
    for (const what of ['time watched', 'start position', 'bitrate'])
      expect(said).toContain(`no ${what} is given in 1 row`);
    expect(said).toMatch(/no size.*for 1 video, such as "a", so length × bitrate/);
  });

  test('is noted in a catalogue, which keeps a video of size 0', async () => {
    const { videos, said } = await catalog('video,length,size\na,600,0\nb,600,\nc,600,150MB');
    expect(videos.map(({ bitrates }) => bitrates)).toEqual([[1e6], [1e6], [2e6]]);
    expect(said).toContain('no size for 2 videos');
  });
});

test.each([
  ['video,runtime', {}, 5700, true],
  ['video,duration,genre', {}, 5700, true],
  ['video,length,genre', {}, 95, true],
  ['video,duration', {}, 95, false],
  ['video,runtime', { 'catalog.units.length': 's' }, 95, false],
])("a catalogue's 95 under %s with %j is %d s", async (header, settings, seconds, isWarned) => {
  const { videos, warnings } = await catalog(
    `${header}\na,95${header.includes('genre') ? ',Drama' : ''}`,
    settings,
  );
  expect([videos[0].lengthSeconds, warnings?.length]).toEqual([seconds, Number(isWarned)]);
});

test.each([
  ['video,duration,genre\na,200,pop', 200],
  ['video,runtime\na,45', 45],
  ['video,runtime,year,size\na,95,2020,24MB', 95],
])('lengths that are as likely seconds stay so (%#)', async (content, seconds) => {
  expect((await catalog(content)).videos[0].lengthSeconds).toBe(seconds);
});

test.each([
  [
    table('time,ip,url', (i) => `${i},10.0.0.${i % 2},/vod/v${i % 3}/${i}.ts`, 200),
    PATTERN,
    /2 private addresses.*demand.columns.client/,
  ],
  [
    table('time,id,title', (i) => `${i},7,t${i % 2}`),
    {},
    /one video in "id", while "title" varies/,
  ],
  [
    table('time,event,video', (i) => `${i},${i % 2 ? 'stop' : 'play'},a`),
    {},
    /no column tells the viewers apart/,
  ],
])('what cannot be told from the file is warned of (%#)', async (content, settings, warning) => {
  expect((await trace(content, settings)).warnings).toEqual([expect.stringMatching(warning)]);
});
