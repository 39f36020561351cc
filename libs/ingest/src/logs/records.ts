import { type Timed, TimerHeap } from '@cellcast/kit';
import { Spool } from '../files/spool';

const NUMBER_BYTES = Float64Array.BYTES_PER_ELEMENT;
const SORTED_AT_ONCE = 2 ** 16;
const READ_AT_ONCE = 2 ** 10;

/** A stretch of the spool that is in time order, in bytes. */
interface SortedRun {
  start: number;
  end: number;
}

interface Cursor extends Timed {
  blocks: Iterator<Float64Array, undefined>;
  block: Float64Array;
  at: number;
}

/**
 * Records of a few numbers each, the first a time. They go in in any order and come out in time
 * order, equal times as they went in. An external merge sort, so memory does not grow with them.
 */
export class TimedRecords {
  /** Holds the record that `add` has just begun. */
  readonly pending: Float64Array;
  private filled = 0;
  private isInOrder = true;
  private lastTime = -Infinity;
  private readonly runs: SortedRun[] = [];

  constructor(
    readonly width: number,
    private readonly spool = new Spool(),
    sortedAtOnce = SORTED_AT_ONCE,
  ) {
    this.pending = new Float64Array(width * sortedAtOnce);
  }

  /** Begins a record, and returns its place in `pending` for the other numbers. */
  add(time: number): number {
    if (this.filled === this.pending.length) this.flush();
    const at = this.filled;
    if (at > 0 && time < this.pending[at - this.width]) this.isInOrder = false;
    this.pending[at] = time;
    this.filled += this.width;
    return at;
  }

  /** All records, a block at a time. A block is good only until the next. */
  blocks(): Iterable<Float64Array> {
    this.flush();
    return this.runs.length === 1 ? this.blocksOf(this.runs[0]) : this.merged();
  }

  private flush(): void {
    if (this.filled === 0) return;
    const block = this.isInOrder ? this.pending.subarray(0, this.filled) : this.sortedPending();
    const start = this.spool.length;
    this.spool.append(new Uint8Array(block.buffer, 0, block.byteLength));
    const run = this.runs.at(-1);
    if (run && block[0] >= this.lastTime) run.end = this.spool.length;
    else this.runs.push({ start, end: this.spool.length });
    this.lastTime = block[block.length - this.width];
    this.filled = 0;
    this.isInOrder = true;
  }

  private sortedPending(): Float64Array {
    const { pending, width } = this;
    // An array's own sort is stable, and nearly linear on a log that is nearly in order.
    const places: number[] = [];
    for (let at = 0; at < this.filled; at += width) places.push(at);
    places.sort((a, b) => (pending[a] < pending[b] ? -1 : pending[a] > pending[b] ? 1 : 0));
    const sorted = new Float64Array(this.filled);
    let to = 0;
    for (const from of places) for (let i = 0; i < width; i++) sorted[to++] = pending[from + i];
    return sorted;
  }

  private *blocksOf({ start, end }: SortedRun): Generator<Float64Array, undefined> {
    const buffer = new Float64Array(this.width * READ_AT_ONCE);
    for (let at = start; at < end; at += buffer.byteLength) {
      const bytes = Math.min(buffer.byteLength, end - at);
      this.spool.read(new Uint8Array(buffer.buffer, 0, bytes), at);
      yield buffer.subarray(0, bytes / NUMBER_BYTES);
    }
  }

  private *merged(): Generator<Float64Array> {
    const { width } = this;
    const cursors = new TimerHeap<Cursor>();
    this.runs.forEach((run, serial) => {
      const blocks = this.blocksOf(run);
      const block = blocks.next().value as Float64Array;
      cursors.schedule({ blocks, block, at: 0, serial, wakeAt: 0, heapIndex: -1 }, block[0]);
    });
    const buffer = new Float64Array(width * READ_AT_ONCE);
    while (cursors.items.length > 0) {
      let filled = 0;
      while (filled < buffer.length && cursors.items.length > 0) {
        const cursor = cursors.first;
        for (let i = 0; i < width; i++) buffer[filled++] = cursor.block[cursor.at++];
        const block = cursor.at < cursor.block.length ? cursor.block : cursor.blocks.next().value;
        if (block && block !== cursor.block) [cursor.block, cursor.at] = [block, 0];
        if (block) cursors.schedule(cursor, block[cursor.at]);
        else cursors.remove(cursor);
      }
      yield buffer.subarray(0, filled);
    }
  }
}
