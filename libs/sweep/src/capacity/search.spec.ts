import { Random } from '@cellcast/kit';
import { searchRate } from './search';

const RATES = { first: 1, least: 1e-3, most: 1e6 };

/** Blocks by a known law, in clusters of `cluster` requests. */
function searchOn(blockingAt: (rate: number) => number, seed = 1, cluster = 1) {
  const random = new Random(seed);
  return searchRate({
    target: 0.01,
    precision: 0.02,
    rates: RATES,
    async measure(rate, offered) {
      const mean = (offered * Math.min(1, blockingAt(rate))) / cluster;
      let clusters = 0;
      for (let at = random.exponential(1); at < mean; at += random.exponential(1)) clusters++;
      return { rate, offered, blocked: clusters * cluster };
    },
  });
}

describe('the search for a rate', () => {
  it.each([
    [1.2, 1],
    [3, 2],
    [40, 12],
  ])(
    'has a 95%% interval where blocking grows as the rate to the power %d',
    async (power, cluster) => {
      const truth = 37;
      let held = 0;
      for (let seed = 0; seed < 300; seed++) {
        const { rate, low, high } = await searchOn(
          (r) => 0.01 * (r / truth) ** power,
          seed,
          cluster,
        );
        if (low <= truth && truth <= high) held++;
        expect(Math.abs(rate / truth - 1)).toBeLessThan(0.06);
      }
      // Three standard deviations of a count of 300 at 95%.
      expect(held).toBeGreaterThanOrEqual(274);
      expect(held).toBeLessThanOrEqual(296);
    },
  );

  it('finds none where even the least rate blocks too many', async () => {
    expect(await searchOn(() => 0.05)).toEqual({ rate: 0, low: 0, high: RATES.least });
  });

  it('leaves the interval open where nothing blocks', async () => {
    expect(await searchOn(() => 0)).toEqual({ rate: RATES.most, low: RATES.most, high: null });
  });
});
