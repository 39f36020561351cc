import { Area, type AreaSetup, migrateSetup } from '@cellcast/area';
import { areaRates, type Workload } from '@cellcast/demand';
import { counted, InputError, type PluginPart, sumOf } from '@cellcast/kit';
import { buildArea, networkOf, templateBehind } from '@cellcast/network';
import { pluginPartsFor } from '@cellcast/planner';
import type { AreaSettings, Scenario } from '@cellcast/scenario';
import type { Video } from '@cellcast/video';
import { LIMITS } from '../../core/limits';

export interface CatalogEntry {
  video: Video;
  /** Requests a second in areas whose weights add up to the network's `totalWeight`. */
  rate: number;
  /** Its place in the list, which never changes. */
  order: number;
  /** The revision that last changed it. */
  revision: number;
}

export interface AreaRecord {
  /** Names the area in the store and in request ids. Unlike its id, it is never used again. */
  key: string;
  id: string;
  weight: number;
  zipf?: number;
  /** Where a trace gave the area rates of its own: those of the first catalogue, by `order`. */
  rates?: number[];
  /** How the area begins, less the catalogue; from then on its snapshot says what is in force. */
  setup: AreaSetup;
}

/** What the areas share: the scenario that began them, their list and the catalogue. */
export interface StoredNetwork {
  scenario: Scenario;
  /** What that scenario needs of plugins. Every new area begins from it. */
  plugins?: PluginPart[];
  totalWeight: number;
  catalogRevision: number;
  nextOrder: number;
  nextAreaKey: number;
  areas: AreaRecord[];
  catalog: CatalogEntry[];
}

/** Throws an InputError for an area that could never be opened. */
function areaRecord(key: number, settings: AreaSettings, whole: AreaSetup): AreaRecord {
  const setup = { ...whole, videos: [], rates: [] };
  new Area(setup);
  return { key: String(key), id: whole.id, weight: settings.weight, zipf: settings.zipf, setup };
}

export async function firstNetwork(
  scenario: Scenario,
  workload: Workload,
  warn?: (warning: string) => void,
): Promise<StoredNetwork> {
  const { videos, rates } = workload;
  if (videos.length > LIMITS.videos) {
    throw new InputError(
      `catalog: a controller holds at most ${counted(LIMITS.videos, 'video')}, and this has ${videos.length}; serve the most popular`,
    );
  }
  const { setups, warnings } = await networkOf(scenario, workload);
  for (const warning of warnings) warn?.(warning);
  const areas = setups.map((setup, i) => ({
    ...areaRecord(i + 1, scenario.areas[i] ?? scenario.areas[0], setup),
    rates: workload.trace && setups.length > 1 ? setup.rates : undefined,
  }));
  return {
    scenario,
    plugins: pluginPartsFor({ ...scenario, players: undefined }),
    totalWeight: sumOf(areas, (area) => area.weight),
    catalogRevision: 1,
    nextOrder: videos.length,
    nextAreaKey: areas.length + 1,
    areas,
    catalog: videos.map((video, order) => ({ video, rate: rates[order], order, revision: 1 })),
  };
}

/** An area that joins a running network. */
export function addedArea(
  settings: AreaSettings & { id: string },
  { scenario, nextAreaKey, areas }: Pick<StoredNetwork, 'scenario' | 'nextAreaKey' | 'areas'>,
  catalog: Iterable<CatalogEntry>,
): AreaRecord {
  const template = templateBehind(
    migrateSetup(areas[0].setup),
    scenario,
    workloadOf(catalog).videos,
  );
  let ordinal = 0;
  while (areas.some((other) => other.setup.ordinal === ordinal)) ordinal++;
  const setup = buildArea(template, settings, { id: settings.id, ordinal, rates: [], faults: [] });
  return areaRecord(nextAreaKey, settings, setup);
}

export function workloadOf(catalog: Iterable<Pick<CatalogEntry, 'video' | 'rate'>>): Workload {
  const entries = [...catalog];
  return { videos: entries.map((e) => e.video), rates: entries.map((e) => e.rate), notes: [] };
}

/** The state in which an area begins, with the catalogue as it is now. */
export function setupOf(
  { setup, weight, zipf, rates: own }: AreaRecord,
  { scenario, totalWeight }: Pick<StoredNetwork, 'scenario' | 'totalWeight'>,
  catalog: CatalogEntry[],
): AreaSetup {
  const workload = workloadOf(catalog);
  const [shared] = areaRates({ ...scenario, areas: [{ weight: 1, zipf }] }, workload);
  const rates = catalog.map(({ order, revision }, i) =>
    own && revision === 1 ? own[order] : (shared[i] * weight) / totalWeight,
  );
  return { ...migrateSetup(setup), videos: workload.videos, rates };
}
