import { quoted } from '@cellcast/kit';
import { type DecimalMark, DURATION, parseNumber, parseQuantity, scaled } from '@cellcast/units';
import { Amounts, median, plainNumber } from '../tables/amounts';
import type { Column } from '../tables/columns';
import { decimalMark } from '../tables/decimals';
import type { Row } from '../tables/row';
import type { Clock, TimedTable } from './clock';
import { isSpreadsheetDate, spreadsheetSeconds } from './dates';

/** A count this large is taken to be from 1970; in seconds it is the year 1989. */
const LEAST_EPOCH = 6e8;
const EPOCH_UNITS = ['seconds', 'milliseconds', 'microseconds', 'nanoseconds'];

/** Seconds, for a count of any of those units from 1970; NaN for what can be none, such as 0. */
export function epochSeconds(count: number): number {
  const seconds = count < 1e11 ? count : count / (count < 1e14 ? 1e3 : count < 1e17 ? 1e6 : 1e9);
  return seconds >= 1e8 && seconds < 7e9 ? seconds : NaN;
}

const LONGEST_LOG_DAYS = 400;

/** Offsets in seconds can have the same values, but not all in so narrow a band. */
async function holdsSpreadsheetDates<R extends string>(
  table: TimedTable<R>,
  column: Column,
  mark?: DecimalMark,
): Promise<boolean> {
  const isPrecise = table.sampleOf(column).some((text) => /[.,]\d{4}/.test(text));
  if (!isPrecise && !/date/i.test(column.header)) return false;
  let [least, most] = [Infinity, -Infinity];
  const fits = (): boolean =>
    isSpreadsheetDate(least) && isSpreadsheetDate(most) && most - least < LONGEST_LOG_DAYS;
  await table.survey((row) => {
    const days = parseNumber(row.text(column.index), mark);
    if (Number.isNaN(days)) return false;
    [least, most] = [Math.min(least, days), Math.max(most, days)];
    return !fits();
  });
  return fits();
}

/** Times that are numbers: offsets, counts from 1970, or a spreadsheet's days. */
export async function countedClock<R extends string>(
  table: TimedTable<R>,
  role: 'time' | 'date',
  column: Column,
  fromLocal: (seconds: number) => number,
): Promise<Clock> {
  const { index, unit } = column;
  const mark = await decimalMark(table, column);
  const markByte = (mark ?? '.').charCodeAt(0);
  const sample = table.sampleOf(column).map((text) => parseNumber(text, mark));
  const typical = median(sample.filter(Number.isFinite));
  const unitSize = (unit && DURATION.unitSize(unit)) || 1;
  const count = (row: Row): number => {
    const plain = plainNumber(row, index, markByte);
    return plain >= 0 ? plain : parseNumber(row.text(index), mark);
  };
  const said = (readAs: string, isGuess: boolean): void => {
    table.use(role, readAs);
    if (isGuess)
      table.note(
        `${quoted(column.header)} is read as ${readAs}; ${table.spec.section}.units.time changes that`,
      );
  };

  if (
    isSpreadsheetDate(typical) &&
    (unit ? unitSize === 86400 : await holdsSpreadsheetDates(table, column, mark))
  ) {
    said('spreadsheet dates, in days', !unit);
    return { index, isCalendar: true, read: (row) => fromLocal(spreadsheetSeconds(count(row))) };
  }
  const isEpoch = typical >= LEAST_EPOCH && epochSeconds(typical) > 0;
  if (isEpoch && (!unit || epochSeconds(typical) === scaled(typical, unitSize))) {
    said(
      `${EPOCH_UNITS[Math.round(Math.log10(typical / epochSeconds(typical)) / 3)]} since 1970`,
      !unit,
    );
    return { index, isCalendar: true, read: (row) => epochSeconds(count(row)) };
  }

  said(`offsets in ${unit ?? 's'}`, false);
  const amounts = new Amounts(table, 'time', column, mark, unit);
  return {
    index,
    isCalendar: false,
    read(row) {
      const seconds = amounts.read(row);
      // Unlike an amount, an offset may be negative.
      return seconds >= 0 ? seconds : parseQuantity(DURATION, row.text(index), unitSize, mark);
    },
  };
}
