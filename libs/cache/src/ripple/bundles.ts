import { sumOf } from '@cellcast/kit';
import {
  type Item,
  type ItemsByCache,
  type RippleProblem,
  smallestCapacity,
  type Want,
} from './problem';

/** About as many (want, stop) pairs as HiGHS settles in a second or so. */
const EXACT_LIMIT = 600;
const BUNDLES_PER_CACHE = 4;
/** Down the ranks, a bundle may grow to this share of all that came before it. */
const GROWTH = 1 / 8;

/**
 * A problem small enough to solve, in which items of one rendition and about the same popularity go
 * together, and the way from its layouts back to the items.
 */
export function bundled(problem: RippleProblem): {
  problem: RippleProblem;
  unbundle(layout: ItemsByCache): ItemsByCache;
} {
  const { items, paths, capacities } = problem;
  if (sumOf(paths, ({ caches, wants }) => caches.length * wants.length) <= EXACT_LIMIT) {
    return { problem, unbundle: (layout) => layout };
  }
  const requests = new Float64Array(items.length);
  /** The last cache of an item's paths stands for its origin. */
  const gateways = new Int32Array(items.length);
  for (const { caches, wants } of paths) {
    for (const want of wants) {
      requests[want.item] += want.requests;
      gateways[want.item] = caches[caches.length - 1];
    }
  }

  const leastBytes = smallestCapacity(capacities) / BUNDLES_PER_CACHE;
  const bundles: Item[] = [];
  const members: number[][] = [];
  const bundleOf = new Int32Array(items.length);
  const kinds = new Map<string, { open: number; earlierBytes: number }>();
  for (const index of [...items.keys()].sort((a, b) => requests[b] - requests[a])) {
    const item = items[index];
    const key = `${item.level} ${item.sizeRatios.length} ${gateways[index]}`;
    const kind = kinds.get(key) ?? { open: -1, earlierBytes: 0 };
    kinds.set(key, kind);
    const mostBytes = Math.max(leastBytes, GROWTH * kind.earlierBytes);
    if (kind.open < 0 || bundles[kind.open].bytes + item.bytes > mostBytes) {
      kind.open = bundles.push({ ...item, parts: [], bytes: 0, seconds: 0 }) - 1;
      members.push([]);
    }
    bundles[kind.open].bytes += item.bytes;
    bundles[kind.open].seconds += item.seconds;
    members[kind.open].push(index);
    bundleOf[index] = kind.open;
    kind.earlierBytes += item.bytes;
  }

  const bundledPaths = paths.map(({ caches, wants }) => {
    const merged = new Map<number, Want>();
    for (const { item, requests, rippleLevels } of wants) {
      const bundle = bundleOf[item];
      const want = merged.get(bundle) ?? { item: bundle, requests: 0, rippleLevels };
      want.requests += (requests * items[item].seconds) / bundles[bundle].seconds;
      merged.set(bundle, want);
    }
    return { caches, wants: [...merged.values()] };
  });
  return {
    problem: { ...problem, items: bundles, paths: bundledPaths },
    unbundle: (layout) => layout.map((held) => new Set([...held].flatMap((i) => members[i]))),
  };
}
