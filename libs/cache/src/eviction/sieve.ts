import { Fifo } from './queues';

interface SieveSnapshot {
  /** Places in `slots()`; the hand's is -1 where it starts at the oldest. */
  hand: number;
  visited: number[];
}

/** SIEVE (Zhang et al., NSDI 2024): a hand moves from old to new, and spares what was hit since it last passed. */
export class Sieve extends Fifo {
  private readonly visited: boolean[] = [false];
  private hand = 0;

  override inserted(slot: number): void {
    super.inserted(slot);
    this.visited[slot] = false;
  }

  override touched(slot: number): void {
    this.visited[slot] = true;
  }

  override evict(): number {
    const { links, visited } = this;
    let slot = this.hand || links[1];
    for (; visited[slot]; slot = links[2 * slot + 1] || links[1]) visited[slot] = false;
    this.hand = links[2 * slot + 1];
    return this.unlink(slot);
  }

  snapshot(): SieveSnapshot {
    const slots = this.slots();
    return {
      hand: slots.indexOf(this.hand),
      visited: [...slots.keys()].filter((place) => this.visited[slots[place]]),
    };
  }

  restore(snapshot: unknown): void {
    const { hand, visited } = snapshot as SieveSnapshot;
    const slots = this.slots();
    this.hand = slots[hand] ?? 0;
    for (const place of visited) this.visited[slots[place]] = true;
  }
}
