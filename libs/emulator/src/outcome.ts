import type { AreaStatus } from '@cellcast/area';
import { notesOnSolver, worseSolve } from '@cellcast/cache';
import { isSteady, type Workload } from '@cellcast/demand';
import { meanWithInterval, ratio, sumOf } from '@cellcast/kit';
import { notesOnCaches } from '@cellcast/planner';
import type { Scenario } from '@cellcast/scenario';
import type { AuditedArea } from './audited-area';
import { notesOnBlocking, notesOnCost, notesOnRates, notesOnUnusedInput } from './notes';
import { notesOnPackets, packetResultOf } from './packet-result';
import {
  blockingOf,
  edgeOf,
  hitsOf,
  meanSavings,
  type Outcome,
  riseOf,
  type SimulationResult,
  type Span,
  sumOrNull,
  trafficOf,
} from './result';
import { formulaBound, hindsightBound, methodOf } from './run-bound';

/** The measured time is read in this many stretches, which make up the batches of the interval. */
export const SAMPLES = 100;
const BATCHES = 10;

function spansBetween(runs: readonly AuditedArea[], first: number, last: number): Span[] {
  return runs.map(({ samples }) => ({ first: samples[first], last: samples[last] }));
}

function violationNotes({ firstViolation, area }: AuditedArea): string[] {
  if (!firstViolation) return [];
  const { viewing, kind, value } = firstViolation;
  const failure = {
    late: `did not get position ${value} in time`,
    receive: `had to receive ${value} times the bitrate`,
    buffer: `had to store ${value} s`,
  };
  return [`The audit failed: in area ${area.id}, ${viewing.id} ${failure[kind]}.`];
}

