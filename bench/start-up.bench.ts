import { execFileSync } from 'node:child_process';
import type { Finding } from './benchmark';
import { speedRatio } from './support/contests';
import { CLI } from './support/servers';

const ROUNDS = 21;

function secondsOf(args: string[]): () => Promise<number> {
  return async () => {
    const start = performance.now();
    execFileSync(process.execPath, args);
    return (performance.now() - start) / 1000;
  };
}

export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const flag of ['--version', '--help']) {
    const { value, medians } = await speedRatio(
      ROUNDS,
      secondsOf([CLI, flag]),
      secondsOf(['-e', '']),
    );
    const detail = `${medians.map((seconds) => Math.round(1000 * seconds)).join(' against ')} ms`;
    findings.push({ name: `time of ${flag} over bare Node's`, value, atMost: 2, detail });
  }
  return findings;
}
