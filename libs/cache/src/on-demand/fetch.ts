import { bytesOf, type Stream } from '@cellcast/video';
import type { UnitStore } from '../eviction/unit-store';
import type { Search } from '../forwarding';
import { RangeSet } from '../parts/range-set';
import type { Route } from '../tiers/routes';
import { wholeBytes } from '../topology/setup';
import type { ReturnTrip } from './placement';

/** Positions this near are one: a transmission's are worked out from its times. */
export const SLIVER_SECONDS = 1e-6;

/** The one delivery under way. It is reused, so that a request allocates nothing. */
export class Fetch implements ReturnTrip, Search {
  /** The stream, or the list in which `streamIndex` finds it. */
  streams!: Stream | readonly Stream[];
  streamIndex = 0;
  segment = 0;
  /** Of the whole unit. */
  bytes = 0;
  /** The unit's positions, and those of them that pass. */
  unitFrom = 0;
  unitTo = 0;
  from = 0;
  to = 0;
  /** Up to where the caches that were searched hold or lack what they do at `from`. */
  until = 0;
  /** Whether any cache may hold a unit in part. Until then the ranges need no look. */
  hasPieces = false;
  /** Set where the unit is known to pass whole, and its positions are left unset. */
  isKnownWhole = false;
  route: Route = [];
  served = 0;
  hits = 0;
  admitted = false;
  /** In a multicast: the caches that have already had their turn. */
  passed: Set<number> | undefined = undefined;

  constructor(private readonly stores: readonly UnitStore[]) {}

  get stream(): Stream {
    const { streams } = this;
    return Array.isArray(streams) ? (streams[this.streamIndex] as Stream) : (streams as Stream);
  }

  get isWhole(): boolean {
    if (this.isKnownWhole) return true;
    return this.from <= this.unitFrom + SLIVER_SECONDS && this.to >= this.unitTo - SLIVER_SECONDS;
  }

  /** The unit's slot in a cache that can serve `from`, or 0. */
  slotIn(cache: number): number {
    const store = this.stores[cache];
    const slot = store.find(this.streamIndex, this.segment);
    const held = slot > 0 && this.hasPieces ? store.pieces.get(slot) : undefined;
    if (!held) return slot;
    const change = held.until(this.from + SLIVER_SECONDS);
    if (change < this.unitTo - SLIVER_SECONDS) this.until = Math.min(this.until, change);
    this.to = Math.min(this.to, this.until);
    return held.covers(this.from + SLIVER_SECONDS) ? slot : 0;
  }

  keep(stop: number): void {
    const { cache } = this.route[stop];
    if (this.passed?.has(cache)) return;
    const store = this.stores[cache];
    const slot = this.hasPieces ? store.find(this.streamIndex, this.segment) : 0;
    if (slot > 0) {
      store.touch(slot);
      if (this.extend(store, slot)) this.admitted = true;
    } else if (this.isWhole) {
      if (store.insert(this.streamIndex, this.segment, this.bytes)) this.admitted = true;
    } else {
      this.hasPieces = true;
      const pieces = [{ from: this.from, to: this.to }];
      if (
        store.insert(this.streamIndex, this.segment, this.bytesIn(this.to - this.from), 0, pieces)
      )
        this.admitted = true;
    }
  }

  /** A cache that counted on `from` to `to` has not got it. */
  takeBack(cache: number): void {
    const store = this.stores[cache];
    const slot = store.find(this.streamIndex, this.segment);
    if (slot === 0) return;
    const held = store.pieces.get(slot) ?? new RangeSet([{ from: this.unitFrom, to: this.unitTo }]);
    if (held.heldWithin(this.from, this.to) === 0) return;
    this.hasPieces = true;
    store.pieces.set(slot, held);
    held.remove(this.from, this.to);
    store.resize(slot, this.bytesIn(held.seconds));
  }

  /** A cache has got `from` to `to` after all, and keeps it if it still has the unit. */
  giveBack(cache: number): void {
    const store = this.stores[cache];
    this.extend(store, store.find(this.streamIndex, this.segment));
  }

  private bytesIn(seconds: number): number {
    return Math.min(this.bytes, wholeBytes(bytesOf(this.stream, seconds)));
  }

  /** False where the unit would outgrow the cache. */
  private extend(store: UnitStore, slot: number): boolean {
    const held = store.pieces.get(slot);
    if (!held) return false;
    const seconds = held.seconds + held.missingWithin(this.from, this.to);
    const isWhole = seconds >= this.unitTo - this.unitFrom - SLIVER_SECONDS;
    const bytes = isWhole ? this.bytes : this.bytesIn(seconds);
    if (!store.hasRoomFor(bytes)) return false;
    held.add(this.from, this.to);
    if (isWhole) store.pieces.delete(slot);
    store.resize(slot, bytes);
    return true;
  }
}
