import { NO_CACHE } from '../tiers/routes';
import type { StoredUnit } from '../eviction/unit-store';
import { NO_PARENT, SEGMENTS_PER_STREAM } from '../topology/setup';
import type { Forwarding, ForwardingContext } from './forwarding';

interface Announcement {
  child: number;
  hits: number;
}

/** A unit on its way to a cache, where its hits start over. */
function copyFor(
  cache: number,
  [stream, segment, bytes, , pieces]: StoredUnit,
): [cache: number, ...StoredUnit] {
  return [cache, stream, segment, bytes, 0, pieces];
}

/**
 * The Cooperated Popular Content Store: a cache announces its popular units to its parent, which
 * then sends requests for them down to it instead of up.
 */
export function cpcs(context: ForwardingContext): Forwarding {
  const { setup, routes, stores, overhead, inService } = context;
  const { beta, entries: mostEntries } = setup.settings.rtt;
  const popularHits = Math.ceil(beta / 2);
  /** By cache, the least recently used first. */
  let tables = setup.caches.map(() => new Map<number, Announcement>());
  /** Units that go into a cache once the delivery under way is over. */
  const pending: [cache: number, ...StoredUnit][] = [];

  function parentOf(cache: number): number {
    const { parent } = setup.caches[cache];
    return parent !== NO_PARENT && inService(parent) ? parent : NO_PARENT;
  }

  function announce(cache: number, key: number): void {
    const parent = parentOf(cache);
    // The root keeps no table: the origin is as near to it as a child is.
    if (parent === NO_PARENT || setup.caches[parent].parent === NO_PARENT) return;
    const table = tables[parent];
    table.delete(key);
    table.set(key, { child: cache, hits: 0 });
    if (table.size > mostEntries) table.delete(table.keys().next().value as number);
    overhead.messages++;
  }

  return {
    redirect(search) {
      const { route, served, streamIndex, segment } = search;
      const key = streamIndex * SEGMENTS_PER_STREAM + segment;
      for (let stop = 0; stop < served; stop++) {
        const { cache, leaf } = route[stop];
        const table = tables[cache];
        const entry = table.size > 0 ? table.get(key) : undefined;
        if (!entry) continue;
        table.delete(key);
        if (!stores[entry.child].has(streamIndex, segment)) {
          overhead.staleEntries++;
          overhead.messages += 2;
          continue;
        }
        if (++entry.hits < popularHits) table.set(key, entry);
        else
          pending.push(
            copyFor(
              cache,
              stores[entry.child].unitIn(stores[entry.child].find(streamIndex, segment)),
            ),
          );
        search.route = routes.toCache(leaf, entry.child);
        search.served = search.route.length - 1;
        return;
      }
    },

    delivered({ route, served, streamIndex, segment }, hits) {
      const { cache } = route[served];
      if (cache !== NO_CACHE && hits === popularHits) {
        announce(cache, streamIndex * SEGMENTS_PER_STREAM + segment);
      }
      for (let next = pending.pop(); next; next = pending.pop()) {
        const [target, stream, part, bytes, , pieces] = next;
        tables[target].delete(stream * SEGMENTS_PER_STREAM + part);
        if (!stores[target].has(stream, part))
          stores[target].insert(stream, part, bytes, 0, pieces);
      }
    },

    evicted(cache, unit) {
      const [, , bytes, hits] = unit;
      if (hits < popularHits || parentOf(cache) === NO_PARENT) return;
      pending.push(copyFor(parentOf(cache), unit));
      overhead.handedUpBytes += bytes;
    },

    lost: (cache) => tables[cache].clear(),
    snapshot: () => tables.map((table) => [...table].map(([key, e]) => [key, e.child, e.hits])),
    restore(snapshot) {
      tables = (snapshot as number[][][]).map(
        (rows) => new Map(rows.map(([key, child, hits]) => [key, { child, hits }])),
      );
    },
  };
}
