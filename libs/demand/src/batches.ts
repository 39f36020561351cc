import type { Scenario } from '@cellcast/scenario';
import { syntheticRequests } from './synthetic';
import type { DemandRequest } from './viewers/request';
import type { Workload } from './workload';

const BATCH = 256;

/** Requests in time order. They come in batches, since awaiting each would cost more than serving it. */
export type RequestBatches = AsyncIterable<DemandRequest[]> | Iterable<DemandRequest[]>;

export function* inBatches(requests: Iterable<DemandRequest>): Generator<DemandRequest[]> {
  let batch: DemandRequest[] = [];
  for (const request of requests) {
    if (batch.push(request) < BATCH) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

/** A scenario's requests, for every command: its whole trace, or those drawn up to `untilSeconds`. */
export function demandBatches(
  scenario: Scenario,
  workload: Workload,
  untilSeconds = Infinity,
): RequestBatches {
  return (
    workload.trace?.batches() ?? inBatches(syntheticRequests(scenario, workload, untilSeconds))
  );
}
