import { NO_CACHE } from '../tiers/routes';
import { childrenOf } from '../topology/paths';
import { NO_PARENT } from '../topology/setup';
import type { Forwarding, ForwardingContext } from './forwarding';

interface Neighbour {
  cache: number;
  /** From the viewer. */
  hops: number;
}

/** A miss at the eNodeB floods the caches within `searchHops`, and takes the nearest copy. */
export function nearestReplica(context: ForwardingContext): Forwarding {
  const { setup, routes, stores, overhead } = context;
  const children = childrenOf(setup);
  const neighbourhoods: (Neighbour[] | undefined)[] = [];

  function around(leaf: number): Neighbour[] {
    const found = [{ cache: leaf, hops: 1 }];
    const seen = new Set([leaf, NO_PARENT]);
    for (const { cache, hops } of found) {
      if (hops > setup.settings.searchHops) break;
      for (const next of [setup.caches[cache].parent, ...children[cache]]) {
        if (!seen.has(next)) found.push({ cache: next, hops: hops + 1 });
        seen.add(next);
      }
    }
    return found.slice(1);
  }

  return {
    redirect(search) {
      const onPath = search.route[search.served];
      if (onPath.hops === 1) return;
      const neighbours = (neighbourhoods[onPath.leaf] ??= around(onPath.leaf));
      overhead.messages += neighbours.length;
      // At the same distance a cache on the path wins, and any cache beats the origin.
      const farthest = onPath.cache === NO_CACHE ? onPath.hops : onPath.hops - 1;
      for (const { cache, hops } of neighbours) {
        if (hops > farthest) return;
        if (!stores[cache].has(search.streamIndex, search.segment)) continue;
        search.route = routes.toCache(onPath.leaf, cache);
        search.served = search.route.length - 1;
        return;
      }
    },
  };
}
