import type { Stream, Watching } from '@cellcast/video';
import type { Contents, LoadedPart, SizedPart } from '../parts/edge-caches';
import type { MeasuredRipples } from '../tiers/ripple-levels';
import { cachesInUse, childrenOf } from '../topology/paths';
import type { TierSetup } from '../topology/setup';
import type { Solver, SolverReport } from './solver';

export interface TierDemand {
  streams: Stream[];
  /** Requests a second, by stream. */
  rates: number[];
  watching?: Watching;
  parts: LoadedPart[];
  catalogBytes: number;
  seed: number;
  solver?: Solver;
}

/** What players have done, for the placements that tell one eNodeB from another. */
export interface Observations {
  /** By leaf: the segments that were asked for there. */
  partsByLeaf: Map<number, LoadedPart[]>;
  rippleLevel: MeasuredRipples;
}

export interface PlanInput extends TierDemand {
  setup: TierSetup;
  /** Bytes, by cache. */
  capacities: readonly number[];
  observations?: Observations;
}

export interface TierPlan {
  contents: Contents;
  solver?: SolverReport;
}

export type Planner = (input: PlanInput) => TierPlan | Promise<TierPlan>;

/** A video's streams that anyone needs, the most needed first. A layer is needed by all who ask for one above it. */
export function wantedStreams(video: Stream[], rates: readonly number[]): Stream[] {
  if (video[0].coding !== 'ladder') return video;
  return video
    .filter(({ index }) => rates[index] > 0)
    .sort((a, b) => rates[b.index] - rates[a.index]);
}

/**
 * Fills the caches from the eNodeBs up, each from what those below have left. Where its children
 * differ, a cache goes on from the one that holds the least.
 */
export function fillUpward<Left>(
  { setup, capacities }: PlanInput,
  everything: Left,
  fill: (left: Left, capacityBytes: number) => { taken: SizedPart[]; left: Left },
): TierPlan {
  interface Step {
    left: Left;
    heldBytes: number;
    caches: string[];
    /** The steps that follow this one, by capacity; caches that are alike share one. */
    next: Map<number, Step>;
  }
  const contents: Contents = [];
  const children = childrenOf(setup);
  const start: Step = { left: everything, heldBytes: 0, caches: [], next: new Map() };
  const steps = new Map<number, Step>();
  for (const cache of cachesInUse(setup)) {
    const below = children[cache].flatMap((child) => steps.get(child) ?? []);
    const before = below.sort((a, b) => a.heldBytes - b.heldBytes)[0] ?? start;
    const capacity = capacities[cache];
    let step = before.next.get(capacity);
    if (!step) {
      const { taken, left } = fill(before.left, capacity);
      step = { left, heldBytes: before.heldBytes + capacity, caches: [], next: new Map() };
      before.next.set(capacity, step);
      contents.push({ caches: step.caches, parts: taken });
    }
    step.caches.push(setup.caches[cache].name);
    steps.set(cache, step);
  }
  return { contents };
}

/** The streams of each video, lowest level first. */
export function streamsByVideo(streams: readonly Stream[]): Stream[][] {
  const videos: Stream[][] = [];
  for (const stream of streams) {
    if (stream.level === 1) videos.push([stream]);
    else videos[videos.length - 1].push(stream);
  }
  return videos;
}

/** Requests a second for each quality of a video. A layer's own rate counts those above it too. */
export function qualityRates(video: readonly Stream[], rates: readonly number[]): number[] {
  const own = video.map((stream) => rates[stream.index] ?? 0);
  return video[0].coding === 'layers' ? own.map((rate, i) => rate - (own[i + 1] ?? 0)) : own;
}
