import { zipfShares } from '@cellcast/demand';
import { Random, WeightedChoice } from '@cellcast/kit';
import type { Finding } from './benchmark';
import { simulateUsage } from './child-usage';
import { httpCall, percentile } from './support/flood';
import { RELEASE, withRelease } from './support/release';
import { CLI, serve, stopAll } from './support/servers';
import {
  batchCalls,
  callRate,
  type HttpLoad,
  MEASURED_AREA,
  onEachStore,
  someView,
} from './support/traffic';

/** One process of a build can run a fifth faster than the next, so each round starts both anew. */
const ROUNDS = 3;
const ROUNDS_WITH_A_TARGET = 11;
const SECONDS = 2;
const LARGE_CATALOGUE = 20_000;
const WITHIN_A_TENTH = 0.9;

interface Contest {
  videos: number;
  load: HttpLoad;
  atLeast?: number;
}

function contests(): Contest[] {
  const random = new Random(1);
  const popularity = new WeightedChoice(zipfShares(LARGE_CATALOGUE, 0.729));
  const anyView = (): object => ({ video: `v${1 + popularity.draw(random)}`, area: MEASURED_AREA });
  const single = (view: () => object): HttpLoad => ({
    title: 'single POSTs',
    calls: Array.from({ length: 20_000 }, () => httpCall('/v1/requests', view())),
    connections: 256,
    status: 201,
    size: 1,
  });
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
    { videos: 50, load: single(() => someView(MEASURED_AREA)), atLeast: WITHIN_A_TENTH },
    { videos: 50, load: batch(1000, batchCalls(1000, MEASURED_AREA)) },
    { videos: LARGE_CATALOGUE, load: single(anyView) },
    { videos: LARGE_CATALOGUE, load: batch(100, spread) },
  ];
}

/** The two builds take turns to go first, so that a busy spell on the machine slows both alike. */
async function speedRatio(
  rounds: number,
  ...speeds: [now: () => Promise<number>, before: () => Promise<number>]
): Promise<{ value: number; medians: number[] }> {
  const measured: number[][] = [[], []];
  for (let round = 0; round < rounds; round++) {
    for (const build of round % 2 ? [0, 1] : [1, 0]) measured[build].push(await speeds[build]());
  }
  const ratios = measured[0].map((speed, round) => speed / measured[1][round]);
  return { value: percentile(ratios, 0.5), medians: measured.map((all) => percentile(all, 0.5)) };
}

async function serving(release: string, newStore: () => Promise<string[]>): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { videos, load, atLeast } of contests()) {
    const speed = (cli: string) => async (): Promise<number> => {
      const server = await serve([...(await newStore()), '--set', `catalog.videos=${videos}`], {
        cli,
      });
      await callRate(server, load, SECONDS);
      return callRate(server, load, SECONDS).finally(stopAll);
    };
    const rounds = atLeast === undefined ? ROUNDS : ROUNDS_WITH_A_TARGET;
    const { value, medians } = await speedRatio(rounds, speed(CLI), speed(release));
    const detail = medians.map((rate) => `${Math.round(load.size * rate)}/s`).join(' against ');
    findings.push({
      name: `${load.title}, ${videos} videos, over ${RELEASE}`,
      value,
      atLeast,
      detail,
    });
  }
  return findings;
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
    ...(await onEachStore((_, newStore) => serving(release, newStore))),
    ...(await simulating(release)),
  ]);
}
