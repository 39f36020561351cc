import type { TableCell } from '../text';

const PLAIN_NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?%?$/i;
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

function field(cell: TableCell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A leading apostrophe makes a spreadsheet show the cell as text instead of running it.
  const text = FORMULA.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function formatCsv(rows: readonly TableCell[][]): string {
  return rows.map((row) => `${row.map(field).join(',')}\n`).join('');
}
