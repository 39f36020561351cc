import fc from 'fast-check';
import { Random } from '@cellcast/kit';
import { Hindsight } from './hindsight';

const LENGTH = 12;
const stream = { index: 0, lengthSeconds: LENGTH, bitsPerSecond: 1e6 };
const prices = { origin: 1, cache: 0 };

/** The fewest instants that touch every interval, by trying every set of interval ends. */
function fewestInstants(intervals) {
  let fewest = intervals.length;
  for (let set = 0; set < 2 ** intervals.length; set++) {
    const instants = intervals.filter((_, i) => set & (1 << i)).map(([, end]) => end);
    if (intervals.every(([start, end]) => instants.some((t) => t >= start && t <= end)))
      fewest = Math.min(fewest, instants.length);
  }
  return fewest;
}

const viewing = fc.record({
  at: fc.nat(25),
  from: fc.oneof(fc.constant(0), fc.nat(LENGTH)),
  to: fc.oneof(fc.constant(LENGTH), fc.nat(LENGTH)),
});

describe('the bound in hindsight', () => {
  it('equals brute force, and the grid never passes it', () =>
    fc.assert(
      fc.property(
        fc.array(viewing, { minLength: 1, maxLength: 7 }),
        fc.nat(4),
        (viewings, cachedSeconds) => {
          const hindsight = new Hindsight();
          for (const { at, from, to } of viewings) hindsight.add(stream, at, from, to);
          // All times are whole, so the count is the same throughout each second of the video.
          const sends = Array.from({ length: LENGTH }, (_, second) => {
            const x = second + 0.5;
            return fewestInstants(
              viewings
                .filter(({ from, to }) => from < x && x < to)
                .map(({ at, from }) => [at, at + x - from]),
            );
          });
          const expected = sends
            .sort((a, b) => b - a)
            .slice(cachedSeconds)
            .reduce((a, b) => a + b, 0);
          const cacheBytes = cachedSeconds * 125_000;
          expect(hindsight.bound(prices, cacheBytes, Infinity)).toEqual({
            costSeconds: expect.closeTo(expected, 9),
            exact: true,
          });
          expect(hindsight.bound(prices, cacheBytes, 0).costSeconds).toBeLessThanOrEqual(
            expected + 1e-9,
          );
        },
      ),
      { numRuns: 500 },
    ));

  it('comes to ln(1 + λL) for Poisson requests', () => {
    const random = new Random(1);
    const hindsight = new Hindsight();
    const span = 20_000;
    for (let at = 0; at < span; at += random.exponential(1)) hindsight.add(stream, at, 0, LENGTH);
    const [exact, grid] = [Infinity, 0].map((effort) => hindsight.bound(prices, 0, effort));
    // Over 20,000 requests, chance moves it by about 0.3%.
    expect(Math.abs(exact.costSeconds / span / Math.log1p(LENGTH) - 1)).toBeLessThan(0.01);
    expect(grid.exact).toBe(false);
    // Each of 256 cells is ln(13) / 256 = 1% wide, and errs by half of that.
    expect(grid.costSeconds / exact.costSeconds).toBeGreaterThan(0.99);
  });
});
