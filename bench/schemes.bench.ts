import type { Finding } from './benchmark';
import { commandUsage } from './child-usage';
import { AIRTIME, CITY, fixedAt } from './support/carrier-setting';

const GOAL_PER_MINUTE = 10e6;
const BUSY = ['demand.rate=12'];

const CASES: Record<string, string[]> = {
  ...Object.fromEntries(
    ['uni', 'fb', 'hb', 'hmsc', 'joint'].map((name) => [
      name,
      [...BUSY, `delivery.scheme=${name}`],
    ]),
  ),
  pooled: [...BUSY, 'delivery.scheme=pooled', 'run.duration=6h'],
  airtime: [...CITY, ...fixedAt({ subframes: 3, mcs: 10 }), AIRTIME, 'demand.rate=1.2'],
};

export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [scheme, settings] of Object.entries(CASES)) {
    const { cpuSeconds, result } = await commandUsage<{ requests: number }>('simulate', settings);
    findings.push({
      name: `${scheme}: requests a CPU minute / ten million`,
      value: (60 * result.requests) / cpuSeconds / GOAL_PER_MINUTE,
      detail: `${result.requests} requests in ${cpuSeconds.toFixed(1)} s`,
    });
  }
  return findings;
}
