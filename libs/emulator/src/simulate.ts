import {
  demandBatches,
  isSteady,
  type RequestBatches,
  warmupSecondsOf,
  type Workload,
} from '@cellcast/demand';
import { type Network, networkOf } from '@cellcast/network';
import type { Scenario } from '@cellcast/scenario';
import { AuditedArea } from './audited-area';
import { Driver } from './driver';
import type { LogLine } from './log-lines';
import { resultOf, SAMPLES } from './outcome';
import type { SimulationResult } from './result';

export interface SimulateOptions {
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
  const requests = demandBatches(scenario, workload, scenario.run.duration);
  return runNetwork(await networkOf(scenario, workload), requests, scenario, workload, options);
}

/** As `simulate`, for areas that are built already. It reads no file. */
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
  const runs = network.setups.map(
    (setup) =>
      new AuditedArea(setup, {
        areaName: network.setups.length > 1 ? setup.id : undefined,
        onLine: options.onLine,
        boundWindow: formulaHolds ? undefined : [begin, trace ? Infinity : end],
      }),
  );
  for (const run of runs) await run.replan(0);

  const driver = new Driver(workload.videos);
  const replanSeconds = scenario.delivery.replan ?? Infinity;
  let replanRounds = 1;
  const nextSampleAt = (): number => {
    const taken = runs[0].samples.length;
    return taken > SAMPLES
      ? Infinity
      : taken === SAMPLES
        ? end
        : begin + ((end - begin) * taken) / SAMPLES;
  };
  const nextStopAt = (): number => Math.min(nextSampleAt(), replanRounds * replanSeconds);
  const stopUntil = async (time: number): Promise<void> => {
    for (let now = nextStopAt(); now <= time; now = nextStopAt()) {
      driver.advance(now);
      for (const { area } of runs) area.advance(now);
      if (now === nextSampleAt()) {
        for (const { area, samples } of runs) samples.push(area.status());
        options.onProgress?.(end > 0 ? now / end : 0);
        // Lets a signal such as Ctrl-C be heard during a long run.
        await new Promise(setImmediate);
        continue;
      }
      replanRounds++;
      for (const run of runs) await run.replan(now);
    }
  };

  const router = network.newRouter();
  const skippedRows = { ...trace?.skippedRows };
  let stopAt = nextStopAt();
  for await (const batch of requests) {
    for (const request of batch) {
      if (request.at >= stopAt) {
        await stopUntil(request.at);
        stopAt = nextStopAt();
      }
      const area = router.route(request);
      if (typeof area === 'string') skippedRows[area] = (skippedRows[area] ?? 0) + 1;
      else driver.request(runs[area], request);
    }
  }
  await stopUntil(end);
  driver.advance(Infinity);
  for (const run of runs) {
    run.area.finish();
    run.auditNow();
  }
  return resultOf(scenario, workload, runs, { skippedRows, formulaHolds });
}
