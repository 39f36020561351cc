import type { Random } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import type { Route } from '../tiers/routes';
import type { TiersSettings } from '../topology/settings';

/** A unit on its way back to a viewer. Stops count along `route` from 0, at the viewer's end. */
export interface ReturnTrip {
  readonly stream: Stream;
  readonly route: Route;
  /** The stop that served it; every stop before this one lacks the unit. */
  readonly served: number;
  /** The unit's hits in the serving cache, this one included; 0 from an origin. */
  readonly hits: number;
  /** Leaves a copy at a stop before `served`. */
  keep(stop: number): void;
}

/** Decides which caches keep a copy of what passes through them. */
export interface Placement {
  /** Called for every delivery, even one from the first stop. */
  place(delivery: ReturnTrip): void;
  /** For a placement that learns. */
  snapshot?(): unknown;
  restore?(snapshot: unknown): void;
}

export interface PlacementContext {
  settings: TiersSettings;
  random: Random;
  /** By cache. */
  capacities: readonly number[];
  /** The highest quality of this stream's video that a stop can keep up; 0 if none. */
  rippleLevel(stream: Stream, route: Route, stop: number): number;
}
