import type { Finding } from './benchmark';
import { simulateUsage } from './child-usage';
import { ROUNDS_WITH_A_TARGET, speedRatio } from './support/contests';
import { RELEASE, WITHIN_A_TENTH, withRelease } from './support/release';
import { SCHEME_RUNS } from './support/scheme-runs';
import { CLI } from './support/servers';

const RUNS = {
  ...Object.fromEntries(
    Object.keys(SCHEME_RUNS).map((name) => [name, [`delivery.scheme=${name}`]]),
  ),
  airtime: [...SCHEME_RUNS.airtime, 'run.duration=6h'],
  'pooled, 1,000 videos': [
    'delivery.scheme=pooled',
    'delivery.channels=435',
    'catalog.videos=1000',
    'demand.rate=1',
    'run.duration=3h',
  ],
};

export function run(): Promise<Finding[]> {
  return withRelease(async (release) => {
    const findings: Finding[] = [];
    for (const [name, settings] of Object.entries(RUNS)) {
      const speed = (cli: string) => async (): Promise<number> =>
        1 / (await simulateUsage(settings, cli)).cpuSeconds;
      const { value, medians } = await speedRatio(ROUNDS_WITH_A_TARGET, speed(CLI), speed(release));
      findings.push({
        name: `speed of simulate over ${RELEASE}: ${name}`,
        value,
        atLeast: WITHIN_A_TENTH,
        detail: medians.map((perSecond) => `${(1 / perSecond).toFixed(1)} s`).join(' against '),
      });
    }
    return findings;
  });
}
