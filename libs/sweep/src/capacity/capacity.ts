import { scalableDemand, type Workload } from '@cellcast/demand';
import { groupedBy, InputError, ratio, sumOf } from '@cellcast/kit';
import { checkCatalogSize, type Network, networkOf } from '@cellcast/network';
import { type Mbsfn, mbsfnOf } from '@cellcast/radio';
import type { Scenario } from '@cellcast/scenario';
import { share } from '@cellcast/units';
import { capacityNotes } from './notes';
import type { BlockingPoint, CapacityResult, OpenInterval } from './result';
import { type FoundRate, searchRate, USUAL_PRECISION } from './search';
import { failuresOf, type RatedRun, Trials } from './trials';

export const USUAL_BLOCKING = 0.01;
export const BLOCKING_RANGE = 'from 0.05% to 50%';
export const blockingTarget = share.refine(
  (value) => value >= 0.0005 && value <= 0.5,
  `must be ${BLOCKING_RANGE}`,
);

export const PRECISION_RANGE = 'from 0.2% to 20%';
export const searchPrecision = share.refine(
  (value) => value >= 0.002 && value <= 0.2,
  `must be ${PRECISION_RANGE}`,
);

export interface CapacityProgress {
  /** The scheme, or "plain unicast". */
  subject: string;
  /** The rate being tried, and the factor by which the answer may yet be off. */
  rate: number;
  spread?: number;
  /** A guess at the share of the whole work that is done. */
  done: number;
}

export interface CapacityOptions {
  blocking?: number;
  precision?: number;
  /** Also tries rates far from the answer, for a plot. */
  wideCurve?: boolean;
  onProgress?(progress: CapacityProgress): void;
}

/** `runs` leaves out those made only for the curve, so that asking for a plot changes no figure. */
interface Searched {
  found: FoundRate;
  runs: RatedRun[];
  curve: BlockingPoint[];
}

const CURVE_MULTIPLES = [0.25, 0.5, 0.7, 0.85, 1.15, 1.3, 1.5, 1.75, 2];
const BLOCKED_PER_CURVE_POINT = 100;

/** Every subframe for unicast, and each viewer at its bitrate. Caches change no airtime, so it has none. */
function asPlainUnicast(network: Network): Network {
  const setups = network.setups.map(({ settings, ...setup }) => ({
    ...setup,
    tiers: undefined,
    settings: {
      ...settings,
      delivery: { ...settings.delivery, scheme: 'uni', replan: undefined },
      cache: { ...settings.cache, policy: 'none' as const },
      radio: settings.radio && { ...settings.radio, ...mbsfnOf(settings.radio), subframes: 0 },
    },
  }));
  return { ...network, setups };
}

function curveOf(runs: readonly RatedRun[]): BlockingPoint[] {
  return groupedBy(runs, ({ rate }) => rate)
    .sort(([a], [b]) => a.rate - b.rate)
    .map((own) => {
      const requests = sumOf(own, ({ offered }) => offered);
      const blocked = sumOf(own, failuresOf);
      return { requestsPerSecond: own[0].rate, blockedShare: ratio(blocked, requests), requests };
    });
}

function checkCoverage(runs: readonly RatedRun[]): void {
  if (runs.some(({ offered }) => offered > 0) || sumOf(runs, (run) => run.outOfCoverage) < 100)
    return;
  throw new InputError(
    'radio: every viewer is out of coverage, so there is no capacity to find; `cellcast coverage` shows what a layout reaches',
  );
}

function gainInterval(own: FoundRate, plain: FoundRate): OpenInterval | null {
  if (plain.rate === 0) return null;
  if (own === plain) return { low: 1, high: 1 };
  if (own.high === null || plain.high === null || own.low === 0) {
    return {
      low: plain.high === null ? 0 : own.low / plain.high,
      high: own.high === null || plain.low === 0 ? null : own.high / plain.low,
    };
  }
  const gain = own.rate / plain.rate;
  const spread = Math.exp(
    Math.hypot(Math.log(own.high / own.rate), Math.log(plain.high / plain.rate)),
  );
  return { low: gain / spread, high: gain * spread };
}

