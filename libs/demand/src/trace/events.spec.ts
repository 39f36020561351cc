import { inputFiles } from '../../../../test/support/inputs';

const { trace } = inputFiles();

const read = (rows: string[], header = 'time,user,event,video', settings = {}) =>
  trace([header, ...rows].join('\n'), settings);

test('a play lasts from its start to its stop, less its pauses, in any order of rows', async () => {
  const rows = [
    '0,u,play,a',
    '5,w,play,a',
    '10,u,pause,a',
    '20,u,heartbeat,a',
    '30,u,play,a',
    '45,u,stop,a',
    '99,u,play,a',
    '100,x,stop,a',
  ];
  for (const order of [rows, rows.toReversed()]) {
    const { requests, trace: log, said } = await read(order);
    expect(requests).toEqual([
      { at: 0, video: 'a', watched: 25 },
      { at: 5, video: 'a' },
      { at: 99, video: 'a' },
    ]);
    expect(log?.foldedRows).toBe(5);
    expect(said).toContain('no stop was found for 2 plays');
  }
});

test("a stop's own time watched is taken", async () => {
  const { requests } = await read(
    ['0,u,playback_start,a,', '1,u,play,a,', '60,u,PlaybackEnded,a,42'],
    'time,user,event_type,video,watched',
  );
  expect(requests).toEqual([{ at: 0, video: 'a', watched: 42 }]);
});

test.each([
  ['state', 'playing', 'stopped'],
  ['action', 'play', 'play'],
  ['type', 'movie', 'episode'],
])('a column %s of %s and %s makes no events', async (header, first, second) => {
  const { requests, warnings } = await read(
    [`0,u,${first},a`, `1,u,${second},a`],
    `time,user,${header},video`,
  );
  expect([requests.length, warnings]).toEqual([2, []]);
});

test('demand.columns.event=false makes each row a request', async () => {
  const { requests } = await read(['0,u,play,a', '1,u,stop,a'], undefined, {
    'demand.columns.event': false,
  });
  expect(requests).toHaveLength(2);
});
