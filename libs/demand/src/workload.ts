import {
  type GivenPopularity,
  readWorkloadFiles,
  type Trace,
  type WorkloadFiles,
} from '@cellcast/ingest';
import { formatEstimate, ratio, sum } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { BYTES_PER_VIDEO, refuseBeyondMemory } from './memory';
import { zipfShares } from './zipf';

export type { Trace };

/** The catalogue and the demand that a scenario names, read and checked. */
export interface Workload extends Omit<WorkloadFiles, 'popularity'> {
  /** Mean requests a second for each video, all areas together. */
  rates: number[];
}

function ratesOf({ demand }: Scenario, count: number, popularity?: GivenPopularity): number[] {
  if (popularity?.kind === 'rate') return popularity.amounts;
  const weights = popularity?.amounts ?? zipfShares(count, demand.zipf);
  const total = popularity ? sum(weights) : 1;
  return weights.map((weight) => ratio(weight, total) * demand.rate);
}

export async function loadWorkload(scenario: Scenario): Promise<Workload> {
  const { catalog, demand } = scenario;
  if (catalog.file === undefined && demand.trace === undefined) {
    const what = `even before a run begins, ${formatEstimate(catalog.videos)} videos`;
    refuseBeyondMemory('catalog.videos', what, catalog.videos * BYTES_PER_VIDEO, 'have fewer');
  }
  const { popularity, ...files } = await readWorkloadFiles(scenario);
  return { ...files, rates: ratesOf(scenario, files.videos.length, popularity) };
}
