import { BITS_PER_MEGABIT, BITS_PER_BYTE } from '@cellcast/kit';
import type { SourcePrices } from './bound';
import { exactSends, sendsOnGrid, type SendCounter, type Viewings } from './fewest-sends';

const CHUNK = 512;

const QUICK_PIECES = 50;

/** A list of numbers that grows without being copied. */
class NumberList {
  private readonly chunks: Float64Array[] = [];
  private tail: number[] = [];

  get length(): number {
    return this.chunks.length * CHUNK + this.tail.length;
  }

  push(value: number): void {
    if (this.tail.push(value) < CHUNK) return;
    this.chunks.push(Float64Array.from(this.tail));
    this.tail = [];
  }

  values(): Float64Array {
    const all = new Float64Array(this.length);
    [...this.chunks, this.tail].forEach((chunk, i) => all.set(chunk, i * CHUNK));
    return all;
  }
}

/** One stream's viewings. The whole ones, which are most, take a single number each. */
class StreamViewings {
  readonly whole = new NumberList();
  readonly partial = new NumberList();

  constructor(
    readonly lengthSeconds: number,
    readonly bitsPerSecond: number,
  ) {}

  get count(): number {
    return this.whole.length + this.partial.length / 3;
  }

  inTimeOrder(): Viewings {
    const whole = this.whole.values().sort();
    if (this.partial.length === 0) return { lengthSeconds: this.lengthSeconds, at: whole };
    const partial = this.partial.values();
    const field = (i: number, offset: number): number =>
      i >= whole.length
        ? partial[3 * (i - whole.length) + offset]
        : offset === 0
          ? whole[i]
          : offset === 1
            ? 0
            : this.lengthSeconds;
    const order = new Uint32Array(this.count).map((_, i) => i);
    order.sort((a, b) => field(a, 0) - field(b, 0));
    const [at, from, to] = [0, 1, 2].map((offset) =>
      Float64Array.from(order, (i) => field(i, offset)),
    );
    return { lengthSeconds: this.lengthSeconds, at, spans: { from, to } };
  }
}

export interface HindsightBound {
  /** Megabits times their price; divide by the time of the run for a cost. */
  costSeconds: number;
  /** False where some stream was too busy for the exact count, and was bounded from below on a grid. */
  exact: boolean;
}

/** The least that any scheme could have sent to the very viewers of a run. */
export class Hindsight {
  private readonly streams = new Map<number, StreamViewings>();
  private count = 0;

  /** A viewer played positions `from` to `to` of a stream, beginning at time `at`. */
  add(
    stream: { index: number; lengthSeconds: number; bitsPerSecond: number },
    at: number,
    from: number,
    to: number,
  ): void {
    if (to <= from) return;
    let viewings = this.streams.get(stream.index);
    if (!viewings)
      this.streams.set(
        stream.index,
        (viewings = new StreamViewings(stream.lengthSeconds, stream.bitsPerSecond)),
      );
    if (from === 0 && to === stream.lengthSeconds) viewings.whole.push(at);
    else for (const value of [at, from, to]) viewings.partial.push(value);
    this.count++;
  }

  /** With the best fixed content for a cache of this size. `effort` bounds the steps of the exact count. */
  bound(prices: SourcePrices, cacheBytes: number, effort: number): HindsightBound {
    const megabitsBySends = new Map<number, number>();
    let exact = true;
    for (const stream of [...this.streams.values()].sort((a, b) => b.count - a.count)) {
      const tally: SendCounter = (sends, seconds) => {
        const megabits = (seconds * stream.bitsPerSecond) / BITS_PER_MEGABIT;
        if (sends > 0) megabitsBySends.set(sends, (megabitsBySends.get(sends) ?? 0) + megabits);
      };
      const viewings = stream.inTimeOrder();
      // Once the busiest has failed, the total is not exact anyway, and the others get little time.
      const maxPieces = Math.min(effort / this.count, exact ? Infinity : QUICK_PIECES);
      if (exactSends(viewings, maxPieces, tally)) continue;
      sendsOnGrid(viewings, tally);
      exact = false;
    }

    let room = prices.cache < prices.origin ? (cacheBytes * BITS_PER_BYTE) / BITS_PER_MEGABIT : 0;
    let costSeconds = 0;
    for (const [sends, megabits] of [...megabitsBySends].sort((a, b) => b[0] - a[0])) {
      const cached = Math.min(room, megabits);
      room -= cached;
      costSeconds += sends * (cached * prices.cache + (megabits - cached) * prices.origin);
    }
    return { costSeconds, exact };
  }
}
