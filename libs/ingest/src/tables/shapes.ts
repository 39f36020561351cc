import type { TableLayout } from './layout';
import { Byte, type Row } from './row';

/** A blank row or a comment. */
export function isFiller(row: Row, { format, header }: TableLayout): boolean {
  if (row.count === 0) return false;
  const start = row.starts[0];
  if (start === row.ends[0]) return row.isEmptyFrom(1);
  if (row.bytes[start] !== Byte.Hash || row.doubled[0] || format === 'json-lines') return false;
  return row.count !== header.length || row.bytes[start + 1] === Byte.Space;
}

/** Why a row's cells cannot be laid under the header. Fills up one that only ends early. */
export function shapeProblem(row: Row, { header, format }: TableLayout): string | undefined {
  if (row.count === header.length) return undefined;
  if (row.count === 0) return format === 'json-lines' ? 'not a JSON object' : 'not a log entry';
  if (row.count > header.length) {
    return format === 'json-lines' || row.isEmptyFrom(header.length)
      ? undefined
      : 'more cells than the header';
  }
  // With only blanks between the cells, there is no telling which is missing.
  if (format === 'space' || format === 'aligned') return 'fewer cells than the header';
  row.starts.fill(0, row.count, header.length);
  row.ends.fill(0, row.count, header.length);
  return undefined;
}

/** The line that database shells and Markdown draw under a header. */
export function isRule(row: Row, { firstRow }: TableLayout): boolean {
  return row.count > 0 && row.line === firstRow.line && /^[-=+:]{3,}$/.test(row.texts().join(''));
}

function firstText(row: Row): string {
  return row.text(0).replace(/^#+ */, '');
}

export function repeatsHeader(row: Row, { header, headerLine }: TableLayout): boolean {
  return (
    headerLine !== undefined && row.count > 0 && header[0] !== '' && firstText(row) === header[0]
  );
}

/** The header of a file joined on, which has some of this one's columns in other places. */
export function isOtherHeader(row: Row, { header, headerLine }: TableLayout): boolean {
  if (headerLine === undefined || row.count < 2) return false;
  const isNamed = (text: string): boolean => text !== '' && header.includes(text);
  // Most skipped rows are no header, and these two cells nearly always show it.
  if (!isNamed(firstText(row)) && !isNamed(row.text(1))) return false;
  const cells = [firstText(row), ...row.texts().slice(1)];
  const isMoved = (text: string, place: number): boolean => isNamed(text) && text !== header[place];
  return cells.filter(isNamed).length > 1 && cells.some(isMoved);
}
