import {
  demandBatches,
  isSteady,
  type RequestBatches,
  warmupSecondsOf,
  type Workload,
} from '@cellcast/demand';
import { checkAudienceSize, checkCatalogSize, type Network, networkOf } from '@cellcast/network';
import type { Scenario } from '@cellcast/scenario';
import { AuditedArea, type Recording } from './audited-area';
import type { LogLine } from './log-lines';
import { resultOf, SAMPLES } from './outcome';
import { PacketCharges, PacketShares } from './packet-charges';
import { play, sampleTimes } from './play';
import type { SimulationResult } from './result';

export interface SimulateOptions extends Pick<Recording, 'onMulticast'> {
  /** Is told the share of the run that is done. */
  onProgress?(share: number): void;
  onLine?(line: LogLine): void;
}

/** Runs the scenario in virtual time, and audits every viewer. */
export async function simulate(
  scenario: Scenario,
  workload: Workload,
  options: SimulateOptions = {},
): Promise<SimulationResult> {
  checkCatalogSize(scenario, workload);
  const network = await networkOf(scenario, workload);
  const endSeconds = workload.trace?.spanSeconds ?? scenario.run.duration;
  // A radio turns away those whom it has no room for.
  if (!scenario.radio)
    checkAudienceSize(scenario, workload, { watching: network.setups[0].watching, endSeconds });
  const requests = demandBatches(scenario, workload, scenario.run.duration);
  return runNetwork(network, requests, scenario, workload, options);
}

/** As `simulate`, for areas that are built already. It reads no file, but for the media's under `flute`. */
export async function runNetwork(
  network: Network,
  requests: RequestBatches,
  scenario: Scenario,
  workload: Workload,
  options: SimulateOptions = {},
): Promise<SimulationResult> {
  const { trace } = workload;
  const [begin, end] = trace
    ? [0, trace.spanSeconds]
    : [warmupSecondsOf(scenario), scenario.run.duration];
  // The formula would count viewers whom a radio blocks or a fault drops.
  const formulaHolds =
    isSteady(scenario.demand) &&
    !scenario.radio &&
    scenario.faults.every(({ cell }) => cell === undefined);
  const shares = scenario.flute && new PacketShares(scenario, scenario.flute);
  const runs = network.setups.map(
    (setup) =>
      new AuditedArea(setup, {
        areaName: network.setups.length > 1 ? setup.id : undefined,
        onLine: options.onLine,
        onMulticast: options.onMulticast,
        charges:
          shares && new PacketCharges(shares, scenario.cost, sampleTimes(begin, end, SAMPLES)),
        boundWindow: formulaHolds ? undefined : [begin, trace ? Infinity : end],
      }),
  );
  const unrouted = await play(runs, {
    requests,
    videos: workload.videos,
    router: network.newRouter(),
    begin,
    end,
    stretches: SAMPLES,
    replanSeconds: scenario.delivery.replan,
    onProgress: options.onProgress,
  });
  return resultOf(scenario, workload, runs, {
    skippedRows: { ...trace?.skippedRows, ...unrouted },
    warnings: network.warnings,
    formulaHolds,
  });
}
