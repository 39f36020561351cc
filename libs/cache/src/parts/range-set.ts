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
    this.cover(from, to, true);
  }

  remove(from: number, to: number): void {
    this.cover(from, to, false);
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

  private cover(from: number, to: number, isHeld: boolean): void {
    if (!(to > from)) return;
    const bounds = this.bounds;
    let first = this.boundAfter(from);
    if (first > 0 && bounds[first - 1] === from) first--;
    let last = first;
    while (last < bounds.length && bounds[last] <= to) last++;
    // An end needs a bound where the other side of it differs.
    const opens = (first % 2 === 0) === isHeld;
    const closes = (last % 2 === 0) === isHeld;
    const fresh = Number(opens) + Number(closes);
    if (last - first > fresh) bounds.splice(first, last - first - fresh);
    else if (last - first === fresh - 1) bounds.splice(first, 0, from);
    else if (last - first < fresh) bounds.splice(first, 0, from, to);
    if (opens) bounds[first++] = from;
    if (closes) bounds[first] = to;
  }

  private boundAfter(position: number): number {
    const { bounds } = this;
    return firstIndex(0, bounds.length, (i) => bounds[i] > position);
  }
}
