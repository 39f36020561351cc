import { join } from 'node:path';
import { cellcastJson, publicData, ROOT, sets } from './support/cli';
import { expectWithin } from './support/runs';
const simulate = (settings, ...more) => cellcastJson(['simulate', ...more, ...sets(settings)]);

describe('a day in the setting of the HMSC paper', () => {
  it.each([
    [0.1, 'none'],
    [0.1, 'segment'],
    [0.6, 'none'],
    [0.6, 'segment'],
  ])('is within 2%% of the bound when pooled, at %d/s with cache %s', (rate, policy) => {
    const result = simulate({
      'delivery.scheme': 'pooled',
      'demand.rate': rate,
      'cache.policy': policy,
    });
    expectWithin(result.cost, result.lowerBound, 0.02);
    expect(result.lateRequests).toBe(0);
  });

  it('costs less when it replans through a daily cycle and a flash crowd', () => {
    const example = join(ROOT, 'examples/changing-demand.yaml');
    const [fixed, replanned] = [
      simulate({}, example),
      simulate({ 'delivery.replan': '10m' }, example),
    ];
    expect(replanned.cost).toBeLessThan(fixed.cost);
    expect(replanned.peakChannels).toBeLessThanOrEqual(200);
  });
});

const kuairand = publicData('data/kuairand/kuairand-pure-2022-05-01_06.csv');
kuairand.describe('the KuaiRand log', () => {
  it('is served or skipped row by row, between the bound and plain unicast', () => {
    const result = simulate({ 'demand.trace': kuairand.path, 'cache.policy': 'none' });
    expect(result.skippedRows).toEqual({ 'no usable length': 1436 });
    expect(result).toMatchObject({
      requests: 104_111 - 1436,
      lateRequests: 0,
      hindsight: true,
      lowerBoundMethod: 'hindsight',
    });
    expect(result.cost).toBeGreaterThan(result.lowerBound);
    expect(result.cost).toBeLessThan(result.unicastCost);
  });
});
