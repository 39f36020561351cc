import type { Finding } from './benchmark';
import { simulateUsage } from './child-usage';
import {
  AIRTIME,
  AUTO,
  capacityOf,
  CITY,
  DEMANDS,
  detailOf,
  fixedAt,
} from './support/carrier-setting';

/** What a prototype of the scheme held, as multiples of plain unicast, and the goals. */
const FLOORS = [1.78, 1.84, 2.88, 8.7];
const GOALS = [2, 2, 4, 12];
const REQUESTS = 100_000;

async function speedAgainstHmsc(name: string, settings: string[]): Promise<Finding> {
  const [airtime, hmsc] = [
    await simulateUsage([...settings, AIRTIME]),
    await simulateUsage(settings),
  ];
  return {
    name: `  requests a second, over hmsc's: ${name}`,
    value: hmsc.cpuSeconds / airtime.cpuSeconds,
    atLeast: 1 / 3,
    detail: `${airtime.cpuSeconds.toFixed(1)} s against ${hmsc.cpuSeconds.toFixed(1)} s`,
  };
}

export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [i, { name, settings }] of DEMANDS.entries()) {
    const both = await capacityOf([...settings, AIRTIME, ...AUTO]);
    const ahead = await capacityOf([...settings, AIRTIME, 'radio.subframes=0']);
    const rate = both.requestsPerSecond;
    const atRate = [...CITY, ...settings, ...fixedAt(both), `demand.rate=${rate}`];
    findings.push(
      {
        name: `Capacity over plain unicast: ${name}`,
        value: both.gain ?? 0,
        atLeast: FLOORS[i],
        goal: { atLeast: GOALS[i] },
        detail: detailOf(both),
      },
      { name: '  sent ahead, with no multicast', value: ahead.gain ?? 0, detail: detailOf(ahead) },
      await speedAgainstHmsc('at that rate', [
        ...atRate,
        `run.duration=${Math.round(REQUESTS / rate)}`,
      ]),
    );
  }
  findings.push(
    await speedAgainstHmsc('the default demand and subframes', [...CITY, 'run.duration=48h']),
  );
  return findings;
}
