import {
  capacityBytesOf,
  forwardingOf,
  isPlanned,
  NO_OVERHEAD,
  OnDemandTiers,
  PlannedTiers,
  tiersSchema,
  unitSecondsOf,
} from '@cellcast/cache';
import type { Workload } from '@cellcast/demand';
import { counted, InputError, sum } from '@cellcast/kit';
import { checkAudienceSize, checkCatalogSize, networkOf } from '@cellcast/network';
import type { Scenario } from '@cellcast/scenario';
import {
  cachedPlaySeconds,
  edgeFigures,
  fetchFigures,
  layerFigures,
  meanByQuality,
  overallFigures,
  tierFigures,
} from './figures';
import { forecastFromTrace, forecastSynthetic } from './forecast';
import { ForeseeingTiers, Future } from './foresight';
import { InstantViewers } from './instant-viewers';
import { cacheFaults, warmupRounds } from './interruptions';
import { StudyCatalog } from './model/catalog';
import { StudyNetwork } from './network';
import { notesOn } from './notes';
import { StudyPlanner } from './planning';
import { Observer } from './players/observer';
import { Players } from './players/players';
import { Replay } from './replay';
import { requestBatches, type MeasuredSpan, windowOf } from './requests';
import type { CacheResult } from './result';

/** Runs a scenario's requests through its cache tiers alone, with no multicast and no radio. */
export async function studyCaches(
  scenario: Scenario,
  workload: Workload,
  { onProgress }: { onProgress?: (share: number) => void } = {},
): Promise<CacheResult> {
  const { tiers, players } = scenario;
  checkCatalogSize(scenario, workload, 'caches');
  if (tiers?.eviction !== 'belady' || isPlanned(tiers))
    return study(scenario, workload, onProgress);
  if (players || forwardingOf(tiers) !== 'shortest') {
    throw new InputError(
      'tiers.eviction: belady needs lookups that do not depend on the caches; leave `players` out, and set tiers.forwarding=shortest',
    );
  }
  const future = new Future();
  await study(scenario, workload, (share) => onProgress?.(share / 2), future);
  future.rewind();
  return study(scenario, workload, (share) => onProgress?.((1 + share) / 2), future);
}

async function study(
  scenario: Scenario,
  workload: Workload,
  onProgress?: (share: number) => void,
  future?: Future,
): Promise<CacheResult> {
  const { seed, players: playing } = scenario;
  const { trace } = workload;
  const given = scenario.tiers ?? tiersSchema.parse({});
  const settings = playing ? { ...given, unit: 'segment' as const } : given;
  const planned = isPlanned(settings);
  const window = windowOf(scenario, workload);
  const catalog = new StudyCatalog(workload.videos);
  // Faults of cells and channels are left out, so their areas need not exist.
  const faults = scenario.faults.map((fault) =>
    fault.cache === undefined ? { at: fault.at } : fault,
  );
  // The areas know no Belady; it is laid over their tiers below.
  const eviction = settings.eviction === 'belady' ? 'lru' : settings.eviction;
  const areas = await networkOf(
    { ...scenario, tiers: { ...settings, eviction }, faults },
    workload,
  );
  if (playing) {
    checkAudienceSize(scenario, workload, {
      watching: areas.setups[0].watching,
      endSeconds: trace?.spanSeconds ?? window.endSeconds,
      requests: window.warmupRequests + window.measuredRequests,
      patienceSeconds: playing.patience,
    });
  }
  const network = new StudyNetwork(areas);
  const { setup } = network;

  const meanUnitBytes = catalog.meanUnitBytes(unitSecondsOf(settings));
  const capacities = setup.caches.map(({ size }) =>
    capacityBytesOf(size, catalog.bytes, meanUnitBytes),
  );
  const learns = playing && (planned || settings.placement === 'rippleprob');
  const observer = learns ? new Observer(setup, catalog) : undefined;
  const tiers = planned
    ? new PlannedTiers(setup, capacities)
    : future
      ? new ForeseeingTiers(setup, capacities, seed, future)
      : new OnDemandTiers(setup, capacities, seed, observer?.rippleLevel);
  const players = playing && new Players({ settings: playing, tiers, catalog, observer }, seed);
  const planning = new StudyPlanner(tiers, network, catalog, seed);

  const interruptions = cacheFaults(scenario, network, tiers);
  if (playing && observer) {
    const endRound = async (): Promise<void> => {
      if (planned) await planning.replan(observer);
      observer.fade();
    };
    interruptions.push(...warmupRounds(window, playing.rounds, endRound));
  }
  const overhead = tiers instanceof OnDemandTiers ? tiers.overhead : undefined;
  const startMeasuring = (): unknown => overhead && Object.assign(overhead, NO_OVERHEAD);
  interruptions.push(...warmupRounds(window, 1, startMeasuring));

  if (planned) {
    await planning.plan(
      trace
        ? await forecastFromTrace(scenario, areas, trace, catalog, window)
        : forecastSynthetic(areas, catalog),
    );
  }
  const audience = players ?? new InstantViewers(tiers, catalog, scenario);
  const replay = new Replay(audience, network, window, catalog.mostLevels, interruptions);
  await replay.run(requestBatches(scenario, workload), (seen, at) =>
    onProgress?.(progress(window, trace?.requests, seen, at)),
  );

  const { measured, warmup, unrouted } = replay;
  if (unrouted > 0 && measured.requests + warmup.requests === 0) {
    throw new InputError(
      'demand.trace: no row names an area and a cell of the scenario; correct `areas`, or leave it out to take those of the trace',
    );
  }
  if (measured.requests === 0) {
    throw new InputError(
      `run: nothing was left to measure after ${counted(warmup.requests, 'request')} of warm-up; shorten the warm-up, or raise run.duration or demand.rate`,
    );
  }
  const rows = measured.served(tiers.routes.sources);
  const { psnr } = scenario.catalog;
  const forwarding = forwardingOf(settings);
  const counts = { requests: measured.requests, warmupRequests: warmup.requests };
  const { solver } = planning;
  return {
    placement: settings.placement,
    eviction: planned ? null : settings.eviction,
    forwarding,
    unit: settings.unit,
    ...counts,
    skippedRows: sum(Object.values(trace?.skippedRows ?? {})) + unrouted,
    ...overallFigures(rows, measured, replay.lastAt - replay.firstAt),
    cachedPlaySeconds: cachedPlaySeconds(tiers, catalog),
    meanQuality: meanByQuality(measured, (quality) => quality),
    meanPsnr:
      psnr && meanByQuality(measured, (quality) => psnr[Math.min(quality, psnr.length) - 1]),
    fetches: fetchFigures(rows),
    overhead: forwarding === 'shortest' ? undefined : overhead,
    players: players?.result(measured),
    solver,
    layers: layerFigures(rows),
    ...tierFigures(rows, tiers),
    edges: edgeFigures(rows, tiers, network.cellIds),
    notes: notesOn({ ...counts, solver, unrouted }, scenario, workload, tiers, catalog),
  };
}

function progress(
  window: MeasuredSpan,
  traceRequests = Infinity,
  seen: number,
  at: number,
): number {
  const requests = Math.min(traceRequests, window.warmupRequests + window.measuredRequests);
  return Math.min(1, Math.max(seen / requests, at / window.endSeconds));
}
