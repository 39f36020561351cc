import { InputError, quantile, Random, sum, sumOf } from '@cellcast/kit';
import type { DemandSettings, Scenario } from '@cellcast/scenario';
import { inBatches, type RequestBatches } from './batches';
import { hasFixedRates, syntheticRequests } from './synthetic';
import { endOf, type Stretch, stretchesOf } from './viewers/playback';
import type { DemandRequest } from './viewers/request';
import type { Trace, Workload } from './workload';

/** A scenario's demand at any multiple of its rate, with the same mix of videos, places and habits. */
export interface ScalableDemand {
  /** At scale 1: the mean over a whole daily cycle, with the crowds' requests spread over the run. */
  requestsPerSecond: number;
  /** Only for a trace. */
  busiestHourRate?: number;
  /** Whether the rate is the same at all times, so that a run may have any length. */
  steady: boolean;
  /** How long a viewer stays: the mean, and what 99 in 100 do not pass. */
  staySeconds: { mean: number; long: number };
  requests(scale: number, seed: number, untilSeconds: number): RequestBatches;
}

const MOST_ROWS = 200_000;
const STAYS_SAMPLED = 20_000;
const HOUR = 3600;

function surgeRequests({ flashCrowds, releases }: DemandSettings, until: number): number {
  return (
    sumOf(
      flashCrowds,
      ({ at, rate, duration }) => rate * Math.max(0, Math.min(duration, until - at)),
    ) +
    sumOf(
      releases,
      ({ at, rate, halfLife }) =>
        (rate * halfLife * (1 - 0.5 ** (Math.max(0, until - at) / halfLife))) / Math.LN2,
    )
  );
}

function staysOf(requests: DemandRequest[], { videos }: Workload): ScalableDemand['staySeconds'] {
  const stays = Float64Array.from(requests, (request) => {
    const last = stretchesOf(request, videos[request.video].lengthSeconds).at(-1) as Stretch;
    return endOf(last);
  }).sort();
  if (!(sum(stays) > 0))
    throw new InputError(
      'demand: nobody watches anything, so there is no rate to scale; give it some requests',
    );
  return { mean: sum(stays) / stays.length, long: quantile(stays, 0.99) };
}

function modelled(scenario: Scenario, workload: Workload): ScalableDemand {
  const { demand, run } = scenario;
  const draw = (scale: number, seed: number, until: number): Generator<DemandRequest> => {
    const scaled = <T extends { rate: number }>(surges: T[]): T[] =>
      surges.map((surge) => ({ ...surge, rate: scale * surge.rate }));
    const surges = { flashCrowds: scaled(demand.flashCrowds), releases: scaled(demand.releases) };
    return syntheticRequests(
      { ...scenario, seed, demand: { ...demand, ...surges } },
      { ...workload, rates: workload.rates.map((rate) => scale * rate) },
      until,
    );
  };
  const requestsPerSecond =
    sum(workload.rates) + surgeRequests(demand, run.duration) / run.duration;
  const sampleScale = STAYS_SAMPLED / (requestsPerSecond * run.duration);
  const sample = requestsPerSecond > 0 ? [...draw(sampleScale, 0, run.duration)] : [];
  return {
    requestsPerSecond,
    steady: hasFixedRates(demand),
    staySeconds: staysOf(sample, workload),
    requests: (scale, seed, until) => inBatches(draw(scale, seed, until)),
  };
}

/** Poisson arrivals, each a copy of a row taken at random. */
async function resampled(
  trace: Trace,
  workload: Workload,
  isUsable: (request: DemandRequest) => boolean,
): Promise<ScalableDemand> {
  const rows: DemandRequest[] = [];
  const reservoir = new Random(0, 'rows');
  const hours = { current: 0, requests: 0, most: 0 };
  let usable = 0;
  for await (const batch of trace.batches()) {
    for (const request of batch) {
      if (!isUsable(request)) continue;
      const place = usable < MOST_ROWS ? usable : reservoir.below(usable + 1);
      if (place < MOST_ROWS) rows[place] = request;
      usable++;
      if (Math.floor(request.at / HOUR) > hours.current)
        [hours.current, hours.requests] = [Math.floor(request.at / HOUR), 0];
      hours.most = Math.max(hours.most, ++hours.requests);
    }
  }
  const requestsPerSecond = (sum(workload.rates) * usable) / trace.requests;
  function* draw(scale: number, seed: number, until: number): Generator<DemandRequest> {
    const random = new Random(seed, 'arrivals');
    const gap = (): number => random.exponential(1 / (scale * requestsPerSecond));
    for (let at = gap(); at < until; at += gap()) yield { ...rows[random.below(rows.length)], at };
  }
  return {
    requestsPerSecond,
    // A trace of less than an hour is its own busiest.
    busiestHourRate: Math.max(requestsPerSecond, hours.most / HOUR),
    steady: true,
    staySeconds: staysOf(rows, workload),
    requests: (scale, seed, until) => inBatches(draw(scale, seed, until)),
  };
}

/** `isUsable` says which of a trace's rows count. */
export async function scalableDemand(
  scenario: Scenario,
  workload: Workload,
  isUsable: (request: DemandRequest) => boolean,
): Promise<ScalableDemand> {
  const { trace } = workload;
  return trace ? resampled(trace, workload, isUsable) : modelled(scenario, workload);
}
