import { InputError, sumOf } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import {
  type CacheLookup,
  type Contents,
  type Draw,
  ORIGIN,
  type Part,
  type Refill,
  type TierState,
} from '../parts/edge-caches';
import { type TierSetup, usedLeaves } from '../topology/setup';
import { Routes, type Source } from './routes';

export type PriceQuote = Pick<CacheLookup, 'price' | 'until'>;

/** An area's caches, with their routes and their faults. A pure state machine, like the area. */
export abstract class Tiers {
  readonly routes: Routes;
  /** Of the last `locate`: how far its answer holds, and the bytes that caches took in. */
  until = 0;
  admittedBytes = 0;

  protected readonly leaves: number[];
  protected readonly lost = new Set<number>();
  private readonly indexes: Map<string, number>;
  private readonly answer = { level: ORIGIN, until: 0, hops: 0, price: 0, admittedBytes: 0 };

  constructor(
    readonly setup: TierSetup,
    readonly capacities: readonly number[],
  ) {
    this.routes = new Routes(setup, (cache) => this.inService(cache));
    this.leaves = usedLeaves(setup);
    this.indexes = new Map(setup.caches.map(({ name }, i) => [name, i]));
  }

  /** Serves a position to a cell, or to ALL_CELLS, and answers with where it came from. */
  abstract locate(stream: Stream, position: number, cell: number, to?: number): Source;
  /** The price on the way to the origin now. It counts as no request, and changes nothing. */
  abstract peek(stream: Stream, position: number, cell: number): PriceQuote;
  /** For caches that fill on demand: a lookup's transmission got as far as `position`. */
  settle?(draw: Draw, cell: number, position: number): Refill | undefined;
  abstract occupancyBytes(cache: number): number;
  /** Replaces the planned content, and answers with the bytes that the origin must send. */
  abstract install(contents: Contents): number;
  abstract held(cache: string): Part[];
  /** JSON data from which `restore` brings a new instance to this very state. */
  abstract snapshot(): unknown;
  abstract restore(snapshot: unknown): void;
  /** Called when a cache has gone out of service or come back. */
  protected abstract serviceChanged(cache: number): void;

  /** A cache of size 0 is a plain router. */
  inService(cache: number): boolean {
    return this.capacities[cache] > 0 && !this.lost.has(cache);
  }

  /** As `locate`, for a transmission that is to end at `to`. */
  lookUp(stream: Stream, position: number, cell: number, to?: number): CacheLookup {
    const { level, hops, price } = this.locate(stream, position, cell, to);
    const answer = this.answer;
    answer.level = level;
    answer.hops = hops;
    answer.price = price;
    answer.until = this.until;
    answer.admittedBytes = this.admittedBytes;
    return answer;
  }

  lose(name: string): void {
    const cache = this.indexOf(name);
    this.lost.add(cache);
    this.routes.forget();
    this.serviceChanged(cache);
  }

  /** Answers with the bytes that refill its planned content. */
  recover(name: string): number {
    const cache = this.indexOf(name);
    if (!this.lost.delete(cache)) return 0;
    this.routes.forget();
    this.serviceChanged(cache);
    return this.occupancyBytes(cache);
  }

  tiers(): TierState[] {
    const { caches } = this.setup;
    const byLevel: number[][] = [];
    caches.forEach(({ level }, cache) => (byLevel[level - 1] ??= []).push(cache));
    return byLevel.map((members, below) => ({
      level: below + 1,
      caches: members.map((cache) => caches[cache].name),
      occupancyBytes: sumOf(members, (cache) => this.occupancyBytes(cache)),
      capacityBytes: sumOf(members, (cache) => this.capacities[cache]),
    }));
  }

  indexOf(name: string): number {
    const cache = this.indexes.get(name);
    if (cache !== undefined) return cache;
    const names = [...this.indexes.keys()];
    const shown = names.length > 8 ? [...names.slice(0, 6), '…', names.at(-1)] : names;
    throw new InputError(`there is no cache "${name}"; the caches are ${shown.join(', ')}`);
  }

  protected restoreLost(lost: readonly number[]): void {
    this.lost.clear();
    for (const cache of lost) this.lost.add(cache);
    this.routes.forget();
  }
}

/** A multicast must reach every cell, so it is charged to the highest source that any needs. */
export function higherSource(a: Source, b: Source): Source {
  const climb = (b.level || Infinity) - (a.level || Infinity);
  return climb > 0 || (b.level === a.level && b.hops > a.hops) ? b : a;
}
