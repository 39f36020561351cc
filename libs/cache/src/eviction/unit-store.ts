import { invariant, lengthened } from '@cellcast/kit';
import { RangeSet } from '../parts/range-set';
import type { Eviction } from '.';

/** Slots count from 1. */
const ABSENT = 0;

/** A whole stream, which is its own segment 0, or one segment of it. */
export type StoredUnit = [
  stream: number,
  segment: number,
  bytes: number,
  hits: number,
  pieces?: { from: number; to: number }[],
];

// The fields of a slot in `table`.
const STREAM = 0;
const SEGMENT = 1;
const NEXT = 2;
const HITS = 3;
const FIELDS = 4;

const FIRST_SLOTS = 16;
/** Sparse buckets keep chains short, so that most misses read one word. */
const BUCKETS_PER_SLOT = 8;

/** The units in one on-demand cache: a chained hash table in typed arrays, for speed. */
export class UnitStore {
  occupancyBytes = 0;
  /** Hears of each unit as it is dropped to make room. It must not change this store. */
  onEvict: ((unit: StoredUnit) => void) | undefined = undefined;

  /** By slot, the ranges of each unit that is held in part. */
  readonly pieces = new Map<number, RangeSet>();

  private units = 0;
  private table = new Int32Array(FIELDS * FIRST_SLOTS);
  private sizes = new Float64Array(FIRST_SLOTS);
  private buckets = new Int32Array(BUCKETS_PER_SLOT * FIRST_SLOTS);
  private shift = Math.clz32(this.buckets.length) + 1;
  private lastSlot = 0;
  private freeSlot = ABSENT;

  /** One of the two limits is usually Infinity. */
  constructor(
    private readonly maxBytes: number,
    private readonly maxUnits: number,
    readonly eviction: Eviction,
  ) {}

  /** The unit's slot, or 0 if it is absent. This does not count as a use. */
  find(stream: number, segment: number): number {
    const table = this.table;
    let slot = this.buckets[this.bucketOf(stream, segment)];
    while (
      slot !== ABSENT &&
      (table[FIELDS * slot + STREAM] !== stream || table[FIELDS * slot + SEGMENT] !== segment)
    ) {
      slot = table[FIELDS * slot + NEXT];
    }
    return slot;
  }

  has(stream: number, segment: number): boolean {
    return this.find(stream, segment) !== ABSENT;
  }

  /** Counts a hit, and answers with the hits since the unit came in. */
  touch(slot: number): number {
    const hits = Math.min(this.table[FIELDS * slot + HITS] + 1, 0x3fffffff);
    this.table[FIELDS * slot + HITS] = hits;
    this.eviction.touched(slot, hits);
    return hits;
  }

  /** Takes in a unit that is absent. One larger than the store is refused, and evicts nothing. */
  insert(
    stream: number,
    segment: number,
    bytes: number,
    hits = 0,
    pieces?: StoredUnit[4],
  ): boolean {
    if (bytes > this.maxBytes || this.maxUnits === 0) return false;
    this.eviction.arriving?.(stream, segment, this.maxBytes < Infinity ? bytes : 1);
    while (this.units >= this.maxUnits || this.occupancyBytes + bytes > this.maxBytes) this.evict();
    const slot = this.allocate();
    const table = this.table;
    const bucket = this.bucketOf(stream, segment);
    table[FIELDS * slot + STREAM] = stream;
    table[FIELDS * slot + SEGMENT] = segment;
    table[FIELDS * slot + NEXT] = this.buckets[bucket];
    table[FIELDS * slot + HITS] = hits;
    this.buckets[bucket] = slot;
    this.sizes[slot] = bytes;
    this.occupancyBytes += bytes;
    this.units++;
    if (pieces) this.pieces.set(slot, new RangeSet(pieces));
    invariant(
      this.occupancyBytes <= this.maxBytes && this.units <= this.maxUnits,
      'a cache holds no more than its size',
    );
    this.eviction.inserted(slot, hits);
    return true;
  }

  hasRoomFor(bytes: number): boolean {
    return bytes <= this.maxBytes;
  }

  /** Gives a unit another size. Making room may evict the unit itself. */
  resize(slot: number, bytes: number): void {
    this.occupancyBytes += bytes - this.sizes[slot];
    this.sizes[slot] = bytes;
    if (this.maxBytes < Infinity) this.eviction.resized?.(slot, bytes);
    while (this.occupancyBytes > this.maxBytes) this.evict();
  }

  /** In an order of insertion that rebuilds this state. */
  list(): StoredUnit[] {
    return this.eviction.slots().map((slot) => this.unitIn(slot));
  }

  unitIn(slot: number): StoredUnit {
    const { table, sizes } = this;
    const at = FIELDS * slot;
    const unit: StoredUnit = [
      table[at + STREAM],
      table[at + SEGMENT],
      sizes[slot],
      table[at + HITS],
    ];
    const pieces = this.pieces.get(slot);
    if (pieces) unit[4] = pieces.ranges();
    return unit;
  }

  private bucketOf(stream: number, segment: number): number {
    return (Math.imul(stream, 0x9e3779b1) + Math.imul(segment, 0x6a09e667)) >>> this.shift;
  }

  private evict(): void {
    const { table, buckets } = this;
    const slot = this.eviction.evict();
    invariant(
      slot > ABSENT && this.units > 0,
      'an eviction policy chooses a unit that the cache holds',
    );
    const at = FIELDS * slot;
    const bucket = this.bucketOf(table[at + STREAM], table[at + SEGMENT]);
    let before = buckets[bucket];
    if (before === slot) {
      buckets[bucket] = table[at + NEXT];
    } else {
      while (before !== ABSENT && table[FIELDS * before + NEXT] !== slot)
        before = table[FIELDS * before + NEXT];
      invariant(before !== ABSENT, 'an eviction policy chooses a unit that the cache holds');
      table[FIELDS * before + NEXT] = table[at + NEXT];
    }
    this.occupancyBytes -= this.sizes[slot];
    this.units--;
    this.onEvict?.(this.unitIn(slot));
    if (this.pieces.size > 0) this.pieces.delete(slot);
    table[at + NEXT] = this.freeSlot;
    this.freeSlot = slot;
  }

  private allocate(): number {
    const slot = this.freeSlot;
    if (slot !== ABSENT) {
      this.freeSlot = this.table[FIELDS * slot + NEXT];
      return slot;
    }
    if (++this.lastSlot === this.sizes.length) this.grow();
    return this.lastSlot;
  }

  /** Called only when no slot is free, so every slot below the last is in use. */
  private grow(): void {
    const table = (this.table = lengthened(this.table, 2 * this.table.length));
    this.sizes = lengthened(this.sizes, 2 * this.sizes.length);
    this.buckets = new Int32Array(2 * this.buckets.length);
    this.shift--;
    for (let slot = 1; slot < this.lastSlot; slot++) {
      const bucket = this.bucketOf(table[FIELDS * slot + STREAM], table[FIELDS * slot + SEGMENT]);
      table[FIELDS * slot + NEXT] = this.buckets[bucket];
      this.buckets[bucket] = slot;
    }
  }
}
