import { quoted } from '@cellcast/kit';
import { type DecimalMark, hasDoubtfulComma, provenMark, splitQuantity } from '@cellcast/units';
import { type Column, rolesOf } from './columns';
import type { Table } from './table';

function figureOf(text: string): string {
  const { figure, unit } = splitQuantity(text);
  return /\d/.test(unit) ? '' : figure;
}

function proofIn(texts: string[]): DecimalMark | undefined {
  const marks = texts.map((text) => provenMark(figureOf(text))).filter((mark) => mark);
  if (marks.length === 0) return undefined;
  return 2 * marks.filter((mark) => mark === ',').length > marks.length ? ',' : '.';
}

export function doubtfulMark(figure: string, section: string): string {
  const [grouping, decimal] = figure.includes(',') ? ['point', 'comma'] : ['comma', 'point'];
  const whole = figure.replace(/[.,]/, '');
  return `${quoted(figure)} may be ${whole} or ${Number(whole) / 1000}; set ${section}.format.decimal to ${grouping} for the first, or to ${decimal} for the second`;
}

/** A column's decimal mark: the one given, else the one that it or the table's other numbers prove. */
export async function decimalMark<R extends string>(
  table: Table<R>,
  column: Column,
): Promise<DecimalMark | undefined> {
  const { spec } = table;
  const { format, roles, section } = spec;
  if (format?.decimal) return format.decimal === 'comma' ? ',' : '.';
  const own = table.sampleOf(column);
  const numeric = rolesOf(spec).flatMap((role) => (roles[role].measure && table.peek(role)) || []);
  let mark = proofIn(own) ?? proofIn(numeric.flatMap((other) => table.sampleOf(other)));
  if (mark) return mark;

  // Spreadsheets write semicolons where the decimal mark is a comma, so there 1.234 is in doubt too.
  const doubtful = own
    .map(figureOf)
    .find((figure) =>
      hasDoubtfulComma(table.layout.format === 'semicolon' ? figure.replace('.', ',') : figure),
    );
  if (!doubtful) return undefined;
  await table.survey(
    (row) => (mark = proofIn(numeric.map(({ index }) => row.text(index)))) !== undefined,
  );
  if (mark) return mark;
  // Times to the millisecond all look so, but grouped ones would begin below a thousand.
  const isMilliseconds =
    column === table.peek('time' as R) && own.every((text) => /\.\d{3}$/.test(text));
  if (!isMilliseconds)
    throw table.inputError(`in ${quoted(column.header)}, ${doubtfulMark(doubtful, section)}`);
  table.note(
    `the point in ${quoted(doubtful)} is read as a decimal point; ${section}.format.decimal changes that`,
  );
  return '.';
}
