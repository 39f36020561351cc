import { Random, sumOf } from '@cellcast/kit';
import { bytesOf } from '@cellcast/video';
import { streamsFor, tiersFor } from '../../../../test/support/tiers';
import { EVICTIONS } from '../eviction';
import { ALL_CELLS } from '../parts/edge-caches';
import { RangeSet } from '../parts/range-set';
import { probCacheChances } from './probcache';

test('a range set loses just what is removed', () => {
  const random = new Random(1);
  const [ranges, seconds] = [new RangeSet(), new Set<number>()];
  for (let step = 0; step < 500; step++) {
    const [from, to] = [random.below(20), random.below(21)];
    const isAdded = random.next() < 0.5;
    ranges[isAdded ? 'add' : 'remove'](from, to);
    for (let second = from; second < to; second++) seconds[isAdded ? 'add' : 'delete'](second);
    const covered = Array.from({ length: 20 }, (_, second) => second).filter((second) =>
      ranges.covers(second),
    );
    expect([covered, ranges.seconds]).toEqual([[...seconds].sort((a, b) => a - b), seconds.size]);
    expect(ranges.ranges().filter(({ from, to }) => from === to)).toEqual([]);
  }
});

test.each(EVICTIONS)(
  'pieces under %s take the room of their bytes, and outlast a snapshot',
  async (eviction) => {
    const streams = streamsFor(5);
    const tiers = {
      levels: 3,
      size: 120,
      unit: 'segment',
      segment: 40,
      forwarding: 'cpcs',
      rtt: { beta: 2 },
      eviction,
    };
    const { caches } = await tiersFor(tiers, streams);
    const random = new Random(1);
    for (let step = 0; step < 200; step++) {
      const { caches: twin } = await tiersFor(tiers, streams);
      twin.restore(JSON.parse(JSON.stringify(caches.snapshot())));
      const [stream, sourceFrom] = [streams[random.below(5)], random.below(99)];
      const [cell, to, sent] = [
        random.next() < 0.2 ? ALL_CELLS : random.below(4),
        sourceFrom + 1 + random.below(30),
        random.below(30),
      ];
      const [mine, its] = [caches, twin].map((one) => {
        const {
          level: tier,
          until: sourceUntil,
          admittedBytes,
        } = one.lookUp(stream, sourceFrom, cell, to);
        const position = Math.min(to, sourceUntil, 100, sourceFrom + sent);
        return [
          tier,
          one.settle?.({ stream, sourceFrom, sourceUntil, tier, admittedBytes }, cell, position),
          one.snapshot(),
        ];
      });
      expect(its).toEqual(mine);
      for (const { caches: names, occupancyBytes } of caches.tiers())
        expect(occupancyBytes).toBe(
          sumOf(
            names.flatMap((name) => caches.held(name)),
            (part) => bytesOf(streams[0], part.to - part.from),
          ),
        );
    }
  },
);

test("ProbCache's paper has no exponent", () => {
  const route = [0, 1, 2, 3, -1].map((cache) => ({ cache }));
  // The second cache of four: x/c is 3/4, and N is three caches.
  expect(probCacheChances(route, 4, [1, 1, 1, 1], false)[1]).toBeCloseTo((3 / 4) * (3 / 10), 12);
});
