import { join } from 'node:path';
import { ROOT, scratchFolder } from '../../../../test/support/cli';
import { setupOf, streamsFor, study, tiersFor } from '../../../../test/support/tiers';
import { Routes } from '../tiers/routes';
import { originFinder } from './setup';

const scratch = scratchFolder();
const TWO_ORIGINS = join(ROOT, 'examples/caching/topologies/two-origins.yaml');
const widths = (tiers: object, cells?: number) =>
  setupOf(tiers, cells).caches.reduce<number[]>((counts, { level }) => {
    counts[level - 1] = (counts[level - 1] ?? 0) + 1;
    return counts;
  }, []);

it('builds a full tree, or one up from the cells to a single root', () => {
  expect(widths({})).toEqual([8, 4, 2, 1]);
  expect(setupOf({}).cells).toBe(8);
  expect(widths({}, 19)).toEqual([19, 10, 5, 1]);
  expect(widths({ levels: 1 }, 3)).toEqual([3]);
  expect(setupOf({ topology: 'path' }, 3).leafOfCell).toEqual([0, 0, 0]);
});

it('gives each level its own size, price and delay', async () => {
  const tiers = { levels: 2, size: [100, '50%'], cost: [0.1, 0.4], delay: ['1ms', '7ms'] };
  const streams = streamsFor(10);
  const { caches, setup } = await tiersFor(tiers, streams);
  expect(caches.tiers().map((tier) => tier.capacityBytes)).toEqual([200, 500]);
  const prices = [0, 1, 1].map((cell) => caches.lookUp(streams[0], 0, cell).price);
  expect(prices).toEqual([1, 0.4, 0.1]);
  const delays = new Routes(setup, () => true).toOrigin(0, 0).map((s) => s.roundTripSeconds);
  expect(delays.map((seconds) => Math.round(1000 * seconds))).toEqual([2, 16, 30]);
});

it('routes up and then down to an origin inside the tree, past a plain router', async () => {
  const streams = streamsFor(100);
  const { caches, setup, heldStreams } = await tiersFor({ topology: TWO_ORIGINS }, streams);
  expect(caches.lookUp(streams[0], 0, 2)).toMatchObject({ level: 0, hops: 5 });
  expect(['enb3', 'south', 'core', 'north', 'enb1'].map(heldStreams)).toEqual([
    [0],
    [],
    [0],
    [0],
    [],
  ]);
  expect(caches.lookUp(streams[1], 0, 0)).toMatchObject({ level: 0, hops: 3 });
  expect(caches.lookUp(streams[2], 0, 0)).toMatchObject({ level: 0, hops: 4 });
  // enb3 at 5 ms, south at 5, both of the core's links at 8, and the studio at 2.
  const studio = new Routes(setup, () => true).toOrigin(5, 1).at(-1);
  expect(studio?.roundTripSeconds).toBeCloseTo(0.056, 9);
});

it('spreads videos evenly over origins, and their delays over a range', () => {
  const setup = setupOf({ origins: 4, originDelay: [1, 4] });
  expect(setup.origins.map((origin) => origin.delaySeconds)).toEqual([1, 2, 3, 4]);
  const counts = [0, 0, 0, 0];
  for (const { video } of streamsFor(4000)) counts[originFinder(setup)(video)]++;
  for (const count of counts) expect(Math.abs(count - 1000)).toBeLessThan(110);
});

it('takes any name for a cache', async () => {
  const topology = scratch.write(
    'names.yaml',
    'caches: [{name: __proto__}, {name: 007, parent: __proto__}]',
  );
  const result = await study({ tiers: { topology } });
  expect(result.caches.map((cache) => cache.name)).toEqual(['__proto__', '007']);
});

it('counts items only in a study', async () => {
  await expect(tiersFor({ size: '5 items' }, streamsFor(10))).rejects.toThrow(
    /only in `cellcast cache`/,
  );
});

it.each([
  [
    'caches: [{name: a, parent: b}, {name: b, parent: c}, {name: c, parent: b}]',
    /loop \(b → c → b\).*paths and trees/,
  ],
  ['caches: [{name: a, parent: a}]', /loop \(a → a\)/],
  ['caches: [{name: a, parent: z}]', /"z", which is not a cache; the caches are a/],
  ['caches: [{name: a}, {name: a}]', /"a" is used twice/],
  ['caches: [{name: a, sise: 1GB}]', /line 1.*sise.*size/s],
  ['caches: []', /caches/],
  ['{caches: [{name: a}, {name: b}], origins: [{name: o, at: a}]}', /cannot reach the origin "o"/],
  [
    '{caches: [{name: a}], origins: [{name: o, videos: [x]}, {name: p, videos: [x]}]}',
    /two origins list/,
  ],
])('refuses the topology %s', (text, message) => {
  expect(() => setupOf({ topology: scratch.write('bad.yaml', text) })).toThrow(message);
});
