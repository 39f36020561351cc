import { setTimeout as sleep } from 'node:timers/promises';
import { Random, sumOf } from '@cellcast/kit';
import { Client, until } from '../support/servers';
import type { Deployment } from './deployments';
import { Requester, watchReadiness } from './witnesses';

export const CAP = 20;
const AREAS = ['default', 'second', 'unkeyed'];
/** Longer than a process may be ready in vain, so that one which never notices is caught. */
const LONG_MS = 6500;
const SHORT_MS = 1500;
const LONG_SHARE = 0.2;
const DOUBLE_SHARE = 0.2;
const RECOVERY_MS = 30_000;
/** Acknowledged to each client before the first fault, so that even that one has something to lose. */
const OPENING_REQUESTS = 20;

const SETTINGS = [
  `delivery.channels=${CAP}`,
  'catalog.length=10h',
  ...AREAS.map((id, i) => `areas.${i}.id=${id}`),
];

/** One fault, or a store's with a process's on top. */
export interface FaultStep {
  faults: string[];
  holdMs: number;
}

interface Worst {
  seconds: number;
  during: string;
}

export interface FaultReport {
  steps: FaultStep[];
  acknowledged: number;
  lost: number;
  doubled: number;
  peakChannels: number;
  /** Ready while an area took none of its requests. */
  readyInVain: Worst;
  /** From the end of a fault until every client had been served again. */
  recovery: Worst;
}

/** Every kind of fault comes once before any comes again. */
export function faultSteps(
  kinds: { store: string[]; process: string[] },
  count: number,
  seed: number,
): FaultStep[] {
  const random = new Random(seed);
  const placeIn = (list: string[]): number => Math.floor(random.next() * list.length);
  const steps: FaultStep[] = [];
  let deck: string[] = [];
  while (steps.length < count) {
    if (deck.length === 0) deck = [...kinds.store, ...kinds.process];
    const faults = deck.splice(placeIn(deck), 1);
    if (kinds.store.includes(faults[0]) && random.next() < DOUBLE_SHARE)
      faults.push(kinds.process[placeIn(kinds.process)]);
    const holdMs = random.next() < LONG_SHARE ? LONG_MS : Math.round(SHORT_MS * random.next());
    steps.push({ faults, holdMs });
  }
  return steps;
}

async function countOutcome(
  url: string,
  requesters: Requester[],
): Promise<Pick<FaultReport, 'acknowledged' | 'lost' | 'doubled' | 'peakChannels'>> {
  const outcome = { acknowledged: 0, lost: 0, doubled: 0, peakChannels: 0 };
  for (const area of AREAS) {
    const own = requesters.filter((requester) => requester.area === area);
    const { requests, peakChannels } = (await new Client(url).get(`/v1/areas/${area}`)).body;
    const acknowledged = sumOf(own, ({ promised }) => promised.size);
    outcome.acknowledged += acknowledged;
    for (const requester of own) outcome.lost += await requester.countLost();
    outcome.doubled += Math.max(0, requests - acknowledged - sumOf(own, ({ unsure }) => unsure));
    outcome.peakChannels = Math.max(outcome.peakChannels, peakChannels);
  }
  return outcome;
}

/** Injects faults one after another under load, and then checks every promise that was made. */
export async function runFaults(
  deploy: (args: string[]) => Promise<Deployment>,
  count: number,
  seed: number,
): Promise<FaultReport> {
  const deployment = await deploy(['--speed', '5', ...SETTINGS.flatMap((one) => ['--set', one])]);
  const { urls, storeFaults, processFaults } = deployment;
  const injections = { ...storeFaults, ...processFaults };
  const kinds = { store: Object.keys(storeFaults), process: Object.keys(processFaults) };
  const steps = faultSteps(kinds, count, seed);

  const [stop, giveUp] = [new AbortController(), new AbortController()];
  const requesters = urls.flatMap((url) =>
    AREAS.map((area) => new Requester(url, area, area !== 'unkeyed')),
  );
  let during = 'the start';
  const [readyInVain, recovery] = [0, 0].map((seconds): Worst => ({ seconds, during }));
  const note = (worst: Worst, seconds: number): void => {
    if (seconds > worst.seconds) Object.assign(worst, { seconds, during });
  };
  async function untilServed(): Promise<void> {
    const fromMs = performance.now();
    const served = (): boolean => requesters.every(({ lastAdmittedMs }) => lastAdmittedMs > fromMs);
    await until(served, RECOVERY_MS).catch(() => {
      throw new Error(`Not served again after ${during}, with seed ${seed}`);
    });
    note(recovery, (performance.now() - fromMs) / 1000);
  }
  const witnesses = Promise.all([
    ...requesters.map((requester) => requester.run(stop.signal, giveUp.signal)),
    ...urls.map((url) => {
      const own = requesters.filter((requester) => requester.url === url);
      return watchReadiness(url, own, stop.signal, (seconds) => note(readyInVain, seconds));
    }),
  ]);

  try {
    await until(
      () => requesters.every(({ promised }) => promised.size >= OPENING_REQUESTS),
      RECOVERY_MS,
    );
    for (const [i, { faults, holdMs }] of steps.entries()) {
      during = `fault ${i + 1}, ${faults.join(' and ')}`;
      const clears = [];
      for (const fault of faults) clears.push(await injections[fault]());
      await sleep(holdMs);
      for (const clear of clears.reverse()) await clear();
      await untilServed();
    }
    stop.abort();
    setTimeout(() => giveUp.abort(), RECOVERY_MS).unref();
    await witnesses;
    return { steps, ...(await countOutcome(urls[0], requesters)), readyInVain, recovery };
  } finally {
    [stop, giveUp].forEach((each) => each.abort());
    await deployment.stop();
    await witnesses;
  }
}
