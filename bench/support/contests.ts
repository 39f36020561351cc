import type { Finding } from '../benchmark';
import { httpCall, percentile } from './flood';
import { RELEASE } from './release';
import { CLI, serve, stopAll } from './servers';
import { callRate, type HttpLoad } from './traffic';

/** One process of a build can run a fifth faster than the next, so each round starts both anew. */
const ROUNDS = 3;
export const ROUNDS_WITH_A_TARGET = 11;
const SECONDS = 2;

export interface Contest {
  videos: number;
  load: HttpLoad;
  atLeast?: number;
}

export function singlePosts(view: () => object): HttpLoad {
  const calls = Array.from({ length: 20_000 }, () => httpCall('/v1/requests', view()));
  return { title: 'single POSTs', calls, connections: 256, status: 201, size: 1 };
}

/** The two builds take turns to go first, so that a busy spell on the machine slows both alike. */
export async function speedRatio(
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

export async function serving(
  release: string,
  newStore: () => Promise<string[]>,
  contests: Contest[],
): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { videos, load, atLeast } of contests) {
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
