import { quoted } from '@cellcast/kit';
import { DURATION, parseNumber } from '@cellcast/units';
import { Amounts } from '../tables/amounts';
import type { Column } from '../tables/columns';
import type { Row } from '../tables/row';
import { IsoReader, LastReading, plainClock, ServerTimeReader } from './byte-times';
import type { Clock, TimedTable } from './clock';
import { epochSeconds } from './counted-clock';
import {
  type DateOrder,
  DAY_SECONDS,
  isSpreadsheetDate,
  needsOrder,
  parseDate,
  spreadsheetSeconds,
} from './dates';
import { secondsOfDay } from './looks';
import { splitStamp, type Stamp } from './stamps';

const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** The order that the file's dates prove. A log that proves none is refused. */
async function provenOrder<R extends string>(
  table: TimedTable<R>,
  column: Column,
): Promise<DateOrder | undefined> {
  const example = table
    .sampleOf(column)
    .map((text) => splitStamp(text).date)
    .find(needsOrder);
  if (!example) return undefined;
  let order: DateOrder | undefined;
  let last = '';
  await table.survey((row) => {
    const { date } = splitStamp(row.text(column.index));
    if (date === last || !needsOrder(date)) return false;
    const possible = (['dmy', 'mdy'] as const).filter((one) => !Number.isNaN(parseDate(date, one)));
    last = date;
    if (possible.length === 1) [order] = possible;
    return order !== undefined;
  });
  // Nobody writes the month first with points.
  if (example.includes('.')) order ??= 'dmy';
  const setting = `${table.spec.section}.format.dateOrder`;
  if (!order)
    throw table.inputError(
      `the date ${quoted(example)} may have its day or its month first; set ${setting} to dmy or mdy`,
    );
  table.note(
    `dates such as ${quoted(example)} are read ${ORDER_NAMES[order]}; ${setting} changes that`,
  );
  return order;
}

/** Dates with times of day, in one column or with the time in `timeColumn`. */
export async function calendarClock<R extends string>(
  table: TimedTable<R>,
  dateColumn: Column,
  timeColumn: Column | undefined,
  givenOrder: DateOrder | undefined,
  fromLocal: (seconds: number) => number,
  zoneColumn?: Column,
): Promise<Clock> {
  const order = givenOrder ?? (await provenOrder(table, dateColumn));
  const iso = new IsoReader(fromLocal);
  const midnights = new Map<string, number>();
  const midnightOf = (date: string): number => {
    const known = midnights.get(date);
    if (known !== undefined) return known;
    const midnight = isSpreadsheetDate(Number(date))
      ? spreadsheetSeconds(Number(date))
      : parseDate(date, order);
    if (!Number.isNaN(midnight)) midnights.set(date, midnight);
    return midnight;
  };
  const secondsOf = (date: string, { clock = 0, offset }: Stamp): number =>
    offset === undefined ? fromLocal(midnightOf(date) + clock) : midnightOf(date) + clock - offset;

  const alone = (text: string): number => {
    const stamp = splitStamp(text);
    return secondsOf(stamp.date, stamp) || epochSeconds(parseNumber(text));
  };
  const paired = (dateText: string, timeText: string): number => {
    const stamp = splitStamp(
      timeColumn?.unit && /^\d\d?$/.test(timeText) ? `${timeText}:00` : timeText,
    );
    if (stamp.clock !== undefined && stamp.date !== '') return NaN;
    // A spreadsheet keeps a time of day as a share of the day.
    const share = parseNumber(timeText, ',') < 1 ? parseNumber(timeText, ',') : NaN;
    stamp.clock ??= Math.round(share * DAY_SECONDS * 1000) / 1000;
    return secondsOf(splitStamp(dateText).date, stamp);
  };

  // The rows of a busy log often share their time.
  let [lastText, lastSeconds] = ['', NaN];
  const slowly = (row: Row): number => {
    const date = row.text(dateColumn.index);
    const zone = zoneColumn ? ` ${row.text(zoneColumn.index)}` : '';
    const time = timeColumn ? row.text(timeColumn.index) + zone : '';
    if (`${date} ${time}` !== lastText)
      [lastText, lastSeconds] = [`${date} ${time}`, timeColumn ? paired(date, time) : alone(date)];
    return lastSeconds;
  };
  const { index } = dateColumn;
  const server = new ServerTimeReader(fromLocal);
  const day = new LastReading((text) => midnightOf(splitStamp(text.trim()).date));
  const read = timeColumn
    ? (row: Row): number =>
        fromLocal(
          plainClock(row, timeColumn.index) +
            day.read(row.bytes, row.starts[index], row.ends[index]),
        ) || slowly(row)
    : (row: Row): number => iso.read(row, index) || server.read(row, index) || slowly(row);
  return { index, isCalendar: true, read: zoneColumn ? slowly : read };
}

/** Times such as 13:05:09 with no date. */
export async function timeOfDayClock<R extends string>(
  table: TimedTable<R>,
  column: Column,
): Promise<Clock> {
  const { index, unit } = column;
  const twoParts = table.sampleOf(column).find((text) => /^\d+:\d\d([.,]\d+)?$/.test(text));
  if (twoParts && !unit) {
    throw table.inputError(
      `the time ${quoted(twoParts)} may be hours and minutes, or minutes and seconds; set ${table.spec.section}.units.time to h or min`,
    );
  }
  const hours = unit && DURATION.unitSize(unit) === 3600 ? unit : undefined;
  const amounts = new Amounts(table, 'time', column, '.', hours);
  const secondsOf = (row: Row): number => {
    const text = row.text(index);
    if (!text.includes(':')) return NaN;
    const seconds = amounts.parse(text);
    return seconds >= 0 ? seconds : secondsOfDay(text);
  };

  let [previous, midnights, shuffles] = [NaN, 0, 0];
  /** Counts a step back as a midnight where it is of over half a day. */
  const step = (seconds: number): void => {
    if (previous - seconds > DAY_SECONDS / 2) midnights++;
    else if (previous - seconds > 60 || seconds - previous > DAY_SECONDS - 60) shuffles++;
    if (!Number.isNaN(seconds)) previous = seconds;
  };
  await table.survey((row) => void step(secondsOf(row)));
  const passesMidnight = midnights > 0 && shuffles === 0;
  if (midnights > 0) {
    table.note(
      passesMidnight
        ? 'its times have no date, so each step back is read as the next day'
        : 'its times have no date and are out of order, so all are read as one day; add a date column if they are not',
    );
  }
  [previous, midnights] = [NaN, 0];
  return {
    index,
    isCalendar: false,
    read(row) {
      const seconds = secondsOf(row);
      if (passesMidnight) step(seconds);
      return seconds + midnights * DAY_SECONDS;
    },
  };
}
