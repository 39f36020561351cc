import {
  type GivenPopularity,
  type LoggedDemand,
  readWorkloadFiles,
  type WorkloadFiles,
} from '@cellcast/ingest';
import { formatEstimate, Random, ratio, sum } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { qualityDrawer } from '@cellcast/video';
import { BYTES_PER_VIDEO, refuseBeyondMemory } from './memory';
import type { DemandRequest } from './viewers/request';
import { zipfShares } from './zipf';

export interface Trace extends LoggedDemand {
  /** The requests in time order, the first at 0. Each call starts over. */
  batches(): AsyncIterable<DemandRequest[]>;
}

/** The catalogue and the demand that a scenario names, read and checked. */
export interface Workload extends Omit<WorkloadFiles, 'popularity' | 'log'> {
  /** Mean requests a second for each video, all areas together. */
  rates: number[];
  trace?: Trace;
}

function ratesOf({ demand }: Scenario, count: number, popularity?: GivenPopularity): number[] {
  if (popularity?.kind === 'rate') return popularity.amounts;
  const weights = popularity?.amounts ?? zipfShares(count, demand.zipf);
  const total = popularity ? sum(weights) : 1;
  return weights.map((weight) => ratio(weight, total) * demand.rate);
}

/** A row that names no quality draws one, the same on every pass. */
function replayOf(log: LoggedDemand, { demand, seed }: Scenario): Trace {
  return {
    ...log,
    batches: () =>
      log.batchesWith(qualityDrawer(demand.qualities, new Random(seed, 'trace qualities'))),
  };
}

export async function loadWorkload(scenario: Scenario): Promise<Workload> {
  const { catalog, demand } = scenario;
  if (catalog.file === undefined && demand.trace === undefined) {
    const what = `even before a run begins, ${formatEstimate(catalog.videos)} videos`;
    refuseBeyondMemory('catalog.videos', what, catalog.videos * BYTES_PER_VIDEO, 'have fewer');
  }
  const { popularity, log, ...files } = await readWorkloadFiles(scenario);
  const rates = ratesOf(scenario, files.videos.length, popularity);
  return { ...files, rates, ...(log && { trace: replayOf(log, scenario) }) };
}
