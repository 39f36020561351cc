import { sumOf } from '@cellcast/kit';
import type { SizedPart } from '../parts/edge-caches';

/** What is placed as one: a segment, or a run of segments or streams of one rendition. */
export interface Item {
  parts: SizedPart[];
  bytes: number;
  /** Its play time, since a run stands for that many segments. */
  seconds: number;
  level: number;
  /** μ of each rendition of its video: the rendition's size over the lowest rendition's. */
  sizeRatios: number[];
}

export interface Want {
  item: number;
  /** θ, the requests for each of its positions. */
  requests: number;
  /** The ripple bitrate's level at each cache of the path, and last at the origin. */
  rippleLevels: number[];
}

/** The caches from an eNodeB to an origin, and what is asked of them. */
export interface ForwardingPath {
  caches: number[];
  wants: Want[];
}

export interface RippleProblem {
  items: Item[];
  paths: ForwardingPath[];
  /** Bytes, by cache. */
  capacities: readonly number[];
  eta: number;
}

/** The items in each cache. */
export type ItemsByCache = Set<number>[];

/** Equations (10) and (11): γ, the worth of serving a rendition from where this level is sustained. */
export function reward(
  { level, sizeRatios }: Pick<Item, 'level' | 'sizeRatios'>,
  rippleLevel: number,
  eta: number,
): number {
  if (level >= rippleLevel) return sizeRatios[Math.max(1, rippleLevel) - 1];
  const weight = 1 / (eta + level);
  return sizeRatios[level] * weight + sizeRatios[level - 1] * (1 - weight);
}

/** Equation (12). */
export function utility({ items }: RippleProblem, { item, requests }: Want): number {
  return items[item].sizeRatios[items[item].level - 1] * requests;
}

/** What a want earns when this stop of its path serves it. */
export function earnings({ items, eta }: RippleProblem, want: Want, stop: number): number {
  const item = items[want.item];
  return want.requests * item.seconds * reward(item, want.rippleLevels[stop], eta);
}

/** The first stop that holds an item; the origin comes after the last cache. */
export function servingStop(
  { caches }: ForwardingPath,
  item: number,
  layout: ItemsByCache,
): number {
  const stop = caches.findIndex((cache) => layout[cache].has(item));
  return stop < 0 ? caches.length : stop;
}

/** RippleClassic's objective. */
export function score(problem: RippleProblem, layout: ItemsByCache): number {
  return sumOf(problem.paths, (path) =>
    sumOf(path.wants, (want) => earnings(problem, want, servingStop(path, want.item, layout))),
  );
}

/** A path's wants for each rendition, highest rendition first, and the most requested first within one. */
export function rankingTables({ items }: RippleProblem, { wants }: ForwardingPath): Want[][] {
  const tables: Want[][] = [];
  for (const want of wants) (tables[items[want.item].level] ??= []).push(want);
  return tables
    .filter(Boolean)
    .map((table) => table.sort((a, b) => b.requests - a.requests))
    .reverse();
}

/** The pairs of constraint (9): neighbours in a ranking table, of which the first is more popular. */
export function rankedPairs(problem: RippleProblem, path: ForwardingPath): [Want, Want][] {
  return rankingTables(problem, path).flatMap((table) =>
    table.flatMap((want, i): [Want, Want][] =>
      i > 0 && table[i - 1].requests > want.requests ? [[table[i - 1], want]] : [],
    ),
  );
}

/** Of the caches that have any room. */
export function smallestCapacity(capacities: readonly number[]): number {
  return capacities.reduce(
    (least, bytes) => (bytes > 0 ? Math.min(least, bytes) : least),
    Infinity,
  );
}

export function usedBytes({ items }: RippleProblem, held: Set<number>): number {
  return sumOf(held, (item) => items[item].bytes);
}

/** Where constraint (9) is broken: each a cache, and an item that is nearer than a more popular one. */
function queueJumpers(
  problem: RippleProblem,
  layout: ItemsByCache,
): [cache: number, item: number][] {
  return problem.paths.flatMap((path) =>
    rankedPairs(problem, path).flatMap(([more, less]): [number, number][] => {
      const [far, near] = [more, less].map(({ item }) => servingStop(path, item, layout));
      return far < path.caches.length && near < far ? [[path.caches[near], less.item]] : [];
    }),
  );
}

/** Constraints (3) and (9). */
export function meetsConstraints(problem: RippleProblem, layout: ItemsByCache): boolean {
  return (
    layout.every((held, cache) => usedBytes(problem, held) <= problem.capacities[cache]) &&
    queueJumpers(problem, layout).length === 0
  );
}

/** Drops items from a layout until it meets constraint (9). */
export function inOrderOfPopularity(problem: RippleProblem, layout: ItemsByCache): ItemsByCache {
  for (let jumpers; (jumpers = queueJumpers(problem, layout)).length > 0;) {
    for (const [cache, item] of jumpers) layout[cache].delete(item);
  }
  return layout;
}
