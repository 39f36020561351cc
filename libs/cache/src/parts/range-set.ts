import { firstIndex } from '@cellcast/kit';

/** Positions of one stream, as sorted, disjoint, half-open ranges. */
export class RangeSet {
  /** from, to, from, to, …, strictly rising; ranges that touch are one. */
  private readonly bounds: number[] = [];

  constructor(ranges: Iterable<{ from: number; to: number }> = []) {
    for (const { from, to } of ranges) this.add(from, to);
  }

  /** Seconds held in all. */
  get seconds(): number {
    return this.heldWithin(-Infinity, Infinity);
  }

  add(from: number, to: number): void {
    if (!(to > from)) return;
    const bounds = this.bounds;
    const first = firstIndex(0, bounds.length, (i) => bounds[i] >= from);
    const last = this.boundAfter(to);
    const fresh = [...(first % 2 === 0 ? [from] : []), ...(last % 2 === 0 ? [to] : [])];
    bounds.splice(first, last - first, ...fresh);
  }

  remove(from: number, to: number): void {
    if (!(to > from)) return;
    const bounds = this.bounds;
    const first = firstIndex(0, bounds.length, (i) => bounds[i] >= from);
    const last = this.boundAfter(to);
    const fresh = [...(first % 2 === 1 ? [from] : []), ...(last % 2 === 1 ? [to] : [])];
    bounds.splice(first, last - first, ...fresh);
  }

  covers(position: number): boolean {
    return this.boundAfter(position) % 2 === 1;
  }

  /** The first position past this one at which `covers` answers otherwise; Infinity if none. */
  until(position: number): number {
    return this.bounds[this.boundAfter(position)] ?? Infinity;
  }

  /** Seconds of `from` to `to` that are held. */
  heldWithin(from: number, to: number): number {
    const bounds = this.bounds;
    let held = 0;
    for (let i = this.boundAfter(from) & ~1; i < bounds.length && bounds[i] < to; i += 2) {
      held += Math.min(to, bounds[i + 1]) - Math.max(from, bounds[i]);
    }
    return held;
  }

  /** Seconds of `from` to `to` that are not held. */
  missingWithin(from: number, to: number): number {
    return Math.max(0, to - from - this.heldWithin(from, to));
  }

  /** The parts of `from` to `to` that are held. */
  within(from: number, to: number): { from: number; to: number }[] {
    const { bounds } = this;
    const parts = [];
    for (let i = this.boundAfter(from) & ~1; i < bounds.length && bounds[i] < to; i += 2)
      parts.push({ from: Math.max(from, bounds[i]), to: Math.min(to, bounds[i + 1]) });
    return parts;
  }

  ranges(): { from: number; to: number }[] {
    const bounds = this.bounds;
    return Array.from({ length: bounds.length / 2 }, (_, i) => ({
      from: bounds[2 * i],
      to: bounds[2 * i + 1],
    }));
  }

  private boundAfter(position: number): number {
    const bounds = this.bounds;
    let low = 0;
    let high = bounds.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (bounds[middle] > position) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
