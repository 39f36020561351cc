import { isBranch } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import { Byte, type Row, type Splitter } from './row';

export const DEEPEST_KEY = 8;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return isBranch(value) && !Array.isArray(value);
}

/** Like JSON.parse, but a whole number too long for a double stays text, since it may be an id. */
export function parseKeepingDigits(text: string): unknown {
  const safe = /\d{16}/.test(text)
    ? text.replace(/"[^"\\]*(?:\\.?[^"\\]*)*"?|[\d.eE+-]+/g, (token) =>
        /^\d{16,}$/.test(token) ? `"${token}"` : token,
      )
    : text;
  try {
    return JSON.parse(safe);
  } catch {
    return undefined;
  }
}

/** One object a line. A key is a column, and the keys of inner objects are joined with dots. */
export class JsonLinesSplitter implements Splitter {
  /** The column of each key, in order of first use. */
  readonly columns = new Map<string, number>();
  private cells: Buffer = Buffer.alloc(0);
  private used = 0;

  split(row: Row, bytes: Buffer, from: number): number {
    const end = bytes.indexOf(Byte.LineFeed, from);
    row.bytes = bytes;
    row.setCell(0, from, end);
    const line = row.text(0);
    const record =
      line === '' ? {} : parseKeepingDigits(line.endsWith(',') ? line.slice(0, -1) : line);
    row.count = 0;
    if (!isRecord(record)) return end + 1;

    // Writing 1e20 out takes the most room: 21 bytes for 4.
    if (this.cells.length < 6 * line.length) this.cells = Buffer.allocUnsafe(12 * line.length);
    this.used = 0;
    row.bytes = this.cells;
    row.starts.fill(0, 0, this.columns.size + 1);
    row.ends.fill(0, 0, this.columns.size + 1);
    this.take(row, record, '', 1);
    row.count = Math.max(1, this.columns.size);
    return end + 1;
  }

  private take(row: Row, record: Record<string, unknown>, prefix: string, depth: number): void {
    for (const key of Object.keys(record)) {
      const value = record[key];
      if (isRecord(value)) {
        if (depth < DEEPEST_KEY) this.take(row, value, `${prefix}${key}.`, depth + 1);
        continue;
      }
      const column = this.columns.get(prefix + key) ?? this.columns.size;
      if (column >= LIMITS.columns) continue;
      if (column === this.columns.size) this.columns.set(prefix + key, column);
      const text = Array.isArray(value)
        ? value.filter((item) => !isBranch(item)).join('|')
        : String(value ?? '');
      row.setCell(column, this.used, (this.used += this.cells.write(text, this.used)));
    }
  }
}
