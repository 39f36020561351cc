import { sum, sumOf } from '@cellcast/kit';
import {
  type ItemsByCache,
  rankingTables,
  type RippleProblem,
  utility,
  type Want,
} from './problem';

/** Step 3: fills a stack for each rendition, highest first, popping the least useful top on overflow. */
export function pushAndPop(problem: RippleProblem, tables: Want[][], roomBytes: number): Want[] {
  const stacks: Want[][] = [];
  const top = (stack: Want[]): number =>
    stack.length > 0 ? utility(problem, stack[stack.length - 1]) : Infinity;
  for (const table of tables) {
    const filling: Want[] = [];
    stacks.push(filling);
    let complete = false;
    for (let i = 0; i < table.length && !complete; i++) {
      filling.push(table[i]);
      roomBytes -= problem.items[table[i].item].bytes;
      while (roomBytes < 0 && stacks.some((stack) => stack.length > 0)) {
        const weakest = stacks.reduce((a, b) => (top(b) <= top(a) ? b : a));
        roomBytes += problem.items[(weakest.pop() as Want).item].bytes;
        complete ||= weakest === filling;
      }
    }
  }
  return stacks.flat();
}

/** Step 4: a table of candidates for each cache of a path, with the highest renditions nearest. */
function nominate({ items }: RippleProblem, stacked: Want[], volumes: number[]): Want[][] {
  const room = [...volumes];
  const candidates = volumes.map((): Want[] => []);
  for (const want of stacked) {
    const stop = room.findIndex((bytes) => bytes >= items[want.item].bytes);
    if (stop < 0) continue;
    room[stop] -= items[want.item].bytes;
    candidates[stop].push(want);
  }
  return candidates;
}

/** Adds items to a cache, the most useful first, while they fit. */
export function keepMostUseful(
  { items }: RippleProblem,
  utilities: Map<number, number>,
  roomBytes: number,
  held = new Set<number>(),
): Set<number> {
  for (const [item] of [...utilities].sort((a, b) => b[1] - a[1])) {
    if (items[item].bytes > roomBytes) continue;
    roomBytes -= items[item].bytes;
    held.add(item);
  }
  return held;
}

/** RippleFinder's six steps. A path's volume in a cache can only shrink, so the rounds end. */
export function rippleFinder(problem: RippleProblem): ItemsByCache {
  const { items, paths, capacities } = problem;
  const tables = paths.map((path) =>
    rankingTables(problem, path).map((table) =>
      table.sort((a, b) => utility(problem, b) - utility(problem, a)),
    ),
  );
  let volumes = paths.map(({ caches }) => caches.map((cache) => capacities[cache]));
  for (;;) {
    const candidates = volumes.map((volume, path) =>
      nominate(problem, pushAndPop(problem, tables[path], sum(volume)), volume),
    );

    // Step 5: each cache adds up the utilities that its paths see in an item.
    const offers = capacities.map(() => new Map<number, number>());
    paths.forEach(({ caches }, path) =>
      caches.forEach((cache, stop) => {
        for (const want of candidates[path][stop]) {
          offers[cache].set(
            want.item,
            (offers[cache].get(want.item) ?? 0) + utility(problem, want),
          );
        }
      }),
    );
    const layout = offers.map((offer, cache) => keepMostUseful(problem, offer, capacities[cache]));

    // Step 6: a path's volume falls to what was kept of its candidates, if any was turned down.
    let settled = true;
    volumes = paths.map(({ caches }, path) =>
      caches.map((cache, stop) => {
        const kept = candidates[path][stop].filter(({ item }) => layout[cache].has(item));
        if (kept.length === candidates[path][stop].length) return volumes[path][stop];
        settled = false;
        return sumOf(kept, ({ item }) => items[item].bytes);
      }),
    );
    if (settled) return layout;
  }
}
