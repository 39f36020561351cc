import { TimerHeap } from '@cellcast/kit';
import type { Transmission } from './transmission';

/** A `heapIndex` from this down is a place in the batch. */
const FIRST_IN_BATCH = -2;

/** Transmissions that wake at one time, in order of serial. */
class Batch {
  nextAt = Infinity;
  /** With holes. The one at `head` is there, unless all have gone. */
  private list: (Transmission | undefined)[] = [];
  private head = 0;
  private lastSerial = -1;

  get items(): Transmission[] {
    return this.list.filter((one) => one !== undefined);
  }

  get first(): Transmission {
    return this.list[this.head] as Transmission;
  }

  /** False where it does not belong at the end. */
  append(transmission: Transmission, wakeAt: number): boolean {
    const { list } = this;
    if (list.length > 0 && (wakeAt !== this.nextAt || transmission.serial < this.lastSerial))
      return false;
    this.nextAt = transmission.wakeAt = wakeAt;
    this.lastSerial = transmission.serial;
    transmission.heapIndex = FIRST_IN_BATCH - list.length;
    list.push(transmission);
    return true;
  }

  remove(transmission: Transmission): void {
    const { list } = this;
    list[FIRST_IN_BATCH - transmission.heapIndex] = undefined;
    transmission.heapIndex = -1;
    while (this.head < list.length && list[this.head] === undefined) this.head++;
    if (this.head < list.length) return;
    this.list = [];
    this.head = 0;
    this.nextAt = Infinity;
  }
}

function earlier(
  a: Transmission | undefined,
  b: Transmission | undefined,
): Transmission | undefined {
  if (!a || !b) return a ?? b;
  return a.wakeAt < b.wakeAt || (a.wakeAt === b.wakeAt && a.serial < b.serial) ? a : b;
}

/**
 * When each transmission next needs attention, in order of time and then serial. A slot's pooled
 * segments begin one after another and end together, so most of them need no heap.
 */
export class TransmissionTimers {
  private readonly others = new TimerHeap<Transmission>();
  private readonly segments = new Batch();
  private readonly oddSegments = new TimerHeap<Transmission>();

  /** Scheduled anew in this order they have it again, so sums over them are the same after a restore. */
  get items(): readonly Transmission[] {
    const pooled = this.segments.items.concat(this.oddSegments.items);
    if (pooled.length === 0) return this.others.items;
    return this.others.items.concat(pooled.sort((a, b) => a.serial - b.serial));
  }

  get nextAt(): number {
    return Math.min(this.others.nextAt, this.segments.nextAt, this.oddSegments.nextAt);
  }

  get first(): Transmission {
    const { others, segments, oddSegments } = this;
    return earlier(others.first, earlier(segments.first, oddSegments.first)) as Transmission;
  }

  schedule(transmission: Transmission, wakeAt: number): void {
    if (transmission.kind !== 'pooled') return this.others.schedule(transmission, wakeAt);
    this.remove(transmission);
    if (!this.segments.append(transmission, wakeAt))
      this.oddSegments.schedule(transmission, wakeAt);
  }

  remove(transmission: Transmission): void {
    if (transmission.kind !== 'pooled') this.others.remove(transmission);
    else if (transmission.heapIndex <= FIRST_IN_BATCH) this.segments.remove(transmission);
    else this.oddSegments.remove(transmission);
  }
}
