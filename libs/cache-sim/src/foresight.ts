import {
  Lfu,
  OnDemandTiers,
  segmentAt,
  SEGMENTS_PER_STREAM,
  type Source,
  type TierSetup,
  unitSecondsOf,
} from '@cellcast/cache';
import { InputError, lengthened } from '@cellcast/kit';
import type { Stream } from '@cellcast/video';

const NEVER = 2 ** 31 - 1;
/** Each takes 4 bytes. */
const MOST_VISITS = 2 ** 28;

/** A visit is one lookup's passing one cache on its way to the origin, whether or not it gets so far. */
export class Future {
  /** Whether the first run, which only takes the visits down, is over. */
  isKnown = false;
  /** For each visit, the next of the same unit to the same cache. */
  private next = new Int32Array(1024);
  private latest: Map<number, number>[] = [];
  private visits = 0;

  /** Counts a visit, and answers with the next one's number once that is known. */
  visit(cache: number, unit: number): number {
    const visit = this.visits++;
    if (this.isKnown) return this.next[visit];
    if (visit === this.next.length) this.grow();
    const latest = (this.latest[cache] ??= new Map());
    const before = latest.get(unit);
    if (before !== undefined) this.next[before] = visit;
    latest.set(unit, visit);
    return (this.next[visit] = NEVER);
  }

  rewind(): void {
    [this.isKnown, this.visits, this.latest] = [true, 0, []];
  }

  private grow(): void {
    if (this.visits >= MOST_VISITS)
      throw new InputError(
        'tiers.eviction: belady cannot remember so many lookups; lower run.requests, or set tiers.unit=video',
      );
    this.next = lengthened(this.next, 2 * this.visits);
  }
}

/** Belady's rule: drops the unit that is wanted last. */
class Belady extends Lfu {
  /** When the unit in hand is next wanted. */
  nextVisit = NEVER;

  override touched(slot: number): void {
    this.heap.schedule(this.entries[slot], -this.nextVisit);
  }
}

/** Tiers under Belady's rule. The same requests run through them twice: to learn the future, and to use it. */
export class ForeseeingTiers extends OnDemandTiers {
  constructor(
    setup: TierSetup,
    capacities: readonly number[],
    seed: number,
    private readonly future: Future,
  ) {
    // With pieces, the lookups of the two runs would differ.
    super(
      { ...setup, settings: { ...setup.settings, fill: 'unit' } },
      capacities,
      seed,
      undefined,
      () => new Belady(),
    );
  }

  override locate(stream: Stream, position: number, cell: number): Source {
    this.foresee(stream, segmentAt(position, unitSecondsOf(this.setup.settings)), cell);
    return super.locate(stream, position, cell);
  }

  override locateWhole(
    streams: Stream | readonly Stream[],
    streamIndex: number,
    bytes: number,
    cell: number,
  ): Source {
    const stream = 'index' in streams ? streams : streams[streamIndex];
    this.foresee(stream, 0, cell);
    return super.locateWhole(stream, streamIndex, bytes, cell);
  }

  private foresee(stream: Stream, segment: number, cell: number): void {
    const route = this.routes.toOrigin(this.setup.leafOfCell[cell], this.routes.originOf(stream));
    for (let stop = 0; stop < route.length - 1; stop++) {
      const { cache } = route[stop];
      const store = this.stores[cache];
      const belady = store.eviction as Belady;
      belady.nextVisit = this.future.visit(cache, stream.index * SEGMENTS_PER_STREAM + segment);
      // A cache above the one that serves sees no request, but its copy's next use moves on too.
      const slot = store.find(stream.index, segment);
      if (slot > 0) belady.touched(slot);
    }
  }
}
