import { streamsFor } from '../../../test/support/tiers';
import { ALL_CELLS } from './parts/edge-caches';
import { fillByDensity } from './parts/fill';
import { createSingleCache, SINGLE_CACHE } from './single-cache';

const streams = streamsFor(3);
const part = (stream: number, from: number, to: number, sendsPerSecond = 1) => ({
  stream,
  from,
  to,
  sendsPerSecond,
});
const plan = (bytes: number, ...parts: ReturnType<typeof part>[]) => [
  { caches: [SINGLE_CACHE], parts: fillByDensity(parts, streams, bytes) },
];

it('fills with the densest parts, keeps the order of ties and cuts the last', () => {
  const parts = [part(0, 0, 50), part(1, 20, 100), part(2, 0, 10, 5), part(2, 10, 100, 0)];
  expect(fillByDensity(parts, streams, 90)).toMatchObject([
    { stream: 2, from: 0, to: 10 },
    { stream: 0, from: 0, to: 50 },
    { stream: 1, from: 20, to: 50 },
  ]);
  expect(fillByDensity(parts, streams, 1000)).toHaveLength(3);
});

it('serves what is planned, and charges a new plan only for what is new', () => {
  const cache = createSingleCache(100, 0.1, 2);
  expect(cache.install(plan(100, part(0, 10, 60)))).toBe(50);
  expect(cache.lookUp(streams[0], 0, ALL_CELLS)).toMatchObject({ level: 0, until: 10, price: 2 });
  expect(cache.lookUp(streams[0], 10, 0)).toMatchObject({ level: 1, until: 60, price: 0.1 });
  expect(cache.install(plan(100, part(0, 0, 40), part(1, 0, 5)))).toBe(15);
  expect(() => cache.install(plan(200, part(0, 0, 100), part(1, 0, 50)))).toThrow(/holds 100/);
});

it('refills on recovery with the plan that came while it was lost', () => {
  const cache = createSingleCache(100, 0.1);
  cache.lose(SINGLE_CACHE);
  expect(cache.install(plan(100, part(0, 0, 30)))).toBe(0);
  const copy = createSingleCache(100, 0.1);
  copy.restore(JSON.parse(JSON.stringify(cache.snapshot())));
  expect(copy.lookUp(streams[0], 0, 0).level).toBe(0);
  expect(copy.recover(SINGLE_CACHE)).toBe(30);
  expect(copy.lookUp(streams[0], 0, 0).level).toBe(1);
});
