import { quoted } from '@cellcast/kit';
import {
  BITRATE,
  type DecimalMark,
  DURATION,
  hasDoubtfulComma,
  LEAST_BARE_BITRATE,
  LIMITS,
  type Measure,
  parseNumber,
  parseQuantity,
  splitQuantity,
} from '@cellcast/units';
import type { Column } from './columns';
import { decimalMark, doubtfulMark } from './decimals';
import { Byte, type Row } from './row';
import type { Table } from './table';

/** An empty cell. No amount is below 0: a negative or unreadable one is NaN. */
export const ABSENT = -1;

export const NO_VALUE = /^(|-+|–|—|\?|#?n\/?a|nan|null|none|\\N)$/i;
/** How a spreadsheet labels the row that adds up the others. */
export const TOTAL = /^(grand )?(totals?|sum|summe|gesamt):?$/i;
const TWO_PART_CLOCK = /^(\d+):([0-5]\d(?:[.,]\d+)?)$/;
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** A cell that is only digits and at most one decimal mark, as a number; NaN for any other. */
export function plainNumber(row: Row, column: number, markByte: number): number {
  const { bytes } = row;
  const start = row.starts[column];
  const end = row.ends[column];
  let digits = 0;
  let markAt = -1;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - Byte.Zero;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === markByte && markAt < 0) markAt = at;
    else return NaN;
  }
  const count = end - start - (markAt < 0 ? 0 : 1);
  if (count === 0 || count > 4 * EXACT_DIGITS) return NaN;
  if (count > EXACT_DIGITS) return Number(bytes.toString('latin1', start, end).replace(',', '.'));
  return markAt < 0 ? digits : digits / POWERS_OF_TEN[end - markAt - 1];
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** A column of lengths, bitrates or other amounts, read in base units. */
export class Amounts<R extends string = string> {
  readonly index: number;
  /** How many of the cells read had no value. */
  missing = 0;
  private readonly markByte: number;
  private readonly unitSize: number;
  /** Dividing by 1000 is exact where multiplying by 0.001 is not. */
  private readonly divisor: number;
  private readonly leastBare: number;

  constructor(
    private readonly table: Table<R>,
    private readonly role: R,
    private readonly column: Column,
    private readonly mark: DecimalMark | undefined,
    readonly unit: string | undefined,
    private readonly measure = table.spec.roles[role].measure as Measure,
  ) {
    this.index = column.index;
    this.markByte = (mark ?? '.').charCodeAt(0);
    this.unitSize = (unit && this.measure.unitSize(unit)) || 1;
    this.divisor = this.unitSize < 1 ? Math.round(1 / this.unitSize) : 0;
    this.leastBare = this.measure === BITRATE && !unit ? LEAST_BARE_BITRATE : 0;
  }

  read(row: Row): number {
    const bare = plainNumber(row, this.index, this.markByte);
    if (bare >= this.leastBare)
      return this.divisor > 0 ? bare / this.divisor : bare * this.unitSize;
    const amount = row.isEmpty(this.index) ? ABSENT : this.parse(row.text(this.index), row);
    if (amount === ABSENT) this.missing++;
    return amount;
  }

  /** With a `row`, refuses a value that can be read in two ways. */
  parse(text: string, row?: Row): number {
    if (NO_VALUE.test(text)) return ABSENT;
    const clock = this.measure === DURATION && TWO_PART_CLOCK.exec(text);
    if (clock)
      return (
        (60 * Number(clock[1]) + Number(clock[2].replace(',', '.'))) *
        (this.unitSize === 3600 ? 60 : 1)
      );

    const { section } = this.table.spec;
    const { figure, unit } = splitQuantity(text);
    if (!this.mark && hasDoubtfulComma(figure) && (unit === '' || this.measure.unitSize(unit))) {
      if (row) throw this.table.inputError(doubtfulMark(figure, section), row);
      return ABSENT;
    }
    const amount = parseQuantity(this.measure, text, this.unitSize, this.mark);
    if (row && unit === '' && amount > 0 && amount < this.leastBare) {
      throw this.table.inputError(
        `the ${quoted(this.column.header)} ${figure} has no unit, and ${figure} bit/s is too little for video; set ${section}.units.bitrate to Mbps, kbps or bps`,
        row,
      );
    }
    return amount >= 0 ? amount : NaN;
  }
}

/** Whether bare lengths are too long to be seconds. "length" is in seconds by definition, so it needs more proof. */
function looksLikeMilliseconds(values: number[], header: string): boolean {
  const typical = median(values.filter((value) => value > 0));
  return typical > (header === 'length' ? LIMITS.videoSeconds / 30 : 6 * 3600);
}

export interface AmountOptions {
  /** The unit of a bare time, where nothing else gives one. */
  likelyUnit?: string;
  /** The measure and the unit, where the caller has found them to be others than the role's. */
  found?: { measure: Measure; unit?: string };
  /** Whether the column is needed, however little of it can be read. */
  needed?: boolean;
  /** Whether a sample value is one that the role can have. */
  fits?: (amount: number) => boolean;
}

/** Opens a role's column. One that only has the right header, such as a `size` of "XL", is left out. */
export async function openAmounts<R extends string>(
  table: Table<R>,
  role: R,
  { likelyUnit, found, needed, fits = (amount) => amount >= 0 }: AmountOptions = {},
): Promise<Amounts<R> | undefined> {
  const column = table.peek(role);
  if (!column) return undefined;
  const { section, roles } = table.spec;
  const { measure } = found ?? roles[role];
  const header = quoted(column.header);
  const sample = table.sampleOf(column).filter((text) => !NO_VALUE.test(text));
  const mark = await decimalMark(table, column);

  let { unit } = found ?? column;
  const bare = sample.map((text) => parseNumber(text, mark)).filter(Number.isFinite);
  if (!unit && measure === DURATION && bare.length > 0) {
    unit = looksLikeMilliseconds(bare, column.header) ? 'ms' : likelyUnit;
  }
  const amounts = new Amounts(table, role, column, mark, unit, measure);
  if (
    !needed &&
    !column.chosen &&
    sample.length > 0 &&
    !sample.some((text) => fits(amounts.parse(text)))
  ) {
    table.note(
      `the column ${header} is ignored, since ${quoted(sample[0])} is no value such as ${measure?.example}`,
    );
    return undefined;
  }

  if (!found && unit !== column.unit) {
    table.note(
      `${header} is read in ${unit}, going by the size of the numbers; ${section}.units.${role} changes that`,
    );
  }
  if (measure === BITRATE && !unit && median(bare) < 10 * LEAST_BARE_BITRATE) {
    table.note(
      `${header} is read in bit/s, which is little for video; ${section}.units.bitrate changes that`,
    );
  }
  const clock =
    measure === DURATION && !column.unit && sample.find((text) => TWO_PART_CLOCK.test(text));
  if (clock) {
    table.note(
      `${quoted(clock)} in ${header} is read as minutes and seconds; for hours and minutes, set ${section}.units.${role}=h`,
    );
  }
  table.use(role, unit ?? (bare.length > 0 ? measure?.baseUnit : undefined));
  return amounts;
}
