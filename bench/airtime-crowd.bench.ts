import { simulate } from '@cellcast/emulator';
import { meanWithInterval } from '@cellcast/kit';
import type { Finding } from './benchmark';
import { inputsOf } from './run-scenario';

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const CROWD = 600;

async function blocking(seconds: number, without: string[]): Promise<Finding> {
  const crowd = { video: 'v150', at: '2h', rate: CROWD / seconds, duration: seconds };
  const percents: number[] = [];
  for (const seed of SEEDS) {
    const inputs = await inputsOf({
      seed,
      catalog: { videos: 200 },
      demand: { rate: 0.05, flashCrowds: [crowd] },
      delivery: { scheme: 'airtime', without },
      radio: { bandwidth: 20, subframes: 3, mcs: 16, layout: { sites: 19, wrap: true } },
      run: { warmup: '1h', duration: '4h' },
    });
    percents.push(100 * (await simulate(...inputs)).blockedShare);
  }
  const { mean, halfWidth } = meanWithInterval(percents);
  return {
    name: `percent blocked: ${CROWD} in ${seconds} s, ${without.length ? 'without' : 'with'} merging`,
    value: mean,
    detail: `± ${halfWidth?.toFixed(1)}`,
  };
}

/** A crowd comes for a video that hardly anyone has asked for, so no learnt rate foretells it. */
export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const seconds of [60, 600])
    findings.push(await blocking(seconds, []), await blocking(seconds, ['merging']));
  return findings;
}
