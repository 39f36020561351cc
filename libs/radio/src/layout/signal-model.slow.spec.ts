// The expected values are those of an independent model of 3GPP's cases 1 and 3; docs/coverage.md has its formulas.
import { quantile } from '@cellcast/kit';
import { Carrier, hexagonalSites, linkSharesOf, radioSchema, sampleViewers, SignalModel } from '..';
import { CASES, expectNear, modelOf } from '../../../../test/support/signal-cases';

function percentiles(viewers, key) {
  const sorted = Float64Array.from(viewers, (viewer) => viewer[key]).sort();
  return [0.05, 0.5, 0.95].map((share) => quantile(sorted, share));
}

describe('the viewers, with shadowing', () => {
  const VIEWERS = 35_000;
  // prettier-ignore
  const ROWS: [string, object, string, number | undefined, number[][]][] = [
    ['unicast, wrapped', { wrap: true }, 'unicastSinrDb', 0, [[-3.6, 3.0, 14.7], [-2.0, 6.4, 19.4], [-4.6, 2.4, 14.6], [-4.8, 2.8, 16.9]]],
    ['1 of 61', { sites: 1, interferers: 4 }, 'multicastSinrDb', 0, [[-11.2, 3.3, 22.4], [-7.3, 12.0, 31.5], [-11.8, 2.7, 23.6], [-11.4, 3.7, 24.1]]],
    ['7 of 19', { sites: 7, interferers: 1 }, 'multicastSinrDb', 0, [[6.2, 14.6, 30.7], [11.9, 23.3, 40.2], [2.2, 11.5, 29.5], [1.0, 11.5, 29.3]]],
    ['7 of 61', { sites: 7, interferers: 3 }, 'multicastSinrDb', 0, [[4.8, 12.6, 28.5], [11.1, 22.0, 38.7], [1.7, 10.3, 28.2], [0.7, 10.7, 28.4]]],
    ['7 of 61, 12 reserved', { sites: 7, reserved: 1 }, 'multicastSinrDb', 0, [[10.0, 17.5, 33.2], [14.0, 25.5, 42.1], [3.2, 13.2, 30.9], [1.5, 12.9, 30.4]]],
    ['19 of 61', {}, 'multicastSinrDb', 0, [[10.7, 17.7, 33.2], [14.2, 25.5, 42.1], [3.8, 13.4, 30.9], [2.0, 13.1, 30.4]]],
    ['19 of 61, viewers in all', {}, 'multicastSinrDb', undefined, [[-1.4, 13.2, 29.1], [1.9, 21.2, 38.4], [-2.7, 10.3, 28.3], [-3.2, 10.3, 28.3]]],
    ['all in step, wrapped', { wrap: true }, 'multicastSinrDb', 0, [[24.6, 36.7, 53.4], [16.0, 30.4, 48.3], [4.4, 16.5, 35.0], [2.2, 14.7, 32.8]]],
  ];

  it.each(ROWS)('have the reference percentiles: %s', (_, layout, key, home, expected) => {
    Object.values(CASES).forEach((ofCase, i) => {
      const viewers = sampleViewers(modelOf({ ...ofCase, ...layout }), VIEWERS, home);
      expectNear(percentiles(viewers, key), expected[i], 0.4);
    });
  });

  it('keep their percentiles when far sites are heard as their mean', () => {
    const { layout } = radioSchema.parse({ layout: { sites: 61, antenna: '2d' } });
    const [quick, whole] = [undefined, Infinity].map((near) =>
      sampleViewers(new SignalModel(layout, hexagonalSites(layout), 9e6, near), 4 * VIEWERS),
    );
    for (const key of ['unicastSinrDb', 'multicastSinrDb'])
      expectNear(percentiles(quick, key), percentiles(whole, key), 0.4);
  });

  it.each([
    [0, 5, 1.6],
    [4, 2, 3.2],
  ])('give the reference MCS and break-even under a margin of %i dB', (margin, mcs, breakEven) => {
    const shares = linkSharesOf(sampleViewers(modelOf({}), VIEWERS), margin);
    const carrier = (one) =>
      new Carrier(radioSchema.parse({ layout: {}, margin, mcs: one }), shares);
    // The reference is good to one step of the MCS.
    expect(carrier(mcs - 1).coverage).toBeGreaterThan(0.95);
    expect(carrier(mcs + 2).coverage).toBeLessThan(0.95);
    expect(carrier(mcs).breakEvenAudience(1) / breakEven).toBeGreaterThan(0.7);
    expect(carrier(mcs).breakEvenAudience(1) / breakEven).toBeLessThan(1.3);
  });
});
