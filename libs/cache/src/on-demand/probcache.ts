import { NO_CACHE, type Route, type Source } from '../tiers/routes';
import type { Placement, PlacementContext } from './placement';

/** The paper's target time window, T_tw. */
const TIME_WINDOW = 10;

/** The chance of a copy at each stop before `served`, N / (10 size) × (x/c)^c. The exponent is Icarus's. */
export function probCacheChances(
  route: Route,
  served: number,
  capacities: readonly number[],
  hasExponent = true,
): number[] {
  const sizes = route
    .slice(0, served + 1)
    .filter(({ cache }) => cache !== NO_CACHE)
    .map(({ cache }) => capacities[cache]);
  const count = sizes.length;
  let below = 0;
  return sizes.slice(0, served).map((size, stop) => {
    below += size;
    const room = below + (sizes[stop + 1] ?? 0);
    return (room / (TIME_WINDOW * size)) * ((served - stop) / count) ** (hasExponent ? count : 1);
  });
}

/** The chances depend on the route alone, so they are worked out once for each source. */
function chanceTable({
  capacities,
  settings,
}: PlacementContext): (route: Route, served: number) => number[] {
  const known: ({ route: Route; chances: number[] } | undefined)[] = [];
  return (route, served) => {
    const { id }: Source = route[served];
    let entry = known[id];
    if (entry?.route !== route) {
      entry = known[id] = {
        route,
        chances: probCacheChances(route, served, capacities, settings.probCacheForm !== 'paper'),
      };
    }
    return entry.chances;
  };
}

export function probCache(context: PlacementContext): Placement {
  const { random } = context;
  const chancesOf = chanceTable(context);
  return {
    place(delivery) {
      const chances = chancesOf(delivery.route, delivery.served);
      for (let stop = delivery.served - 1; stop >= 0; stop--) {
        if (random.next() < chances[stop]) delivery.keep(stop);
      }
    },
  };
}

/** RippleCache's ProbCache(p): a rendition other than the cache's ripple bitrate is less welcome. */
export function rippleProbCache(context: PlacementContext): Placement {
  const { settings, random, rippleLevel } = context;
  const chancesOf = chanceTable(context);
  return {
    place(delivery) {
      const { stream, route, served } = delivery;
      const chances = chancesOf(route, served);
      for (let stop = served - 1; stop >= 0; stop--) {
        const atHome = Math.max(1, rippleLevel(stream, route, stop)) === stream.level;
        const chance = Math.min(1, chances[stop]) * (atHome ? 1 : settings.ripple.filter);
        if (random.next() < chance) delivery.keep(stop);
      }
    },
  };
}
