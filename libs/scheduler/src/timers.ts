import { TimerHeap } from '@cellcast/kit';
import type { Transmission } from './transmission';

/** A `heapIndex` from this down is a place in the batch. */
const FIRST_IN_BATCH = -2;

/**
 * When each transmission next needs attention, in order of time and then serial. A slot's pooled
 * segments begin one after another and end together, so they wait in a plain list beside the heap.
 */
export class TransmissionTimers {
  private readonly heap = new TimerHeap<Transmission>();
  /** In order of serial, with holes. The one at `head` is there, unless all have gone. */
  private batch: (Transmission | undefined)[] = [];
  private head = 0;
  private batchAt = Infinity;
  private lastSerial = -1;

  /** In no particular order. */
  get items(): readonly Transmission[] {
    const { heap, batch } = this;
    return batch.length === 0
      ? heap.items
      : heap.items.concat(batch.filter((one) => one !== undefined));
  }

  get nextAt(): number {
    return Math.min(this.heap.nextAt, this.batchAt);
  }

  get first(): Transmission {
    const { heap, batchAt } = this;
    if (heap.nextAt < batchAt || this.batch.length === 0) return heap.first;
    const batched = this.batch[this.head] as Transmission;
    return heap.nextAt === batchAt && heap.first.serial < batched.serial ? heap.first : batched;
  }

  schedule(transmission: Transmission, wakeAt: number): void {
    if (transmission.heapIndex <= FIRST_IN_BATCH) this.remove(transmission);
    const joins =
      transmission.kind === 'pooled' &&
      transmission.heapIndex < 0 &&
      (this.batch.length === 0 ||
        (wakeAt === this.batchAt && transmission.serial > this.lastSerial));
    if (!joins) return this.heap.schedule(transmission, wakeAt);
    this.batchAt = transmission.wakeAt = wakeAt;
    this.lastSerial = transmission.serial;
    transmission.heapIndex = FIRST_IN_BATCH - this.batch.length;
    this.batch.push(transmission);
  }

  remove(transmission: Transmission): void {
    if (transmission.heapIndex > FIRST_IN_BATCH) return this.heap.remove(transmission);
    const { batch } = this;
    batch[FIRST_IN_BATCH - transmission.heapIndex] = undefined;
    transmission.heapIndex = -1;
    while (this.head < batch.length && batch[this.head] === undefined) this.head++;
    if (this.head < batch.length) return;
    this.batch = [];
    this.head = 0;
    this.batchAt = Infinity;
  }
}
