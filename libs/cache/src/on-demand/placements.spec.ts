import { setupOf, streamsFor, tiersFor } from '../../../../test/support/tiers';
import { Routes } from '../tiers/routes';
import { probCacheChances } from './probcache';
import { rttRange } from './rtt-ranges';

const routeOf = (tiers: object) => new Routes(setupOf(tiers), () => true).toOrigin(0, 0);
const layered = (count: number, layers: number) =>
  streamsFor(count, { coding: 'layers', bitrates: new Array(layers).fill(8) });
const closeTo = (values: number[]) => values.map((value) => expect.closeTo(value, 9));

it("gives ProbCache's chances by the formula", () => {
  const route = routeOf({ topology: 'path', levels: 3 });
  const sizes = [10, 20, 40];
  expect(probCacheChances(route, 3, sizes)).toEqual(
    closeTo([30 / 100, (70 / 200) * (2 / 3) ** 3, (70 / 400) * (1 / 3) ** 3]),
  );
  expect(probCacheChances(route, 1, sizes)).toEqual(closeTo([(30 / 100) * (1 / 2) ** 2]));
});

it('keeps a rendition away from its ripple p times as often under ProbCache(p)', async () => {
  const streams = streamsFor(10_000, { coding: 'ladder', bitrates: [8, 16] });
  const { caches, heldStreams } = await tiersFor(
    { levels: 1, size: '100%', placement: 'rippleprob' },
    streams,
  );
  for (const stream of streams) caches.lookUp(stream, 0, 0);
  const kept = (level: number) =>
    heldStreams('L1-1').filter((i) => streams[i].level === level).length;
  // A lone cache keeps a tenth; each margin is four standard deviations.
  expect(Math.abs(kept(2) - 1000)).toBeLessThan(120);
  expect(Math.abs(kept(1) - 200)).toBeLessThan(56);
});

it('keeps unpopular videos farther away under PopCache', async () => {
  const streams = streamsFor(2001);
  const { caches, heldStreams } = await tiersFor(
    { topology: 'path', levels: 2, size: '100%', placement: 'popcache' },
    streams,
  );
  for (let i = 0; i < 24; i++) caches.lookUp(streams[0], 0, 0);
  for (const stream of streams) caches.lookUp(stream, 0, 0);
  // One request against 25 gives chances of 1/25 and 1/5.
  expect(Math.abs(heldStreams('L1-1').length - 81)).toBeLessThan(35);
  expect(Math.abs(heldStreams('L2-1').length - 401)).toBeLessThan(72);
});

describe('RTT ranges', () => {
  const rangesOf = (tiers: object) =>
    [1, 2, 3, 4].map((level) => rttRange(routeOf(tiers), { level, levels: 4 }));

  it('cuts the round trip into one range for each layer, the last at the root', () => {
    const even = [
      [0, 1],
      [1, 2],
      [2, 3],
      [3, 3],
    ];
    expect(rangesOf({})).toEqual(even);
    expect(rangesOf({ delay: 0 })).toEqual(even);
    expect(rangesOf({ originDelay: 1 })).toEqual([
      [0, 3],
      [3, 3],
      [3, 3],
      [3, 3],
    ]);
  });

  it('keeps one copy in the range, by capacity', async () => {
    const streams = layered(2000, 3);
    const tiers = { topology: 'path', levels: 3, size: ['50%', '100%', '100%'], placement: 'rtt' };
    const { caches, heldStreams } = await tiersFor(tiers, streams);
    for (const stream of streams) if (stream.level === 1) caches.lookUp(stream, 0, 0);
    const counts = ['L1-1', 'L2-1', 'L3-1'].map((name) => heldStreams(name).length);
    expect([counts[0] + counts[1], counts[2]]).toEqual([2000, 0]);
    expect(Math.abs(counts[0] - 2000 / 3)).toBeLessThan(85);
  });

  it('copies a unit down to level 2 at β hits, and to level 1 at β2', async () => {
    const streams = layered(1, 4);
    const tiers = { topology: 'path', size: 100, placement: 'rtt', rtt: { beta: 2, beta2: 3 } };
    const { caches } = await tiersFor(tiers, streams);
    const hops = Array.from({ length: 7 }, () => caches.lookUp(streams[3], 0, 0).hops);
    expect(hops).toEqual([5, 4, 4, 2, 2, 2, 1]);
  });
});
