import type { AreaSetup } from '@cellcast/area';
import { followingCurves, inBatches, syntheticRequests } from '@cellcast/demand';
import { sum } from '@cellcast/kit';
import { Router } from '@cellcast/network';
import { parseScenario, type Scenario } from '@cellcast/scenario';
import { runNetwork } from './simulate';

/** Enough for the mean cost to be within a few percent. */
const MEASURED_REQUESTS = 20_000;
const MOST_LENGTHS = 12;

/** The cost of a short run of one area under steady demand, for a plan whose cost no formula gives. */
export async function trialCost(given: AreaSetup): Promise<number> {
  const { videos, rates, seed, qualities, watching } = given;
  const settings = {
    ...given.settings,
    delivery: { ...given.settings.delivery, replan: undefined },
  };
  const warmup = videos.reduce((most, video) => Math.max(most, video.lengthSeconds), 1);
  const wanted = MEASURED_REQUESTS / sum(rates);
  const duration = warmup + Math.min(MOST_LENGTHS * warmup, Math.max(warmup / 2, wanted));
  const plain = parseScenario({});
  const scenario: Scenario = {
    ...plain,
    ...settings,
    seed,
    demand: { ...plain.demand, qualities },
    run: { warmup, duration },
  };
  const workload = { videos, rates, notes: [] };
  const network = {
    setups: [{ ...given, settings, faults: [] }],
    newRouter: () => new Router(scenario),
    warnings: [],
  };
  const requests = followingCurves(
    syntheticRequests(scenario, workload, duration),
    videos,
    watching,
    seed,
  );
  return (await runNetwork(network, inBatches(requests), scenario, workload)).cost;
}