export function resultOf(
  scenario: Scenario,
  workload: Workload,
  runs: readonly AuditedArea[],
  {
    skippedRows,
    warnings,
    formulaHolds,
  }: Pick<SimulationResult, 'skippedRows' | 'warnings'> & { formulaHolds: boolean },
): SimulationResult {
  const { trace } = workload;
  const learns = scenario.delivery.replan !== undefined;
  const finals = runs.map(({ area }) => area.status());
  runs.forEach(({ samples, recording: { charges } }, i) => {
    samples.forEach((sample, instant) => charges?.charge(sample, instant));
    charges?.charge(finals[i]);
  });
  const sampledSeconds = runs[0].samples[SAMPLES].at - runs[0].samples[0].at;
  // A trace whose requests all come at once has no span, so the time until the last is served stands in.
  const seconds = sampledSeconds || Math.max(...finals.map(({ at }) => at));
  const bounds = formulaHolds
    ? undefined
    : runs.map(({ area, hindsight }) =>
        hindsightBound(area, hindsight, trace ? 'trace' : 'synthetic'),
      );

  const areas = runs.map(({ area, samples, late }, i) => {
    const final = finals[i];
    const span = { first: samples[0], last: trace ? final : samples[SAMPLES] };
    const lowerBound = bounds ? ratio(bounds[i].costSeconds, seconds) : formulaBound(area);
    return { area, late, final, span, lowerBound };
  });
  const outcomeOf = (some: typeof areas): Outcome => {
    const spans = some.map(({ span }) => span);
    const total = (read: (final: AreaStatus) => number): number =>
      sumOf(some, ({ final }) => read(final));
    const unwatchedBytes = total((final) => final.unwatchedBytes);
    const unicastBytes = total(({ bytes }) => bytes.origin.unicast + bytes.cache.unicast);
    return {
      ...blockingOf(spans),
      ...trafficOf(spans, seconds),
      savings: meanSavings(spans, seconds),
      predictedCost: learns
        ? null
        : sumOrNull(some.map(({ area }) => area.plan?.summary.cost ?? null)),
      lowerBound: sumOf(some, ({ lowerBound }) => lowerBound),
      requests: total((final) => final.requests + final.blocked),
      blockedRequests: total((final) => final.blocked),
      outOfCoverageRequests: total((final) => final.outOfCoverage),
      droppedViewers: total((final) => final.dropped),
      droppedOutOfCoverage: total((final) => final.droppedOutOfCoverage),
      droppedShare: Math.min(1, ratio(riseOf(spans, 'dropped'), riseOf(spans, 'requests'))),
      moves: total((final) => final.moves),
      handovers: total((final) => final.handovers),
      unwatchedBytes,
      unwatchedShare: ratio(unwatchedBytes, unicastBytes),
      subframes: spans[0].last.radio?.subframes ?? null,
      mcs: spans[0].last.radio?.mcs ?? null,
      lateRequests: sumOf(some, ({ late }) => late.size),
      peakChannels: Math.max(...some.map(({ final }) => final.peakChannels)),
      replans: total((final) => final.replans),
      ...hitsOf(spans),
    };
  };

  const outcome = outcomeOf(areas);
  const packets =
    scenario.flute &&
    packetResultOf(
      runs.flatMap(({ recording }) => recording.charges ?? []),
      trace ? undefined : SAMPLES,
      seconds,
      scenario.radio ? sumOf(finals, ({ cells }) => cells.length) : 0,
    );
  const step = SAMPLES / BATCHES;
  const { mean, halfWidth } = meanWithInterval(
    Array.from(
      { length: BATCHES },
      (_, i) => trafficOf(spansBetween(runs, i * step, (i + 1) * step), seconds / BATCHES).cost,
    ),
  );
  const hasInterval =
    halfWidth !== null && isSteady(scenario.demand) && scenario.faults.length === 0;
  return {
    scheme: scenario.delivery.scheme,
    ...outcome,
    costInterval: hasInterval ? { low: mean - halfWidth, high: mean + halfWidth } : null,
    lowerBoundMethod: bounds ? methodOf(bounds) : 'formula',
    hindsight: trace !== undefined && !learns,
    skippedRows,
    measuredSeconds: seconds,
    terminal: {
      peakReceive: Math.max(...runs.map(({ audit }) => Number(audit.peakReceive.toFixed(4)))),
      peakBufferSeconds: Math.max(
        ...runs.map(({ audit }) => Number(audit.peakBufferSeconds.toFixed(3))),
      ),
      requestsOverLimit: sumOf(runs, ({ overLimit }) => overLimit.size),
    },
    ...(packets && { packets }),
    notes: [
      ...runs.flatMap(violationNotes),
      ...notesOnBlocking(scenario, outcome, runs[0].area.plan?.summary.radio),
      ...notesOnCost(scenario, outcome),
      ...(packets ? notesOnPackets(scenario, packets, outcome.multicastMbps) : []),
      ...notesOnCaches(runs[0].area.planRequest()),
      ...notesOnSolver(runs.map(({ solver }) => solver).reduce(worseSolve)),
      ...notesOnUnusedInput(scenario, workload),
      ...(learns
        ? ['The rates were learnt from past requests only, so there is no one predicted cost.']
        : notesOnRates(scenario, workload, runs[0].area.planRequest())),
      ...(sampledSeconds === 0
        ? ['All requests came at one instant, so the means run until the last was served.']
        : []),
    ],
    warnings,
    inputWarnings: workload.warnings ?? [],
    areas: areas.map((one) => ({
      id: one.area.id,
      ...outcomeOf([one]),
      ...edgeOf(one.span, one.final, seconds),
    })),
    series: Array.from({ length: sampledSeconds > 0 ? SAMPLES : 0 }, (_, i) => {
      const spans = spansBetween(runs, i, i + 1);
      return {
        at: spans[0].last.at,
        ...trafficOf(spans, seconds / SAMPLES),
        channels: sumOf(spans, ({ last }) => last.channels),
        blockedShare: blockingOf(spans).blockedShare,
        subframes: spans[0].last.radio?.subframes,
        mcs: spans[0].last.radio?.mcs,
      };
    }),
  };
}
