import { checkAudienceSize } from '@cellcast/network';
import { parseScenario } from '@cellcast/scenario';
import { timeLeft } from '../apps/cli/src/output';
import { cellcastAsync, sets } from './support/cli';

const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=200' };

test.concurrent.each([
  [{ 'demand.rate': 3e8 }, {}, /demand.rate: about .* viewers at once need at least/],
  [
    { 'demand.flashCrowds': '[{at: 1h, rate: 1e7, duration: 1m, video: v1}]' },
    {},
    /demand.flashCrowds.0.rate: /,
  ],
  [{ 'demand.releases': '[{at: 1h, rate: 1e6, video: v1}]' }, {}, /demand.releases.0.rate: /],
  [{ 'catalog.videos': 5e6 }, SMALL_HEAP, /catalog.videos: even before .* 5,000,000 videos need/],
  // 1,000 a second for an hour each are 3.6 million.
  [{ 'demand.rate': 1000 }, SMALL_HEAP, /3,600,000 viewers.*--max-old-space-size/],
  [
    { 'catalog.videos': 1e5, areas: JSON.stringify([...'abcdefghij'].map((id) => ({ id }))) },
    SMALL_HEAP,
    /catalog.videos: .*10 areas/,
  ],
])('a run that cannot fit is refused with the setting (%j)', async (settings, env, message) => {
  const { status, stderr } = await cellcastAsync(['simulate', ...sets(settings)], env);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.concurrent.each([
  ['plan', { 'catalog.videos': 3e5 }, /catalog.videos: 300,000 videos in 1 area/],
  [
    'plan',
    { 'catalog.videos': 5e4, 'catalog.ladder': '[1M,2M,3M,4M,5M,6M]' },
    /with 300,000 layers or renditions/,
  ],
  ['capacity', { 'catalog.videos': 3e5, 'radio.subframes': 1 }, /catalog.videos: 300,000/],
  ['cache', { 'catalog.videos': 1e6 }, /catalog.videos: 1,000,000 videos in 1 area/],
  ['cache', { 'demand.rate': 3e8, 'players.rule': 'bola' }, /demand.rate: .* viewers at once/],
])('so is one of %s (%j)', async (command, settings, message) => {
  const { status, stderr } = await cellcastAsync([command, ...sets(settings)], SMALL_HEAP);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.concurrent(
  'a point of a sweep that passes the check and still runs out is named',
  async () => {
    const args = ['sweep', '--vary', 'catalog.videos=2,55000', '--threads', '1'];
    const { status, stderr } = await cellcastAsync(args, {
      NODE_OPTIONS: '--max-old-space-size=48',
    });
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^cellcast: with catalog.videos="55000": .* ran out of memory/),
    ]);
  },
);

test.concurrent('a crowd counts on top of the usual viewers who are there by then', async () => {
  const scenario = parseScenario({
    demand: { flashCrowds: [{ video: 'a', at: 50, rate: 1e8, duration: 10 }] },
  });
  const workload = { videos: [{ id: 'a', lengthSeconds: 100 }], rates: [1e7] };
  // 10 s of the crowd and 60 s of the others.
  expect(() => checkAudienceSize(scenario, workload, { endSeconds: 1e3 })).toThrow(
    /flashCrowds.0.rate: about 1,600,000,000 viewers/,
  );
});

test.concurrent('a crowd is sized by the length of its own video', async () => {
  const scenario = parseScenario({
    demand: { flashCrowds: [{ video: 'long', at: 0, rate: 1e6, duration: 1e4 }] },
  });
  const sizing =
    (...lengths: number[]) =>
    () => {
      const videos = ['short', 'long'].map((id, i) => ({ id, lengthSeconds: lengths[i] }));
      checkAudienceSize(scenario, { videos, rates: [0, 0] }, { endSeconds: 1e5 });
    };
  expect(sizing(0.01, 5000)).toThrow('5,000,000,000 viewers');
  expect(sizing(5000, 0.01)).not.toThrow();
});

test.concurrent('the same rate runs where it ends before the viewers pile up', async () => {
  const { status } = await cellcastAsync(
    ['simulate', ...sets({ 'demand.rate': 1000, 'run.duration': 5 })],
    SMALL_HEAP,
  );
  expect(status).toBe(0);
});

test('the time left follows from the pace so far', () => {
  expect([timeLeft(0.25, 60_000), timeLeft(0.25, 1000), timeLeft(0, 60_000)]).toEqual([
    'about 3 min left',
    '',
    '',
  ]);
});
