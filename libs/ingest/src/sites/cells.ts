// Readers for the kinds of cell in a file of sites. Each gives undefined for an empty cell.
import { quoted } from '@cellcast/kit';
import { DISTANCE, parseNumber, parseQuantity, splitQuantity } from '@cellcast/units';
import { NO_VALUE } from '../tables/amounts';
import { decimalMark } from '../tables/decimals';
import type { Row } from '../tables/row';
import type { SiteRole, SiteTable } from './columns';
import { degreesOf } from './degrees';

export type CellReader<T> = (row: Row) => T | undefined;

export function textReader(table: SiteTable, role: SiteRole, readAs?: string): CellReader<string> {
  const column = table.use(role, readAs);
  return (row) => {
    const text = column && row.text(column.index);
    return text === undefined || NO_VALUE.test(text) ? undefined : text;
  };
}

interface NumberCells {
  parse(text: string): number;
  range: [least: number, most: number];
  wanted: string;
  readAs?: string;
}

/** One wrong antenna would change its neighbours' results unseen, so a bad value refuses the file. */
function checkedNumber(
  table: SiteTable,
  role: SiteRole,
  cells: NumberCells,
  row: Row,
  text: string,
): number {
  const value = cells.parse(text);
  if (value >= cells.range[0] && value <= cells.range[1]) return value;
  throw table.inputError(
    `the ${role} ${quoted(text)} is not ${cells.wanted}; correct it, or choose the column with radio.layout.columns.${role}`,
    row,
  );
}

function angleCells(range: NumberCells['range']): NumberCells {
  return { parse: degreesOf, range, wanted: `from ${range[0]} to ${range[1]} degrees` };
}

function numberReader(table: SiteTable, role: SiteRole, cells: NumberCells): CellReader<number> {
  const textOf = textReader(table, role, cells.readAs);
  return (row) => {
    const text = textOf(row);
    return text === undefined ? undefined : checkedNumber(table, role, cells, row, text);
  };
}

/** A site's row may list them all, as in 0/120/240. Two decimals or fewer after a lone comma are a fraction. */
export function azimuthsReader(table: SiteTable): CellReader<number[]> {
  const textOf = textReader(table, 'azimuth');
  const cells = angleCells([-180, 360]);
  return (row) => {
    const text = textOf(row);
    const isCommaList = /,.*,|, |,[1-9]\d\d$/.test(text ?? '');
    return text
      ?.split(isCommaList ? ',' : /[/;|]/)
      .map((part) => (checkedNumber(table, 'azimuth', cells, row, part) + 360) % 360);
  };
}

export function tiltReader(table: SiteTable): CellReader<number> {
  const [whole, electrical] = [table.peek('tilt'), table.peek('electricalTilt')];
  if (whole && electrical && !table.has('mechanicalTilt') && !/total/i.test(whole.header)) {
    throw table.inputError(
      `beside ${quoted(electrical.header)}, ${quoted(whole.header)} may be the total tilt or the mechanical one; set ` +
        `radio.layout.columns.electricalTilt=false for the first, or radio.layout.columns.mechanicalTilt=${quoted(whole.header)} for the second`,
    );
  }
  const roles: SiteRole[] = whole ? ['tilt'] : ['mechanicalTilt', 'electricalTilt'];
  const readers = roles.map((role) => numberReader(table, role, angleCells([-30, 45])));
  return (row) => {
    const parts = readers.flatMap((read) => read(row) ?? []);
    return parts.length > 0 ? parts.reduce((a, b) => a + b) : undefined;
  };
}

export async function distanceReader(
  table: SiteTable,
  role: SiteRole,
  range: NumberCells['range'],
  wanted: string,
): Promise<CellReader<number>> {
  const column = table.peek(role);
  const mark = column && (await decimalMark(table, column));
  const readAs = column?.unit ?? 'm';
  const parse = (text: string): number =>
    parseQuantity(DISTANCE, text, DISTANCE.unitSize(readAs), mark);
  return numberReader(table, role, { parse, range, wanted, readAs });
}

function dbmOf(amount: number, unit: string): number {
  if (/^dbm$/i.test(unit)) return amount;
  if (/^dbw$/i.test(unit)) return amount + 30;
  if (/^mw$/i.test(unit)) return 10 * Math.log10(amount);
  return /^w(atts?)?$/i.test(unit) ? 30 + 10 * Math.log10(amount) : NaN;
}

export function powerReader(table: SiteTable, gainDb: number): CellReader<number> {
  const column = table.peek('power');
  const readAs = column?.unit ?? 'dBm';
  if (column && !column.unit && table.sampleOf(column).some((text) => /\d$/.test(text))) {
    table.note(`${quoted(column.header)} is read in dBm; for watts, end its header with "(W)"`);
  }
  const isRadiated = column !== undefined && /eirp/i.test(column.header);
  if (isRadiated)
    table.note(
      `${quoted(column.header)} includes the antenna's gain, so ${gainDb} dB is taken off`,
    );
  const parse = (text: string): number => {
    const { figure, unit } = splitQuantity(text);
    return dbmOf(parseNumber(figure), unit || readAs) - (isRadiated ? gainDb : 0);
  };
  return numberReader(table, 'power', {
    parse,
    range: [0, 80],
    wanted: 'from 0 to 80 dBm',
    readAs,
  });
}
