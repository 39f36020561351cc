import { InputError } from '@cellcast/kit';
import { LIMITS, mebibytes } from '@cellcast/units';
import type { TableLayout } from './layout';
import { Byte, type Row, UNFINISHED } from './row';
import type { TableInput } from './source';

/** Returns true to stop the scan. */
export type Visit = (row: Row) => boolean | undefined;

const STOPPED = -1;

export function rowTooLong(file: string, line: number): InputError {
  return new InputError(
    `${file}, line ${line}: a row is longer than the limit of ${mebibytes(LIMITS.rowBytes)}; check the file's line ends, and that each quote is closed`,
  );
}

/** Streams each record below the header through `row`. */
export async function scanRecords(
  { file, chunks }: TableInput,
  { splitter, firstRow }: TableLayout,
  row: Row,
  visit: Visit,
): Promise<void> {
  const bytes = Buffer.allocUnsafe(LIMITS.rowBytes + 1);
  /** Visits the whole records before `limit`, and returns where the first unfinished one starts. */
  const visitRecords = (limit: number): number => {
    let at = 0;
    while (at < limit) {
      const next = splitter.split(row, bytes, at, limit);
      if (next === UNFINISHED) break;
      if (visit(row)) return STOPPED;
      row.line += 1 + row.breaks;
      at = next;
    }
    return at;
  };
  let held = 0;
  let toSkip = firstRow.offset;
  row.line = firstRow.line;
  row.isAtEnd = false;
  for await (const chunk of chunks()) {
    let taken = Math.min(toSkip, chunk.length);
    toSkip -= taken;
    while (taken < chunk.length) {
      if (held === LIMITS.rowBytes) throw rowTooLong(file, row.line);
      const copied = chunk.copy(bytes, held, taken, taken + LIMITS.rowBytes - held);
      taken += copied;
      held += copied;
      const done = visitRecords(bytes.lastIndexOf(Byte.LineFeed, held - 1) + 1);
      if (done === STOPPED) return;
      bytes.copyWithin(0, done, held);
      held -= done;
    }
  }
  if (held === 0) return;
  if (bytes[held - 1] !== Byte.LineFeed) bytes[held++] = Byte.LineFeed;
  row.isAtEnd = true;
  const done = visitRecords(held);
  if (done !== STOPPED && done < held) {
    throw new InputError(`${file}, line ${row.line}: a quote is never closed; close or remove it`);
  }
}
