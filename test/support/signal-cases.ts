import { hexagonalSites, radioSchema, signalModelOf } from '@cellcast/radio';

export const CASES = {
  '1 2D': { antenna: '2d' },
  '1 3D': {},
  '3 2D': { antenna: '2d', spacing: 1732 },
  '3 3D': { spacing: 1732, tilt: 6 },
};

export function modelOf(layout, radio = {}) {
  const settings = radioSchema.parse({ ...radio, layout });
  return signalModelOf(settings, hexagonalSites(settings.layout));
}

export function expectNear(values: number[], expected: number[], tolerance: number) {
  const off = values.map((value, i) =>
    Math.abs(value - expected[i]) <= tolerance ? expected[i] : value,
  );
  expect(off).toEqual(expected);
}
