import type { Finding } from './benchmark';
import { httpCall, percentile } from './support/flood';
import { serve } from './support/servers';
import {
  batchCalls,
  callRate,
  MEASURED_AREA as AREA,
  onEachStore,
  someView,
} from './support/traffic';

const ROUNDS = 7;
const SECONDS = 1.5;
const BATCH = 1000;

const LOADS = {
  health: {
    title: '/healthz',
    calls: [httpCall('/healthz')],
    connections: 256,
    status: 200,
    size: 0,
  },
  single: {
    title: 'single POSTs',
    calls: Array.from({ length: 5000 }, () => httpCall('/v1/requests', someView(AREA))),
    connections: 256,
    status: 201,
    size: 1,
  },
  batch: {
    title: `batches of ${BATCH}`,
    calls: batchCalls(BATCH, AREA),
    connections: 8,
    status: 200,
    size: BATCH,
  },
  minimal: {
    title: 'minimal batches',
    calls: batchCalls(BATCH, AREA, 'Prefer: return=minimal\r\n'),
    connections: 8,
    status: 200,
    size: BATCH,
  },
};
type LoadName = keyof typeof LOADS;
type Rates = Record<LoadName, number>;

/** The loads take turns, so that a busy spell on the machine slows all of them alike. */
async function roundsOf(flags: string[], loads: LoadName[]): Promise<Rates[]> {
  const server = await serve(flags);
  const rounds: Rates[] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const rates = {} as Rates;
    for (const name of loads) {
      const load = LOADS[name];
      rates[name] = (load.size || 1) * (await callRate(server, load, SECONDS));
    }
    if (round > 0) rounds.push(rates);
  }
  return rounds;
}

function compare(rounds: Rates[], part: LoadName, whole: LoadName): Finding {
  const median = (read: (rates: Rates) => number): number => percentile(rounds.map(read), 0.5);
  return {
    name: `${LOADS[part].title} over ${LOADS[whole].title}`,
    value: median((rates) => rates[part] / rates[whole]),
    detail: [part, whole]
      .map((load) => `${Math.round(median((rates) => rates[load]))}/s`)
      .join(' against '),
  };
}

async function rates(flags: string[]): Promise<Finding[]> {
  const rounds = await roundsOf(flags, ['health', 'single', 'batch', 'minimal']);
  return [
    { ...compare(rounds, 'single', 'health'), atLeast: 0.6, goal: { atLeast: 0.8 } },
    compare(rounds, 'batch', 'single'),
    compare(rounds, 'minimal', 'single'),
  ];
}

export function run(): Promise<Finding[]> {
  return onEachStore(rates);
}