/** The most demand that a scenario's network holds, beside what plain unicast would. */
export async function findCapacity(
  scenario: Scenario,
  workload: Workload,
  {
    blocking = USUAL_BLOCKING,
    precision = USUAL_PRECISION,
    wideCurve,
    onProgress,
  }: CapacityOptions = {},
): Promise<CapacityResult> {
  const { radio, delivery } = scenario;
  if (!radio) {
    throw new InputError(
      'radio: without one nobody is ever blocked, so there is no capacity to find; add one, as in --set radio.layout.sites=19',
    );
  }
  checkCatalogSize(scenario, workload);
  const network = await networkOf(scenario, workload);
  const router = network.newRouter();
  const demand = await scalableDemand(
    scenario,
    workload,
    (row) => typeof router.route(row) === 'number',
  );
  const isPlain = delivery.scheme === 'uni' && radio.subframes === 0;

  const search = async (searched: Network, subject: string, place: number): Promise<Searched> => {
    let progress: CapacityProgress;
    const trials = new Trials(searched, demand, scenario, workload, () => onProgress?.(progress));
    const { rates } = trials;
    const found = await searchRate({
      target: blocking,
      precision,
      rates,
      async measure(rate, requests) {
        const count = await trials.measure(rate, requests);
        checkCoverage(trials.runs);
        return count;
      },
      onStep: (step) =>
        (progress = { ...step, subject, done: (place + step.done) / (isPlain ? 1 : 2) }),
    });
    const searchRuns = [...trials.runs];
    for (const multiple of wideCurve ? CURVE_MULTIPLES : []) {
      const rate = multiple * found.rate;
      if (rate >= rates.least && rate <= rates.most)
        await trials.measure(rate, BLOCKED_PER_CURVE_POINT / blocking);
    }
    return { found, runs: searchRuns, curve: curveOf(trials.runs) };
  };
  const unicast = await search(asPlainUnicast(network), 'plain unicast', 0);
  const { found: own, runs, curve } = isPlain ? unicast : await search(network, delivery.scheme, 1);
  const { found: plain, runs: plainRuns } = unicast;

  const outOfCoverage = sumOf(plainRuns, (run) => run.outOfCoverage);
  const offered = sumOf(plainRuns, (run) => run.offered);
  const outOfCoverageShare = ratio(outOfCoverage, outOfCoverage + offered);
  // Little's law.
  const viewersAt = (rate: number): number =>
    rate * (1 - outOfCoverageShare) * (1 - blocking) * demand.staySeconds.mean;
  const distance = ({ rate }: RatedRun): number => Math.abs(rate - own.rate);
  const nearest = runs.reduce((best, run) => (distance(run) < distance(best) ? run : best));
  const figures = {
    scheme: delivery.scheme,
    ...(nearest.mbsfn as Mbsfn),
    cells: sumOf(network.setups, ({ cells }) => cells.length),
    blocking,
    requestsPerSecond: own.rate,
    interval: { low: own.low, high: own.high },
    viewers: viewersAt(own.rate),
    unicastRequestsPerSecond: plain.rate,
    unicastInterval: { low: plain.low, high: plain.high },
    unicastViewers: viewersAt(plain.rate),
    gain: plain.rate > 0 ? own.rate / plain.rate : null,
    gainInterval: gainInterval(own, plain),
    demandRequestsPerSecond: demand.requestsPerSecond,
    outOfCoverageShare,
    lateRequests: sumOf(runs, ({ failed }) => failed),
    curve,
    unicastCurve: unicast.curve,
  };
  return {
    ...figures,
    notes: capacityNotes(figures, scenario, demand, runs, precision),
    warnings: network.warnings,
  };
}
