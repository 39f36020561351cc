import { zipfShares } from '@cellcast/demand';
import { Random, WeightedChoice } from '@cellcast/kit';
import type { Finding } from './benchmark';
import { simulateUsage } from './child-usage';
import {
  type Contest,
  ROUNDS_WITH_A_TARGET,
  serving,
  singlePosts,
  speedRatio,
} from './support/contests';
import { httpCall } from './support/flood';
import { RELEASE, withRelease } from './support/release';
import { CLI } from './support/servers';
import { batchCalls, type HttpLoad, MEASURED_AREA, onEachStore } from './support/traffic';

const LARGE_CATALOGUE = 20_000;
const WITHIN_A_TENTH = 0.9;

function contests(): Contest[] {
  const random = new Random(1);
  const popularity = new WeightedChoice(zipfShares(LARGE_CATALOGUE, 0.729));
  const anyView = (): object => ({ video: `v${1 + popularity.draw(random)}`, area: MEASURED_AREA });
  const batch = (size: number, calls: Buffer[]): HttpLoad => ({
    title: `batches of ${size}`,
    calls,
    connections: 8,
    status: 200,
    size,
  });
  const spread = Array.from({ length: 500 }, () =>
    httpCall('/v1/requests/batch', { requests: Array.from({ length: 100 }, anyView) }),
  );
  return [
    { videos: 50, load: batch(1000, batchCalls(1000, MEASURED_AREA)) },
    { videos: LARGE_CATALOGUE, load: singlePosts(anyView) },
    { videos: LARGE_CATALOGUE, load: batch(100, spread) },
  ];
}

async function simulating(release: string): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const settings of [
    ['run.duration=96h'],
    ['delivery.scheme=pooled'],
    ['run.duration=96h', 'demand.viewers.leave=50%'],
  ]) {
    const speed = (cli: string) => async (): Promise<number> =>
      1 / (await simulateUsage(settings, cli)).cpuSeconds;
    const { value, medians } = await speedRatio(ROUNDS_WITH_A_TARGET, speed(CLI), speed(release));
    findings.push({
      name: `speed of simulate (${settings.join(', ')}), over ${RELEASE}`,
      value,
      atLeast: WITHIN_A_TENTH,
      detail: medians.map((perSecond) => `${(1 / perSecond).toFixed(1)} s`).join(' against '),
    });
  }
  return findings;
}

export function run(): Promise<Finding[]> {
  return withRelease(async (release) => [
    ...(await onEachStore((_, newStore) => serving(release, newStore, contests()))),
    ...(await simulating(release)),
  ]);
}
