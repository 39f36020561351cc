import type { Random } from '@cellcast/kit';
import type { Eviction } from './eviction';
import { Fifo } from './queues';

const SMALL_SHARE = 0.1;
const HITS_TO_STAY = 2;
const MOST_HITS = 3;

interface S3FifoSnapshot {
  /** How many of the first in `slots()` are in the small queue. */
  small: number;
  hits: number[];
  ghosts: [unit: string, weight: number][];
}

/**
 * S3-FIFO (Yang et al., SOSP 2023). A new unit waits in a small queue, and moves to the main one only
 * if it is hit there. One that comes back while its ghost is remembered goes straight to the main one.
 */
export class S3Fifo implements Eviction {
  private small = new Fifo();
  private main = new Fifo();
  private mainWeight = 0;
  /** The oldest first. */
  private ghosts = new Map<string, number>();
  private ghostWeight = 0;
  private readonly mainRoom: number;
  private readonly entries: { unit: string; weight: number; hits: number; isMain: boolean }[] = [];
  private next = { unit: '', weight: 0, hits: 0, isMain: false };
  private wasGhost = false;

  constructor(_: Random, room: number) {
    this.mainRoom = room - Math.floor(SMALL_SHARE * room);
  }

  arriving(stream: number, segment: number, weight: number): void {
    this.next = { unit: `${stream} ${segment}`, weight, hits: 0, isMain: false };
    this.wasGhost = this.forget(this.next.unit);
  }

  inserted(slot: number): void {
    this.entries[slot] = this.next;
    this.enqueue(slot, this.wasGhost);
  }

  touched(slot: number): void {
    const entry = this.entries[slot];
    entry.hits = Math.min(MOST_HITS, entry.hits + 1);
  }

  resized(slot: number, weight: number): void {
    const entry = this.entries[slot];
    if (entry.isMain) this.mainWeight += weight - entry.weight;
    entry.weight = weight;
  }

  evict(): number {
    for (;;) {
      const isMain = this.mainWeight > this.mainRoom || this.small.isEmpty;
      const victim = isMain ? this.evictMain() : this.evictSmall();
      if (victim !== undefined) return victim;
    }
  }

  slots(): number[] {
    return [...this.small.slots(), ...this.main.slots()];
  }

  snapshot(): S3FifoSnapshot {
    return {
      small: this.small.slots().length,
      hits: this.slots().map((slot) => this.entries[slot].hits),
      ghosts: [...this.ghosts],
    };
  }

  restore(snapshot: unknown): void {
    const { small, hits, ghosts } = snapshot as S3FifoSnapshot;
    // A new store hands its slots out in order.
    const slots = this.slots().sort((a, b) => a - b);
    [this.small, this.main, this.mainWeight] = [new Fifo(), new Fifo(), 0];
    slots.forEach((slot, place) => {
      this.entries[slot].hits = hits[place];
      this.enqueue(slot, place >= small);
    });
    this.ghosts = new Map(ghosts);
    this.ghostWeight = ghosts.reduce((total, [, weight]) => total + weight, 0);
  }

  private enqueue(slot: number, isMain: boolean): void {
    const { weight } = this.entries[slot];
    this.entries[slot].isMain = isMain;
    (isMain ? this.main : this.small).inserted(slot);
    if (isMain) this.mainWeight += weight;
  }

  /** Undefined if all that it held moved to the main queue. */
  private evictSmall(): number | undefined {
    while (!this.small.isEmpty) {
      const slot = this.small.evict();
      const entry = this.entries[slot];
      if (entry.hits < HITS_TO_STAY) {
        this.remember(entry.unit, entry.weight);
        return slot;
      }
      entry.hits = 0;
      this.enqueue(slot, true);
    }
    return undefined;
  }

  private evictMain(): number {
    let slot = this.main.evict();
    for (; this.entries[slot].hits > 0; slot = this.main.evict()) {
      this.entries[slot].hits--;
      this.main.inserted(slot);
    }
    this.mainWeight -= this.entries[slot].weight;
    return slot;
  }

  private remember(unit: string, weight: number): void {
    // A unit of no bytes must count for something, or ghosts would pile up without end.
    this.ghosts.set(unit, Math.max(1, weight));
    this.ghostWeight += Math.max(1, weight);
    for (const oldest of this.ghosts.keys()) {
      if (this.ghostWeight <= this.mainRoom) break;
      this.forget(oldest);
    }
  }

  private forget(unit: string): boolean {
    this.ghostWeight -= this.ghosts.get(unit) ?? 0;
    return this.ghosts.delete(unit);
  }
}
