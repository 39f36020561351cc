import type { AreaSetup, CellSetup } from '@cellcast/area';
import { buildTiers, isRegular, shapeBehind, type TopologyShape } from '@cellcast/cache';
import { watchingByHabit } from '@cellcast/demand';
import { groupedBy, InputError, repeated } from '@cellcast/kit';
import { areaCellIds, areaSites, type RadioSettings, type SiteMap } from '@cellcast/radio';
import { type AreaSettings, type Scenario, SITE_FILE_KEYS } from '@cellcast/scenario';
import { catalogBytes, inWholeSegments, streamsOf, type Video } from '@cellcast/video';

/** What all the areas of a network are built from. No file is behind it any more. */
export interface AreaTemplate extends Pick<
  AreaSetup,
  'videos' | 'qualities' | 'watching' | 'siteMap'
> {
  scenario: Scenario;
  topology: TopologyShape | undefined;
}

function cellsOf(cells: NonNullable<AreaSettings['cells']>, area: string): CellSetup[] {
  if (typeof cells === 'number')
    return Array.from({ length: cells }, (_, i) => ({ id: `c${i + 1}`, weight: 1 }));
  const twice = repeated(cells.map(({ id }) => id));
  if (twice !== undefined)
    throw new InputError(`areas: "${area}" has two cells named "${twice}"; give each its own id`);
  return cells;
}

/** An area's settings are shown to clients, so they say how many sites it has, and name no file. */
function withoutFile(
  radio: Scenario['radio'],
  map: SiteMap | undefined,
): RadioSettings | undefined {
  if (!radio?.layout || !map) return radio;
  const layout = { ...radio.layout, sites: areaSites(map).length };
  for (const key of SITE_FILE_KEYS) layout[key] = undefined;
  return { ...radio, layout };
}

function movingOf({ demand }: Scenario): AreaSetup['moving'] {
  const { speed = 0, moving: share = 1 } = demand.viewers;
  return speed > 0 && share > 0 ? { share, metresPerSecond: speed / 3.6 } : undefined;
}

/** A slot should hold whole segments of most titles. On a radio, each title's pieces have their own length. */
function slotFor(videos: readonly Video[], { delivery, radio }: Scenario): number {
  if (radio) return delivery.segment;
  const [commonest] = groupedBy(
    videos.flatMap(({ media }) => media ?? []),
    ({ segmentSeconds }) => segmentSeconds,
  ).sort((a, b) => b.length - a.length);
  return inWholeSegments(delivery.segment, commonest?.[0]);
}

/** The one way in which an area is made from a scenario. */
export function buildArea(
  { scenario, topology, videos, qualities, watching, siteMap }: AreaTemplate,
  { cells: listed, channels = scenario.delivery.channels }: AreaSettings,
  { id, ordinal, rates, faults }: Pick<AreaSetup, 'id' | 'ordinal' | 'rates' | 'faults'>,
): AreaSetup {
  const { seed, delivery, terminal, cache, cost, tiers } = scenario;
  const radio = withoutFile(scenario.radio, siteMap);
  const cells = listed ?? (siteMap && areaCellIds(siteMap).map((id) => ({ id, weight: 1 })));
  const setup =
    tiers && buildTiers(tiers, topology, typeof cells === 'object' ? cells.length : cells, cost);
  return {
    id,
    ordinal,
    seed,
    settings: {
      delivery: { ...delivery, channels, segment: slotFor(videos, scenario) },
      terminal,
      cache,
      cost,
      radio,
    },
    tiers: setup && { setup, catalogBytes: catalogBytes(streamsOf(videos)) },
    siteMap,
    videos,
    rates,
    qualities,
    watching,
    moving: movingOf(scenario),
    cells: cellsOf(cells ?? setup?.cells ?? 1, id),
    faults,
  };
}

/** The template that an area was built from, so that a running network can add another like it. */
export function templateBehind(area: AreaSetup, scenario: Scenario, videos: Video[]): AreaTemplate {
  const { tiers, qualities, siteMap } = area;
  // Earlier releases stored no curve unless the scheme was pooled.
  const watching =
    area.watching ?? (scenario.demand.trace ? undefined : watchingByHabit(scenario.demand));
  const topology = tiers && !isRegular(tiers.setup.settings) ? shapeBehind(tiers.setup) : undefined;
  return { scenario, topology, videos, qualities, watching, siteMap };
}
