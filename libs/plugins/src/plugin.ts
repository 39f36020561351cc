import type { Eviction } from '@cellcast/cache';
import type { ChannelAllocator } from '@cellcast/planner';
import type { BitrateRule } from '@cellcast/player';
import type { ChannelPolicy } from '@cellcast/scheduler';

/** Draws from 0 up to 1. They follow the scenario's seed, and go on after a restart. */
export type Chance = () => number;

export interface EvictionInput {
  random: Chance;
  /** The cache's size, in bytes or in items. */
  room: number;
}

/** A unit on its way back to a viewer. Stops count from 0, at the viewer's end. */
export interface Passage {
  readonly stream: { readonly video: string; readonly level: number };
  /** The stop that served it; every stop before this one lacks it. */
  readonly served: number;
  /** Its hits in the serving cache, this one included; 0 from an origin. */
  readonly hits: number;
  keep(stop: number): void;
}

export interface PlacementPolicy {
  place(passage: Passage): void;
  snapshot?(): unknown;
  restore?(state: unknown): void;
}

export interface RuleInput {
  random: Chance;
  /** Bit/s of each quality, lowest first. */
  ladder: number[];
  segmentSeconds: number;
  bufferSeconds: number;
}

/** What a plugin's file exports. Each name becomes a value of a scenario key. */
export interface Plugin {
  schemes?: Record<string, ChannelAllocator>;
  schedulers?: Record<string, () => ChannelPolicy>;
  placements?: Record<string, (input: { random: Chance }) => PlacementPolicy>;
  evictions?: Record<string, (input: EvictionInput) => Eviction>;
  bitrateRules?: Record<string, (input: RuleInput) => BitrateRule>;
}
