import {
  demandBatches,
  type DemandRequest,
  isSteady,
  type RequestBatches,
  warmupSecondsOf,
  type Workload,
} from '@cellcast/demand';
import { InputError, Random, sum, WeightedChoice } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';

const BATCH = 2048;

/** Which requests count. Warm-up lasts until both of its limits are passed. */
export interface MeasuredSpan {
  warmupRequests: number;
  warmupSeconds: number;
  /** The run ends at the first of these two. */
  measuredRequests: number;
  endSeconds: number;
}

/** A synthetic run goes by `run.duration` and `run.warmup`, unless a count is given. */
export function windowOf(scenario: Scenario, { trace, rates }: Workload): MeasuredSpan {
  const { run } = scenario;
  const whole = {
    warmupRequests: 0,
    warmupSeconds: 0,
    measuredRequests: Infinity,
    endSeconds: Infinity,
  };
  if (trace) {
    const { warmupRequests, warmup = 0, requests: measuredRequests = Infinity } = run;
    return warmupRequests === undefined
      ? { ...whole, warmupSeconds: warmup, measuredRequests }
      : { ...whole, warmupRequests, measuredRequests };
  }
  const warmupSeconds = warmupSecondsOf(scenario);
  if (run.requests === undefined && run.warmupRequests === undefined) {
    return { ...whole, warmupSeconds, endSeconds: run.duration };
  }
  const rate = sum(rates);
  return {
    ...whole,
    warmupRequests: run.warmupRequests ?? Math.round(rate * warmupSeconds),
    measuredRequests: run.requests ?? Math.round(rate * (run.duration - warmupSeconds)),
  };
}

/** The requests in time order. A batch, and the requests in it, may be reused for the next. */
export function requestBatches(scenario: Scenario, workload: Workload): RequestBatches {
  const { demand, areas, players } = scenario;
  if (!workload.trace && sum(workload.rates) === 0 && isSteady(demand)) {
    throw new InputError('demand.rate: no video is ever requested; give a rate above 0');
  }
  // Several areas take the very requests that `simulate` and `load` give them.
  const oneArea = areas.length === 1 && areas[0].zipf === undefined;
  const onlyOrderMatters = !workload.trace && oneArea && isSteady(demand) && !players;
  return onlyOrderMatters
    ? independentRequests(workload.rates, scenario.seed)
    : demandBatches(scenario, workload);
}

/** Without players the gaps between requests change nothing, so they are left even. */
function* independentRequests(rates: readonly number[], seed: number): Generator<DemandRequest[]> {
  const gapSeconds = 1 / sum(rates);
  const choice = new WeightedChoice(rates);
  const random = new Random(seed, 'arrivals');
  const batch = Array.from({ length: BATCH }, () => ({ at: gapSeconds, video: 0 }));
  for (let sent = 0; ; sent += BATCH) {
    refill(batch, sent, gapSeconds, choice, random);
    yield batch;
  }
}

function refill(
  batch: DemandRequest[],
  sent: number,
  gapSeconds: number,
  choice: WeightedChoice,
  random: Random,
): void {
  for (let i = 0; i < batch.length; i++) {
    batch[i].at = (sent + i + 0.5) * gapSeconds;
    batch[i].video = choice.draw(random);
  }
}
