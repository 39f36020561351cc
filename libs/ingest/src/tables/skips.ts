import { quoted, sumOf } from '@cellcast/kit';
import type { Row } from './row';

export interface Skip {
  reason: string;
  count: number;
  /** Where the first such row is, and the cell to blame. */
  first: string;
}

/** The rows that could not be used, by reason. */
export class Skips {
  private readonly byReason = new Map<string, Skip>();

  add(row: Row, reason: string, column?: number): void {
    const skip = this.byReason.get(reason);
    if (skip) return void skip.count++;
    const cell = column === undefined ? '' : `, ${quoted(row.text(column))}`;
    this.byReason.set(reason, { reason, count: 1, first: `line ${row.line}${cell}` });
  }

  /** The commonest reason first. */
  get all(): Skip[] {
    return [...this.byReason.values()].sort(
      (a, b) => b.count - a.count || (a.reason < b.reason ? -1 : 1),
    );
  }

  get total(): number {
    return sumOf(this.all, ({ count }) => count);
  }
}
