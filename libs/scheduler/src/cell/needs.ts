import type { Range } from '../transmission';

/** A range shorter than this is rounding, and is not sent. */
export const SLIVER = 1e-6;

/** Ranges of positions, in order, as a flat list: from, to, from, to. */
export type Needs = number[];

export function dropBefore(needs: Needs, position: number): void {
  while (needs.length > 0 && needs[1] <= position + SLIVER) needs.splice(0, 2);
  if (needs[0] < position) needs[0] = position;
}

export function withRange(needs: Needs, from: number, to: number): Needs {
  let first = 0;
  while (first < needs.length && needs[first + 1] < from - SLIVER) first += 2;
  let after = first;
  for (; after < needs.length && needs[after] <= to + SLIVER; after += 2) {
    from = Math.min(from, needs[after]);
    to = Math.max(to, needs[after + 1]);
  }
  return to - from > SLIVER ? needs.toSpliced(first, after - first, from, to) : needs;
}

/** The parts between two positions. */
export function rangesOf(needs: Needs, from = 0, to = Infinity): Range[] {
  const ranges: Range[] = [];
  for (let i = 0; i < needs.length && needs[i] < to; i += 2) {
    const range: Range = [Math.max(from, needs[i]), Math.min(to, needs[i + 1])];
    if (range[1] - range[0] > SLIVER) ranges.push(range);
  }
  return ranges;
}

export function secondsOf(needs: Needs, to = Infinity): number {
  let seconds = 0;
  for (let i = 0; i < needs.length && needs[i] < to; i += 2)
    seconds += Math.min(to, needs[i + 1]) - needs[i];
  return seconds;
}
