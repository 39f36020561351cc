import { InvariantError, sumOf } from '@cellcast/kit';
import { bytesOf } from '@cellcast/video';
import type { SizedPart } from './edge-caches';
import { RangeSet } from './range-set';

/** The planned content of a cache. It never changes, so caches that hold the same can share one. */
export class PlannedContent {
  static readonly EMPTY = new PlannedContent([]);

  readonly bytes: number;
  private readonly streams = new Map<number, { ranges: RangeSet; bitsPerSecond: number }>();

  constructor(parts: readonly SizedPart[]) {
    for (const { stream, from, to, bitsPerSecond } of parts) {
      const held = this.streams.get(stream) ?? { ranges: new RangeSet(), bitsPerSecond };
      held.ranges.add(from, to);
      this.streams.set(stream, held);
    }
    this.bytes = sumOf(this.parts(), (part) => bytesOf(part, part.to - part.from));
  }

  of(stream: number): RangeSet | undefined {
    return this.streams.get(stream)?.ranges;
  }

  parts(): SizedPart[] {
    return [...this.streams].flatMap(([stream, { ranges, bitsPerSecond }]) =>
      ranges.ranges().map((range) => ({ stream, ...range, bitsPerSecond })),
    );
  }

  /** What must be fetched to turn `before` into this. */
  bytesNotIn(before: PlannedContent): number {
    return sumOf(this.parts(), (part) => {
      const missing = before.of(part.stream)?.missingWithin(part.from, part.to);
      return bytesOf(part, missing ?? part.to - part.from);
    });
  }

  /** Occupancy of a cache of this size; throws if the plan overfills it by more than rounding. */
  bytesIn(cache: string, capacityBytes: number): number {
    if (this.bytes > capacityBytes * (1 + 1e-9) + 1) {
      throw new InvariantError(
        `${this.bytes} bytes were planned for ${cache}, which holds ${capacityBytes}`,
      );
    }
    return Math.min(this.bytes, capacityBytes);
  }
}
