import type { Finding } from './benchmark';
import { embeddedDeployment, redisDeployment } from './faults/deployments';
import { CAP, type FaultReport, runFaults } from './faults/fault-run';

function wholeVariable(name: string, usual: number): number {
  const text = process.env[name] || String(usual);
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new Error(`${name} must be a whole number from 1 to 999`);
  return Number(text);
}

function findingsOf(store: string, report: FaultReport): Finding[] {
  const { steps, acknowledged, lost, doubled, peakChannels, readyInVain, recovery } = report;
  const detail = `of ${acknowledged}, in ${steps.flatMap(({ faults }) => faults).length} faults`;
  return [
    { name: 'requests lost', value: lost, atMost: 0, detail },
    { name: 'requests doubled', value: doubled, atMost: 0 },
    { name: 'most channels on the air', value: peakChannels, atMost: CAP },
    {
      name: 'seconds ready while requests failed',
      value: readyInVain.seconds,
      atMost: 5,
      detail: readyInVain.during,
    },
    {
      name: 'seconds to serve again',
      value: recovery.seconds,
      atMost: 10,
      detail: recovery.during,
    },
  ].map((finding) => ({ ...finding, name: `${store}: ${finding.name}` }));
}

/** The two runs mostly wait, so they share the machine. */
export async function run(): Promise<Finding[]> {
  const [count, seed] = [wholeVariable('FAULTS', 200), wholeVariable('FAULT_SEED', 1)];
  const [embedded, redis] = await Promise.all(
    [embeddedDeployment, redisDeployment].map((deploy) => runFaults(deploy, count, seed)),
  );
  return [...findingsOf('embedded', embedded), ...findingsOf('Redis', redis)];
}
