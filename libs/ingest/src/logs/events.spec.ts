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

test('a history of last states has a play in each row', async () => {
  const rows = ['0,u,started,a', '1,v,completed,a', '2,w,stopped,a', '3,x,resume,a'];
  expect((await read(rows, 'time,user,action,video')).requests).toHaveLength(4);
});

test('"play" starts a play where there was no "start", and a status may hold the events', async () => {
  const rows = ['0,u,start,a', '1,u,play,a', '2,w,play,a', '7,u,finished,a', '8,w,finished,a'];
  expect((await read(rows, 'time,user,status,video')).requests).toEqual([
    { at: 0, video: 'a', watched: 7 },
    { at: 2, video: 'a', watched: 6 },
  ]);
});

test('with no stop, the last heartbeat gives the time watched', async () => {
  const { requests } = await read(
    ['0,u,play,a,0', '30,u,heartbeat,a,30', '60,u,heartbeat,a,55'],
    'time,user,event,video,watched',
  );
  expect(requests).toEqual([{ at: 0, video: 'a', watched: 55 }]);
});
