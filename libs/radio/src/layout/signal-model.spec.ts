// The expected values are those of an independent model of 3GPP's cases 1 and 3; docs/coverage.md has its formulas.
import { quantile, Random } from '@cellcast/kit';
import {
  Carrier,
  hexagonalSites,
  layoutSchema,
  linkSharesOf,
  occupiedHertz,
  project,
  radioSchema,
  sampleViewers,
  SignalModel,
  signalModelOf,
  unproject,
} from '..';

const CASES = {
  '1 2D': { antenna: '2d' },
  '1 3D': {},
  '3 2D': { antenna: '2d', spacing: 1732 },
  '3 3D': { spacing: 1732, tilt: 6 },
};

function modelOf(layout, radio = {}) {
  const settings = radioSchema.parse({ ...radio, layout });
  return signalModelOf(settings, hexagonalSites(settings.layout));
}

function percentiles(viewers, key) {
  const sorted = Float64Array.from(viewers, (viewer) => viewer[key]).sort();
  return [0.05, 0.5, 0.95].map((share) => quantile(sorted, share));
}

function expectNear(values: number[], expected: number[], tolerance: number) {
  const off = values.map((value, i) =>
    Math.abs(value - expected[i]) <= tolerance ? expected[i] : value,
  );
  expect(off).toEqual(expected);
}

describe('the SINRs at a point', () => {
  it.each([
    ['1 2D', 200, 50, 5.509, [5.965, 15.126, 33.736]],
    ['1 3D', 200, 50, 11.222, [12.935, 23.846, 27.768]],
    ['3 2D', 700, 300, 2.347, [2.67, 9.851, 12.228]],
    ['3 3D', 700, 300, 2.923, [3.093, 8.987, 10.236]],
  ])('in case %s, with 1, 7 and 19 of 19 sites in step', (name, x, y, unicast, multicast) => {
    [1, 7, 19].forEach((sites, rings) => {
      const signal = modelOf({ ...CASES[name], sites, interferers: 2 - rings }).at({ x, y });
      expectNear(
        [signal.unicastSinrDb, signal.multicastSinrDb],
        [unicast, multicast[rings]],
        0.001,
      );
    });
  });

  it('wrap around', () => {
    const at = (layout, x = 1200, y = 50) =>
      modelOf({ antenna: '2d', ...layout }).at({ x, y }).unicastSinrDb;
    expectNear([at({ wrap: true }), at({ interferers: 0 })], [5.507, 12.373], 0.001);
    const [x, y] = [1200 + 40 * 2000, 50 + 40 * 500 * Math.sqrt(3)];
    expectNear([at({ wrap: true }, x, y)], [5.507], 0.001);
  });

  it.each([7, 37, 61])('are the same beside every one of %i wrapped sites', (sites) => {
    const model = modelOf({ sites, wrap: true });
    const all = hexagonalSites(radioSchema.parse({ layout: { sites, wrap: true } }).layout).sites;
    const signals = all.map(({ x, y }) => model.at({ x: x + 170, y: y + 23 }));
    expect(signals.map(({ cell }) => cell)).toEqual(all.map((_, i) => 3 * i));
    for (const { unicastSinrDb } of signals)
      expect(unicastSinrDb).toBeCloseTo(signals[0].unicastSinrDb, 6);
  });

  it('weigh an echo past the cyclic prefix by the square of its overlap', () => {
    const model = modelOf({ antenna: '2d', spacing: '5km', penetration: 0, interferers: 0 });
    expectNear([model.at({ x: 2000, y: 500 }).multicastSinrDb], [15.501], 0.001);
  });

  it.each([1.4, 5, 20])(
    'do not depend on the bandwidth (%d MHz), unless the power is set',
    (bandwidth) => {
      const at = (layout) =>
        modelOf({ interferers: 0, ...layout }, { bandwidth }).at({ x: 200, y: 50 });
      expectNear([at({}).multicastSinrDb], [27.768], 0.001);
      const perHertz = 10 * Math.log10(9e6 / occupiedHertz(bandwidth as 5));
      expectNear([at({ power: 46 }).multicastSinrDb], [27.768 + perHertz], 0.001);
    },
  );
});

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

describe('the flat map', () => {
  it("has WGS 84's lengths of a degree, also across the date line", () => {
    const centre = { lat: 45, lon: 179.95 };
    const { x, y } = project({ lat: 45.1, lon: -179.95 }, centre);
    expectNear([x, y], [7884.7, 11_113.2], 0.1);
    expect(unproject({ x, y }, centre).lon).toBeCloseTo(-179.95, 9);
  });
});

describe('a viewer who walks', () => {
  const modelOf = (settings: object) => {
    const layout = layoutSchema.parse(settings);
    return new SignalModel(layout, hexagonalSites(layout), 9e6);
  };

  it('goes straight on, and comes round a wrapped layout to the same signal', () => {
    const model = modelOf({ sites: 7, wrap: true, shadowing: 0 });
    const track = { x: 200, y: 50, cell: 0, heading: 0 };
    for (let east = 300; east < 5000; east += 100) {
      const [walked, there] = [model.walk(track, 100, new Random(1)), model.at({ x: east, y: 50 })];
      expect(walked.cell).toBe(there.cell);
      expect(walked.unicastSinrDb).toBeCloseTo(there.unicastSinrDb, 6);
    }
    expect(Math.hypot(track.x, track.y)).toBeLessThan(1000);
  });

  it("stays on the area's ground, and reaches all its cells", () => {
    const [model, random] = [modelOf({ sites: 7 }), new Random(1)];
    const track = { x: 0, y: 100, cell: 0, heading: 1 };
    const steps = Array.from({ length: 3000 }, () => model.walk(track, 100, random));
    expect(steps.every((step) => model.isInArea(step))).toBe(true);
    expect(new Set(steps.map(({ cell }) => cell)).size).toBe(21);
  });
});
