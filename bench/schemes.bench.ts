import type { Finding } from './benchmark';
import { simulateUsage } from './child-usage';
import { SCHEME_RUNS } from './support/scheme-runs';

export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [scheme, settings] of Object.entries(SCHEME_RUNS)) {
    const { cpuSeconds, requests } = await simulateUsage(settings);
    findings.push({
      name: `${scheme}: millions of requests a CPU minute`,
      value: (60 * requests) / cpuSeconds / 1e6,
      goal: { atLeast: 10 },
      detail: `${requests} requests in ${cpuSeconds.toFixed(1)} s`,
    });
  }
  return findings;
}
