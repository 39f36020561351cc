import { isPlanned, notesOnSolver, type Tiers, unitSecondsOf, wholeBytes } from '@cellcast/cache';
import type { Workload } from '@cellcast/demand';
import { counted } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { bytesOf } from '@cellcast/video';
import type { StudyCatalog } from './model/catalog';
import type { CacheResult } from './result';

/** What could make a user misread a result. */
export function notesOn(
  result: Pick<CacheResult, 'requests' | 'warmupRequests' | 'solver'> & { unrouted: number },
  { run, faults, players }: Scenario,
  { trace }: Workload,
  tiers: Tiers,
  { streams, mostLevels }: StudyCatalog,
): string[] {
  const { settings } = tiers.setup;
  const unitSeconds = unitSecondsOf(settings);
  const largest = tiers.capacities.reduce((most, bytes) => Math.max(most, bytes));
  const planned = isPlanned(settings);
  const nothingFits =
    (!planned || tiers.capacities.every((_, cache) => tiers.occupancyBytes(cache) === 0)) &&
    streams.every((s) => wholeBytes(bytesOf(s, Math.min(unitSeconds, s.lengthSeconds))) > largest);
  const notes = [
    nothingFits &&
      `no cache is large enough for one ${settings.unit}; raise tiers.size${settings.unit === 'video' ? ', or set tiers.unit=segment' : ''}`,
    planned &&
      trace &&
      result.warmupRequests === 0 &&
      'the caches were planned from the very requests that were measured; set run.warmupRequests to plan from earlier ones',
    result.unrouted > 0 &&
      `skipped ${counted(result.unrouted, 'row')} of an area or a cell that \`areas\` does not have`,
    run.requests !== undefined &&
      result.requests < run.requests &&
      `the demand ended after ${counted(result.requests, 'measured request')}, short of run.requests`,
    faults.some(({ cache }) => cache === undefined) &&
      'faults of cells and channels do not touch the caches, and were left out',
    players &&
      mostLevels === 1 &&
      'the players had one bitrate to choose from; give catalog.ladder or catalog.layers',
    ...notesOnSolver(result.solver),
  ];
  return notes.filter((note) => typeof note === 'string');
}
