import { embeddedDeployment, redisDeployment } from '../bench/faults/deployments';
import { CAP, faultSteps, runFaults } from '../bench/faults/fault-run';
import { describeWithTool } from './support/cli';
import { describeWithDisks } from './support/outage';

describe('the order of faults', () => {
  const kinds = { store: ['a', 'b', 'c'], process: ['x', 'y'] };

  it('is repeated by a seed, and has every kind before any comes again', () => {
    const steps = faultSteps(kinds, 50, 7);
    expect(faultSteps(kinds, 50, 7)).toEqual(steps);
    expect(faultSteps(kinds, 50, 8)).not.toEqual(steps);
    expect(
      steps
        .slice(0, 5)
        .map(({ faults }) => faults[0])
        .sort(),
    ).toEqual([...'abcxy']);
  });
});

describeWithDisks()('a short fault run', () => {
  describeWithTool('redis-server')('under load', () => {
    it.concurrent.each([
      ['the embedded store', embeddedDeployment, 4],
      ['Redis', redisDeployment, 10],
    ])(
      'keeps every promise on %s',
      async (_, deploy, count) => {
        const report = await runFaults(deploy, count, 1);
        expect(report).toMatchObject({ lost: 0, doubled: 0 });
        expect(report.acknowledged).toBeGreaterThan(10 * count);
        expect(report.peakChannels).toBeLessThanOrEqual(CAP);
        expect(report.readyInVain.seconds).toBeLessThanOrEqual(5);
      },
      240_000,
    );
  });
});
