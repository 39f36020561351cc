import { lengthened } from '@cellcast/kit';
import type { Eviction } from './eviction';

/** Slots from oldest to newest, in a ring of links through the unused slot 0. */
export class Fifo implements Eviction {
  /** The older neighbour of slot s is at 2s, and the newer at 2s + 1. */
  protected links = new Int32Array(32);

  inserted(slot: number): void {
    if (2 * slot >= this.links.length) this.links = lengthened(this.links, 4 * slot);
    const links = this.links;
    const newest = links[0];
    links[2 * newest + 1] = slot;
    links[2 * slot] = newest;
    links[2 * slot + 1] = 0;
    links[0] = slot;
  }

  touched(slot: number): void;
  touched(): void {}

  evict(): number {
    return this.unlink(this.links[1]);
  }

  get isEmpty(): boolean {
    return this.links[1] === 0;
  }

  slots(): number[] {
    const slots: number[] = [];
    for (let slot = this.links[1]; slot !== 0; slot = this.links[2 * slot + 1]) slots.push(slot);
    return slots;
  }

  protected unlink(slot: number): number {
    const links = this.links;
    const older = links[2 * slot];
    const newer = links[2 * slot + 1];
    links[2 * older + 1] = newer;
    links[2 * newer] = older;
    return slot;
  }
}

export class Lru extends Fifo {
  override touched(slot: number): void {
    this.inserted(this.unlink(slot));
  }
}

export class Mru extends Lru {
  override evict(): number {
    return this.unlink(this.links[0]);
  }
}
