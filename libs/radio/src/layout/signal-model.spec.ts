// The expected values are those of an independent model of 3GPP's cases 1 and 3; docs/coverage.md has its formulas.
import { Random } from '@cellcast/kit';
import {
  hexagonalSites,
  layoutSchema,
  occupiedHertz,
  project,
  radioSchema,
  SignalModel,
  unproject,
} from '..';
import { CASES, expectNear, modelOf } from '../../../../test/support/signal-cases';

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
