import { InputError, repeated } from '@cellcast/kit';
import { MAX_LEVELS, type Topology } from './settings';
import { NO_PARENT, type TierSetup } from './setup';

/** A topology with each cache's parent and level worked out. */
export interface TopologyShape extends Topology {
  parents: number[];
  levels: number[];
}

/** Throws an InputError, which names `file`, unless the caches form trees. */
export function shapeOf(topology: Topology, file: string): TopologyShape {
  const refuse = (why: string): never => {
    throw new InputError(`${file}: ${why}`);
  };

  const names = topology.caches.map((cache) => cache.name);
  const origins = topology.origins ?? [];
  const twice = repeated([...names, ...origins.map((origin) => origin.name)]);
  if (twice !== undefined) refuse(`"${twice}" is used twice; give each its own name`);
  const video = repeated(origins.flatMap((origin) => [...new Set(origin.videos)]));
  if (video !== undefined) refuse(`two origins list the video "${video}"; keep it under one`);

  const indexOf = (name: string, what: string): number =>
    names.includes(name)
      ? names.indexOf(name)
      : refuse(`${what} "${name}", which is not a cache; the caches are ${some(names)}`);
  const parents = topology.caches.map(({ name, parent }) =>
    parent == null ? NO_PARENT : indexOf(parent, `"${name}" has the parent`),
  );

  const levels = names.map(() => 1);
  for (const start of names.keys()) {
    const line = [start];
    for (let node = parents[start]; node !== NO_PARENT; node = parents[node]) {
      if (line.includes(node)) {
        const loop = [...line.slice(line.indexOf(node)), node].map((i) => names[i]).join(' → ');
        refuse(
          `the parents form a loop (${loop}); only paths and trees are allowed, so leave out the parent of the top cache`,
        );
      }
      levels[node] = Math.max(levels[node], line.push(node));
      if (line.length > MAX_LEVELS) {
        refuse(
          `"${names[start]}" lies over ${MAX_LEVELS} levels deep; shorten its line of parents`,
        );
      }
    }
  }

  const roots = names.filter((_, i) => parents[i] === NO_PARENT);
  for (const { name, at } of origins) {
    if (at === undefined) continue;
    indexOf(at, `the origin "${name}" is at`);
    if (roots.length > 1) {
      refuse(
        `some caches cannot reach the origin "${name}", since ${some(roots)} have no parent; join them under one cache, or leave out "at"`,
      );
    }
  }
  return { ...topology, parents, levels };
}

/** The shape that built these tiers, with every value filled in. */
export function shapeBehind({ caches, origins }: TierSetup): TopologyShape {
  return {
    caches: caches.map(({ name, size, price, delaySeconds, bitsPerSecond }) => ({
      name,
      size,
      cost: price,
      delay: delaySeconds,
      bandwidth: bitsPerSecond,
    })),
    origins: origins.map(({ name, at, delaySeconds, bitsPerSecond, videos }) => ({
      name,
      at: at.length === 1 ? caches[at[0]].name : undefined,
      delay: delaySeconds,
      bandwidth: bitsPerSecond,
      videos,
    })),
    parents: caches.map(({ parent }) => parent),
    levels: caches.map(({ level }) => level),
  };
}

function some(names: readonly string[]): string {
  return names.slice(0, 8).join(', ') + (names.length > 8 ? ', …' : '');
}
