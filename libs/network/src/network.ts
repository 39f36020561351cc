import type { AreaSetup, ScheduledFault } from '@cellcast/area';
import { watchingOf, type Workload } from '@cellcast/demand';
import { readTopology } from '@cellcast/ingest';
import { InputError } from '@cellcast/kit';
import { areaCellIds, radioWarnings, surveySites } from '@cellcast/radio';
import { areaIds, type Scenario } from '@cellcast/scenario';
import { type AreaTemplate, buildArea } from './build-area';
import { Router } from './router';
import { sitesOf, warningsOnCells, warningsOnReach } from './sites';
import { surveyAreas, withTraceAreas } from './trace-areas';

export interface Network {
  setups: AreaSetup[];
  newRouter(): Router;
  /** What was assumed of the sites, and settings that no real carrier has. */
  warnings: string[];
}

function faultsByArea({ faults }: Scenario, ids: string[]): ScheduledFault[][] {
  const byArea = ids.map((): ScheduledFault[] => []);
  faults.forEach(({ area = 'default', ...fault }, i) => {
    if (byArea[area === 'default' ? 0 : ids.indexOf(area)]?.push(fault)) return;
    throw new InputError(
      `faults.${i}.area: there is no area "${area}"; use one of ${ids.join(', ')}`,
    );
  });
  return byArea;
}

/** The areas of a run, for every command. For a trace, each area's cells and rates are the trace's own. */
export async function networkOf(given: Scenario, workload: Workload): Promise<Network> {
  if (given.tiers?.eviction === 'belady') {
    throw new InputError(
      'tiers.eviction: belady must know every request in advance, so it is only for `cellcast cache`; choose another, such as s3fifo',
    );
  }
  const { videos, trace } = workload;
  const named = withTraceAreas(given, trace);
  const { radio } = named;
  const sites = radio?.layout && (await sitesOf(radio.layout, radio));
  const { areas, rates } = await surveyAreas(named, workload, sites && areaCellIds(sites.map));
  const template: AreaTemplate = {
    scenario: named,
    topology: named.tiers && readTopology(named.tiers),
    siteMap: radio && sites && surveySites(radio, sites.map),
    videos,
    qualities: trace?.qualities ?? named.demand.qualities,
    watching: await watchingOf(named.demand, workload),
  };
  const ids = areaIds(named);
  const faults = faultsByArea(named, ids);
  const setups = areas.map((area, i) =>
    buildArea(template, area, { id: ids[i], ordinal: i, rates: rates[i], faults: faults[i] }),
  );
  const cap = Math.max(...setups.map(({ settings }) => settings.delivery.channels));
  return {
    setups,
    newRouter: () => new Router(named),
    warnings: [
      ...(radio ? radioWarnings(radio, cap) : []),
      ...(sites?.notes ?? []),
      ...(radio?.layout ? warningsOnReach(template.siteMap?.linkShares ?? [], radio.layout) : []),
      ...setups.flatMap(warningsOnCells),
    ],
  };
}
