import { embeddedDeployment, redisDeployment } from '../bench/faults/deployments';
import { CAP, runFaults } from '../bench/faults/fault-run';
import { describeWithTool } from './support/cli';
import { describeWithDisks } from './support/outage';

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
