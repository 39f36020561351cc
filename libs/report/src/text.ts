import { formatNumber, formatPercent } from '@cellcast/kit';

export type TableCell = string | number | null | undefined;

export type TableData = [header: string[], rows: TableCell[][]];

/** A row for each item, and a column for each heading. */
export function tabulate<T>(
  items: readonly T[],
  columns: Record<string, (item: T) => TableCell>,
): TableData {
  const readers = Object.values(columns);
  return [Object.keys(columns), items.map((item) => readers.map((read) => read(item)))];
}

export function percentCell(share: number | null): TableCell {
  return share === null ? null : formatPercent(share);
}

export function paragraphs(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

function cellText(cell: TableCell): string {
  if (typeof cell === 'number') return formatNumber(cell);
  // A name from a file must not move the cursor or recolour the terminal.
  return (cell ?? '-').replace(/\p{Cc}/gu, '\uFFFD');
}

/** Aligned columns; one whose cells all start with a digit is set to the right. */
export function formatTable(
  header: readonly string[] | undefined,
  rows: readonly TableCell[][],
): string {
  const body = rows.map((row) => row.map(cellText));
  const lines = header ? [header.map(cellText), ...body] : body;
  const columns = (lines[0] ?? []).map((_, i) => ({
    width: lines.reduce((most, line) => Math.max(most, line[i].length), 0),
    right: header !== undefined && body.every((line) => /^(-?\d|-$)/.test(line[i])),
  }));
  return lines
    .map((line) =>
      line
        .map((text, i) => text[columns[i].right ? 'padStart' : 'padEnd'](columns[i].width))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
