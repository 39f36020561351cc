import { InputError } from '@cellcast/kit';
import { MAX_CACHES, PLANNED_PLACEMENTS, type TiersSettings, type Topology } from './settings';
import { type CacheSetup, NO_PARENT, type OriginSetup, type TierSetup } from './setup';
import type { TopologyShape } from './shape';

/**
 * Builds and checks the tiers of an area with this many cells, or with one for each leaf.
 * `listed` is what a topology file holds.
 */
export function buildTiers(
  settings: TiersSettings,
  listed: TopologyShape | undefined,
  cells: number | undefined,
  cost: { origin: number; cache: number },
): TierSetup {
  const { forwarding, placement } = settings;
  if (forwarding && forwarding !== 'shortest' && isPlanned(settings)) {
    throw new InputError(
      `tiers.forwarding: ${forwarding} needs an on-demand placement, and ${placement} is planned; use shortest`,
    );
  }
  const shape = listed ?? regular(settings, cells);
  const top = Math.max(...shape.levels);
  for (const key of ['size', 'delay', 'cost', 'bandwidth'] as const) {
    const given = settings[key]?.length ?? 1;
    if (given !== 1 && given !== top) {
      throw new InputError(
        `tiers.${key}: ${given} values for ${top} level${top > 1 ? 's' : ''}; give one value, or one for each level from level 1 up`,
      );
    }
  }

  const caches = shape.caches.map((given, i): CacheSetup => {
    const level = shape.levels[i];
    return {
      name: given.name,
      level,
      parent: shape.parents[i],
      size: given.size ?? atLevel(settings.size, level),
      price: given.cost ?? atLevel(settings.cost ?? [cost.cache], level),
      delaySeconds: given.delay ?? atLevel(settings.delay, level),
      bitsPerSecond:
        given.bandwidth === undefined ? atLevel(settings.bandwidth, level) : given.bandwidth,
    };
  });
  const leaves = [...caches.keys()].filter((i) => caches[i].level === 1);
  const count = cells ?? leaves.length;
  return {
    settings,
    cells: count,
    leafOfCell: Array.from(
      { length: count },
      (_, cell) => leaves[Math.floor((cell * leaves.length) / count)],
    ),
    caches,
    origins: originsOf(settings, shape.origins, caches, top),
    originPrice: cost.origin,
  };
}

export function isRegular({ topology }: TiersSettings): boolean {
  return topology === 'path' || topology === 'tree';
}

export function isPlanned({ placement }: TiersSettings): boolean {
  return (PLANNED_PLACEMENTS as readonly string[]).includes(placement);
}

function atLevel<T>(values: readonly T[], level: number): T {
  return values[values.length === 1 ? 0 : level - 1];
}

/** A path or a tree, with caches named L1-1, L1-2, …, L2-1, … */
function regular(
  { topology, levels, fanout }: TiersSettings,
  cells: number | undefined,
): TopologyShape {
  const widths = [topology === 'path' ? 1 : (cells ?? fanout ** (levels - 1))];
  for (let level = 2; level <= levels; level++) {
    widths.push(level === levels ? 1 : Math.ceil(widths[level - 2] / fanout));
  }
  if (widths.reduce((a, b) => a + b) > MAX_CACHES) {
    throw new InputError(
      `tiers: ${levels} levels with a fanout of ${fanout} make more than ${MAX_CACHES} caches; lower tiers.levels or tiers.fanout`,
    );
  }
  const shape: TopologyShape = { caches: [], parents: [], levels: [] };
  widths.forEach((width, below) => {
    const firstAbove = shape.caches.length + width;
    for (let i = 0; i < width; i++) {
      shape.caches.push({ name: `L${below + 1}-${i + 1}` });
      shape.levels.push(below + 1);
      shape.parents.push(
        below + 1 < levels
          ? firstAbove + Math.min(Math.floor(i / fanout), widths[below + 1] - 1)
          : NO_PARENT,
      );
    }
  });
  return shape;
}

function originsOf(
  settings: TiersSettings,
  listed: Topology['origins'],
  caches: CacheSetup[],
  top: number,
): OriginSetup[] {
  const given: NonNullable<typeof listed> =
    listed ??
    Array.from({ length: settings.origins }, (_, i) => ({
      name: settings.origins > 1 ? `origin${i + 1}` : 'origin',
    }));
  const [least, most = least] = settings.originDelay ?? [atLevel(settings.delay, top)];
  const { originBandwidth = atLevel(settings.bandwidth, top) } = settings;
  return given.map(({ name, at, delay, bandwidth = originBandwidth, videos = [] }, i) => ({
    name,
    at: [...caches.keys()].filter((cache) =>
      at === undefined ? caches[cache].parent === NO_PARENT : caches[cache].name === at,
    ),
    delaySeconds:
      delay ?? least + (most - least) * (given.length > 1 ? i / (given.length - 1) : 0.5),
    bitsPerSecond: bandwidth,
    videos,
  }));
}
