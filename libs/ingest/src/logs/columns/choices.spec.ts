import { inputFiles } from '../../../../../test/support/inputs';

const { trace } = inputFiles();

test.each([
  ['Viewing Day,Clock,video', '2026-03-14,20:00:00'],
  ['Play Date,Play Time,video', '2026-03-14,20:00:00'],
  ['Release date,Watch date,Time,video', '1999-01-01,2026-03-14,20:00:00'],
  ['Date,End time,Begin time,video', '2026-03-14,21:00:00,8:00 PM'],
  ['timestamp,Uhrzeit lokal,video', '14.03.2026,20:00'],
  ['request_time,logged_on,video', '0.004,2026-03-14 20:00:00'],
  ['time,video', '14-MAR-26 08.00.00 PM'],
  ['time,video', '2026-03-14-20.00.00'],
  ['time,video', '14/03/2026 à 20h00'],
  ['time,video', '14.03.2026 um 20:00:00:000 Uhr'],
])('%s with %s is 20:00 on 14 March', async (header, cells) => {
  expect((await trace(`${header}\n${cells},a`)).trace?.startsAt).toBe(
    Date.UTC(2026, 2, 14, 20) / 1000,
  );
});

test("a date's neighbour of a few minutes stays the time watched", async () => {
  const { requests } = await trace('Date,Play time,video\n2026-03-14,00:20:00,a');
  expect(requests).toEqual([{ at: 0, video: 'a', watched: 1200 }]);
});

test.each([
  ['video_id,title', ',a', ',b', ',a'],
  ['stream_id,title', '7,a', '7,b', '7,a'],
  ['_id,name', 'f1,a', 'e2,b', 'd3,a'],
  ['id,title', 'a,Pilot', 'b,Pilot', 'a,Pilot'],
  ['user.id,media.title', '1,a', '1,b', '2,a'],
])('the video is found among %s', async (header, ...rows) => {
  const { requests } = await trace(
    `time,${header}\n${rows.map((row, i) => `${i},${row}`).join('\n')}`,
  );
  expect(requests.map(({ video }) => video)).toEqual(['a', 'b', 'a']);
});

test.each([
  ['percent_complete', '50', '25', {}],
  ['watch_ratio', '0.5', '0.25', {}],
  ['Watched (%)', '0.5', '0.25', {}],
  ['watched', '50%', '25 %', {}],
  ['watched', '0.5', '0.25', {}],
  ['completion', '50', '25', {}],
  ['seen', '50', '25', { 'demand.columns.watched': 'seen', 'demand.units.watched': '%' }],
])('%s of %s and %s is a half and a quarter', async (header, first, second, settings) => {
  const { requests } = await trace(
    `time,video,length,${header}\n1,a,800,${first}\n2,a,800,${second}`,
    settings,
  );
  expect(requests.map(({ watched }) => watched)).toEqual([400, 200]);
});

test('the time watched is preferred to a share', async () => {
  const { requests } = await trace('time,video,watched_pct,play_time\n1,a,50,7');
  expect(requests[0].watched).toBe(7);
});

test('a status of HIT and MISS is none, which is said', async () => {
  const { requests, said } = await trace('time,url,status\n1,/vod/a/1.ts,HIT', {
    'demand.urls.pattern': '/vod/(a)',
  });
  expect([requests.length, said]).toEqual([1, expect.stringContaining('no status column')]);
});

test('a quote between tabs hides no row, and a text of two lines is still one cell', async () => {
  const ids = async (rows: string) =>
    (await trace(`time\tvideo\tnote\n${rows}`)).requests.map(({ video }) => video);
  expect(await ids('1\t"a\t\n2\tb\t"x\n3\tc"\ty"\n4\td\t"z')).toEqual(['"a', 'b', 'c"', 'd']);
  expect(await ids('1\ta\t"x\ny"\n2\t"b\tc"\t')).toEqual(['a', 'b\tc']);
});

test('a second header with other columns is refused', async () => {
  await expect(trace('time,video,size\n1,a,5\ntime,size,video\n2,5,b')).rejects.toThrow(
    'line 3: another header begins here',
  );
});

test("the pages of an answer are one table, and a record's own list is none", async () => {
  const page = (time: number) =>
    JSON.stringify({ id: 'p', links: [{ rel: 'next' }], items: [{ time, video: 'a' }] });
  expect((await trace(`${page(1)}\n${page(2)}`)).requests).toHaveLength(2);
  expect((await trace('{"time":1,"video":"a","tags":[{"x":1},{"x":2}]}')).requests).toHaveLength(1);
});

test('an id that first repeats far down the file is the video', async () => {
  const rows = Array.from({ length: 3000 }, (_, i) => `${i},s${i % 1500},Episode ${i % 10}`);
  expect((await trace(`time,stream_id,title\n${rows.join('\n')}`)).videos).toHaveLength(1500);
});

test('a date and an hour belong together', async () => {
  expect((await trace('date,hour,video\n2026-03-14,20,a')).trace?.startsAt).toBe(
    Date.UTC(2026, 2, 14, 20) / 1000,
  );
});
