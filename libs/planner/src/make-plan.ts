import * as schemes from './schemes';
import { type Contents, type Solver, type SolverReport, worseSolve } from '@cellcast/cache';
import { BITS_PER_BYTE, BITS_PER_MEGABIT, PartTable, sumOf } from '@cellcast/kit';
import { hasAuto, mbsfnOf } from '@cellcast/radio';
import { channelsOf, PLAIN_SCHEDULER } from '@cellcast/scheduler';
import { chooseMbsfn, onCarrier } from './mbsfn/choose';
import { cacheCapacity, createCaches } from './request/caches';
import type { Plan, PlanRequest } from './request/plan';
import { pluginPartsFor } from './request/plugins';
import { carrierOf, pricesOf } from './request/prices';
import type { Planning, Proposal, Strategy } from './schemes/strategy';
import { summarize } from './summary';
import { planContents } from './traffic/contents';
import { costWithOneCache, type Forecast, forecast, loadsOfLayouts } from './traffic/forecast';

export const STRATEGIES = new PartTable<Strategy>('delivery.scheme', schemes);
export const SCHEMES = STRATEGIES.names;

function planningOf(request: PlanRequest): Planning {
  const { settings, cells, channelCap } = request;
  const carrier = carrierOf(request);
  const space = cacheCapacity(request);
  return {
    request,
    prices: { ...pricesOf(request, cells), cache: space.price },
    limits: {
      channels: Math.min(channelCap, carrier?.mostSessions ?? Infinity),
      bitsPerSecond: carrier?.usableBitsPerSecond ?? Infinity,
    },
    cacheBytes: space.pathBytes,
    current: request.current && {
      layouts: request.current.layouts,
      horizonSeconds: settings.delivery.memory,
    },
  };
}

/** Whether the saving, less the refill spread over the time that the rates are good for, clears the hysteresis. */
function isWorthwhile(
  { request, prices, limits }: Planning,
  proposal: Proposal,
  contents: Contents | null,
  cost: number,
): boolean {
  const { current, settings } = request;
  if (!current || current.layouts.length !== proposal.layouts.length) return true;
  const [old, radio] = [current.mbsfn, settings.radio];
  if (old && (old.subframes !== radio?.subframes || old.mcs !== radio.mcs)) return true;
  if (sumOf(current.layouts, (layout) => (layout ? channelsOf(layout) : 0)) > limits.channels)
    return true;
  const kept = proposal.needsSimulation
    ? proposal.loads
    : loadsOfLayouts(request, current.layouts, prices, 1);
  let refillBytes = 0;
  if (contents && current.contents) {
    const caches = createCaches(request);
    caches.install(current.contents);
    refillBytes = caches.install(contents);
  }
  const { memory, hysteresis } = settings.delivery;
  const refillCost = (prices.origin * refillBytes * BITS_PER_BYTE) / BITS_PER_MEGABIT / memory;
  return (
    cost + refillCost < (1 - hysteresis) * forecast(request, kept, current.contents, prices).cost
  );
}

/** A forecast leaves out caches that fill on demand, yet those of segments come to hold what leavers play. */
function cachesOpenings({ tiers, watching }: PlanRequest, contents: Contents | null): boolean {
  return !contents && watching !== undefined && tiers?.setup.settings.unit === 'segment';
}

/** Chooses the layouts and the caches' content. Only `rippleclassic` needs the solver. */
export async function makePlan(given: PlanRequest, solver?: Solver): Promise<Plan> {
  const { delivery, cache, radio } = given.settings;
  const strategy = STRATEGIES.get(delivery.scheme);
  const mbsfn =
    radio && (hasAuto(radio) ? chooseMbsfn(given, planningOf, strategy) : mbsfnOf(radio));
  const request = mbsfn ? onCarrier(given, mbsfn) : given;
  const planning = planningOf(request);
  const filled: {
    proposal: Proposal;
    contents: Contents | null;
    expected: Forecast;
    rank: number;
  }[] = [];
  let report: SolverReport | undefined;
  for (const proposal of strategy(planning)) {
    const { loads, wholeLoads } = proposal;
    const basis = wholeLoads ? { ...request, watching: undefined } : request;
    const placed = await planContents(basis, wholeLoads ?? loads, solver);
    const contents = placed?.contents ?? null;
    report = worseSolve(report, placed?.solver);
    const expected = forecast(request, loads, contents, planning.prices);
    const rank = cachesOpenings(request, contents)
      ? costWithOneCache(request, loads, planning.cacheBytes, planning.prices)
      : expected.cost;
    filled.push({ proposal, contents, expected, rank });
  }
  const { proposal, contents, expected } = filled.reduce((best, one) =>
    one.rank < best.rank ? one : best,
  );
  return {
    settings: { delivery, cache, ...(radio && { radio }) },
    mbsfn,
    layouts: proposal.layouts,
    contents,
    watching: proposal.needsSimulation ? request.watching : undefined,
    scheduler: proposal.scheduler ?? PLAIN_SCHEDULER,
    plugins: pluginPartsFor({ delivery, tiers: given.tiers?.setup.settings }),
    worthwhile: isWorthwhile(planning, proposal, contents, expected.cost),
    summary: summarize(planning, proposal, contents, expected, report),
  };
}
