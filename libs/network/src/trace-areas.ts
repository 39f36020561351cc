import { areaRates, type Trace, type Workload } from '@cellcast/demand';
import { InputError, quoted, ratio } from '@cellcast/kit';
import {
  areaIds,
  type AreaSettings,
  MAX_AREAS,
  MAX_CELLS,
  type Scenario,
} from '@cellcast/scenario';
import { Router } from './router';

/** A scenario that names no areas takes the trace's. */
export function withTraceAreas(scenario: Scenario, trace: Trace | undefined): Scenario {
  const names = trace?.areas ?? [];
  const [only, ...others] = scenario.areas;
  if (names.length === 0 || others.length > 0 || only.id !== undefined) return scenario;
  if (names.length > MAX_AREAS) {
    throw new InputError(
      `demand.trace: it names ${names.length} areas and ${MAX_AREAS} is the most; set demand.columns.area=false to run it as one`,
    );
  }
  const ids = names.toSorted((a, b) => Number(b === 'default') - Number(a === 'default'));
  return { ...scenario, areas: ids.map((id) => ({ ...only, id })) };
}

/** An area that does not list its cells takes the trace's names for them, unless those are its layout's. */
function withTraceCells(
  area: AreaSettings,
  id: string,
  seen: Map<string, number>,
  ofLayout: ReadonlySet<string>,
): AreaSettings {
  const { cells } = area;
  if (typeof cells === 'object' || seen.size === 0) return area;
  const isOwn = (name: string): boolean =>
    cells ? /^c[1-9]\d*$/.test(name) && Number(name.slice(1)) <= cells : ofLayout.has(name);
  if ([...seen.keys()].every(isOwn)) return area;
  if (seen.size > (cells ?? MAX_CELLS)) {
    throw new InputError(
      `demand.trace: it names ${seen.size} cells in area ${quoted(id)}, which has room for ${cells ?? MAX_CELLS}; ` +
        'add cells or areas, or set demand.columns.cell=false',
    );
  }
  const listed = [...seen].map(([name, weight]) => ({ id: name, weight }));
  for (let i = 1; listed.length < (cells ?? 0); i++)
    if (!seen.has(`c${i}`)) listed.push({ id: `c${i}`, weight: 1 });
  return { ...area, cells: listed };
}

/** Each area's cells, and its rate for each video. A trace is routed once to count them. */
export async function surveyAreas(
  scenario: Scenario,
  workload: Workload,
  layoutCells: readonly string[] = [],
): Promise<{ areas: AreaSettings[]; rates: number[][] }> {
  const { trace, videos } = workload;
  // This also refuses weights that are all 0.
  const modelled = areaRates(scenario, workload);
  if (!trace || (scenario.areas.length === 1 && trace.cells.length + trace.areas.length === 0))
    return { areas: scenario.areas, rates: modelled };

  const router = new Router(scenario);
  const totals = videos.map(() => 0);
  const counts = scenario.areas.map(() => ({
    videos: videos.map(() => 0),
    cells: new Map<string, number>(),
  }));
  for await (const batch of trace.batches()) {
    for (const request of batch) {
      const area = router.route(request);
      const { video, cell } = request;
      totals[video]++;
      if (typeof area === 'string') continue;
      counts[area].videos[video]++;
      if (cell !== undefined) counts[area].cells.set(cell, (counts[area].cells.get(cell) ?? 0) + 1);
    }
  }
  const ids = areaIds(scenario);
  const ofLayout = new Set(layoutCells);
  const areas = scenario.areas.map((area, i) =>
    withTraceCells(area, ids[i], counts[i].cells, ofLayout),
  );
  const rates = counts.map((ofArea) =>
    workload.rates.map((rate, video) => rate * ratio(ofArea.videos[video], totals[video])),
  );
  return { areas, rates };
}
