import { sumOf } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';
import {
  ALL_CELLS,
  type Contents,
  type CacheLookup,
  ORIGIN,
  type Part,
} from '../parts/edge-caches';
import { PlannedContent } from '../parts/planned-content';
import type { Source } from '../tiers/routes';
import { higherSource, Tiers } from '../tiers/tiers';

interface PlannedSnapshot {
  contents: Contents;
  lost: number[];
}

/** Caches that hold what a plan put there, and take in nothing else. */
export class PlannedTiers extends Tiers {
  private planned = this.setup.caches.map(() => PlannedContent.EMPTY);
  /** By origin: one leaf for each different sequence of contents that the cells see. */
  private distinctLeaves: (number[] | undefined)[] = [];

  locate(stream: Stream, position: number, cell: number): Source {
    if (cell !== ALL_CELLS) return this.nearest(stream, position, this.setup.leafOfCell[cell]);
    if (this.leaves.length === 1) return this.nearest(stream, position, this.leaves[0]);
    const source = this.forAllCells(stream, position);
    // One cell's source may change while the area's stays the same.
    let until = this.until;
    while (until < stream.lengthSeconds) {
      const next = this.forAllCells(stream, until);
      if (next.level !== source.level || next.hops !== source.hops) break;
      if (next.price !== source.price) break;
      until = this.until;
    }
    this.until = until;
    return source;
  }

  peek(stream: Stream, position: number, cell: number): CacheLookup {
    return this.lookUp(stream, position, cell);
  }

  install(contents: Contents): number {
    const entriesOf = this.planned.map((): number[] => []);
    contents.forEach(({ caches }, entry) => {
      for (const name of caches) entriesOf[this.indexOf(name)].push(entry);
    });
    const shared = new Map<string, PlannedContent>();
    const planned = entriesOf.map((entries, cache) => {
      const key = entries.join();
      const holdings =
        shared.get(key) ?? new PlannedContent(entries.flatMap((i) => contents[i].parts));
      shared.set(key, holdings);
      holdings.bytesIn(this.setup.caches[cache].name, this.capacities[cache]);
      return holdings;
    });
    const refillBytes = sumOf(planned.keys(), (cache) =>
      this.inService(cache) ? planned[cache].bytesNotIn(this.planned[cache]) : 0,
    );
    this.planned = planned;
    this.serviceChanged();
    return refillBytes;
  }

  occupancyBytes(cache: number): number {
    return Math.min(this.holdings(cache).bytes, this.capacities[cache]);
  }

  held(name: string): Part[] {
    const parts = this.holdings(this.indexOf(name)).parts();
    return parts.map(({ stream, from, to }) => ({ stream, from, to }));
  }

  snapshot(): PlannedSnapshot {
    const contents = [...new Set(this.planned)].map((holdings) => ({
      caches: this.setup.caches.filter((_, i) => this.planned[i] === holdings).map((c) => c.name),
      parts: holdings.parts(),
    }));
    return { contents, lost: [...this.lost] };
  }

  restore(snapshot: unknown): void {
    const { contents, lost } = snapshot as PlannedSnapshot;
    this.restoreLost(lost);
    this.install(contents);
  }

  protected serviceChanged(): void {
    this.distinctLeaves = [];
  }

  private holdings(cache: number): PlannedContent {
    return this.inService(cache) ? this.planned[cache] : PlannedContent.EMPTY;
  }

  private nearest(stream: Stream, position: number, leaf: number): Source {
    const route = this.routes.toOrigin(leaf, this.routes.originOf(stream));
    let until = Infinity;
    let stop = 0;
    for (; stop < route.length - 1; stop++) {
      const ranges = this.planned[route[stop].cache].of(stream.index);
      if (!ranges) continue;
      until = Math.min(until, ranges.until(position));
      if (ranges.covers(position)) break;
    }
    this.until = until;
    return route[stop];
  }

  private forAllCells(stream: Stream, position: number): Source {
    const origin = this.routes.originOf(stream);
    let highest: Source | undefined;
    let until = Infinity;
    for (const leaf of (this.distinctLeaves[origin] ??= this.findDistinctLeaves(origin))) {
      const source = this.nearest(stream, position, leaf);
      highest = highest ? higherSource(highest, source) : source;
      until = Math.min(until, this.until);
    }
    this.until = until;
    return highest as Source;
  }

  private findDistinctLeaves(origin: number): number[] {
    const ids = new Map(this.planned.map((holdings, i) => [holdings, i]));
    const view = (leaf: number): string =>
      this.routes
        .toOrigin(leaf, origin)
        .map(({ level, hops, price, cache }) =>
          [level, hops, price, level === ORIGIN || ids.get(this.planned[cache])].join(),
        )
        .join(' ');
    return [...new Map(this.leaves.map((leaf) => [view(leaf), leaf])).values()];
  }
}
