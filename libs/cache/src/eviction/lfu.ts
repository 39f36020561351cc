import { TimerHeap } from '@cellcast/kit';
import type { Eviction } from './eviction';

/** The heap orders by `wakeAt`, here the hits, and then by `serial`, here the last use. */
interface RankedSlot {
  slot: number;
  wakeAt: number;
  serial: number;
  heapIndex: number;
}

/** Drops the unit with the fewest hits since it came in; of those, the least recently used. */
export class Lfu implements Eviction {
  protected readonly heap = new TimerHeap<RankedSlot>();
  protected readonly entries: RankedSlot[] = [];
  private uses = 0;

  inserted(slot: number, hits: number): void {
    this.entries[slot] ??= { slot, wakeAt: 0, serial: slot, heapIndex: -1 };
    this.touched(slot, hits);
  }

  touched(slot: number, hits: number): void {
    const entry = this.entries[slot];
    entry.serial = this.uses++;
    this.heap.schedule(entry, hits);
  }

  evict(): number {
    const victim = this.heap.first;
    this.heap.remove(victim);
    return victim.slot;
  }

  slots(): number[] {
    return [...this.heap.items].sort((a, b) => a.serial - b.serial).map((entry) => entry.slot);
  }
}
