import type { Stream } from '@cellcast/video';
import { NO_CACHE, type Route } from '../tiers/routes';
import type { ReturnTrip, Placement, PlacementContext } from './placement';

/**
 * The first and last stop in a layer's range of round-trip times from the eNodeB, equation (1).
 * A range with no cache in it falls to the last cache before it.
 */
export function rttRange(
  route: Route,
  { level, levels }: Pick<Stream, 'level' | 'levels'>,
): [first: number, last: number] {
  const edge = route[0].roundTripSeconds;
  const whole = route[route.length - 1].roundTripSeconds - edge;
  // Links without delay all count alike.
  const place = (stop: number): number =>
    levels *
    (whole > 0 ? (route[stop].roundTripSeconds - edge) / whole : stop / (route.length - 1));
  const rounding = 1e-9;
  let last = 0;
  while (last + 2 < route.length && place(last + 1) <= level + rounding) last++;
  let first = last;
  while (first > 0 && place(first - 1) >= level - 1 - rounding) first--;
  return [first, last];
}

/** Keeps each layer once, in its range; a unit with many hits is then copied toward the edge. */
export function rttRanges({ settings, random, capacities }: PlacementContext): Placement {
  const { beta, beta2 = 2 * beta } = settings.rtt;

  /** Equations (3) and (4): each cache's chance is its share of the capacity still to come. */
  function keepInRange(delivery: ReturnTrip, first: number, last: number): number {
    const { route } = delivery;
    let remaining = 0;
    for (let stop = first; stop <= last; stop++) remaining += capacities[route[stop].cache];
    let stop = last;
    for (; stop > first && random.next() * remaining >= capacities[route[stop].cache]; stop--) {
      remaining -= capacities[route[stop].cache];
    }
    delivery.keep(stop);
    return stop;
  }

  return {
    place(delivery) {
      const { route, served, hits } = delivery;
      if (served === 0) return;
      let kept = -1;
      // A route that ends at a cache was forwarded there: a copy is near enough already.
      if (route[route.length - 1].cache === NO_CACHE) {
        const [first, last] = rttRange(route, delivery.stream);
        if (served > last) kept = keepInRange(delivery, first, last);
      }
      if (hits === beta && served > 1 && kept !== 1) delivery.keep(1);
      if (hits === beta2 && kept !== 0) delivery.keep(0);
    },
  };
}
