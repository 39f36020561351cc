import type { Route, Routes } from '../tiers/routes';
import type { UnitStore, StoredUnit } from '../eviction/unit-store';
import type { TierSetup } from '../topology/setup';

/** The search for one unit. A forwarding moves `route` and `served` to where it is found. */
export interface Search {
  readonly streamIndex: number;
  readonly segment: number;
  readonly bytes: number;
  /** At first, the route to the origin and the nearest stop on it that has the unit. */
  route: Route;
  served: number;
}

/** Looks for copies off the shortest path. */
export interface Forwarding {
  redirect(search: Search): void;
  /** Called after the unit has been served and placed. */
  delivered?(search: Search, hits: number): void;
  evicted?(cache: number, unit: StoredUnit): void;
  lost?(cache: number): void;
  snapshot?(): unknown;
  restore?(snapshot: unknown): void;
}

/** The traffic that forwarding adds to the deliveries themselves. */
export interface Overhead {
  /** Searches, announcements and answers to stale entries, for each link that they cross. */
  messages: number;
  staleEntries: number;
  /** Evicted units that were handed up to a parent. */
  handedUpBytes: number;
}

export const NO_OVERHEAD: Readonly<Overhead> = { messages: 0, staleEntries: 0, handedUpBytes: 0 };

export interface ForwardingContext {
  setup: TierSetup;
  routes: Routes;
  stores: readonly UnitStore[];
  overhead: Overhead;
  inService(cache: number): boolean;
}
