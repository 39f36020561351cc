import { quoted } from '@cellcast/kit';
import { DURATION, parseNumber } from '@cellcast/units';
import type { Column } from '../tables/columns';
import type { Clock, TimedTable, TimeFormat } from './clock';
import { countedClock } from './counted-clock';
import { hasDate } from './looks';
import { splitStamp } from './stamps';
import { calendarClock, timeOfDayClock } from './written-clock';
import { zoneConverter } from './zones';

type Kind = 'dated' | 'timeOfDay' | 'counted';

function kindOf(text: string, header: string): Kind | undefined {
  const { date, clock } = splitStamp(text);
  // 20260304 is as good an offset as a date, so there the header decides.
  if (hasDate(text) && (!/^\d{8}$/.test(text) || /date|day/i.test(header))) return 'dated';
  if (/^\d+(\.\d+)?:\d\d/.test(text) || (clock !== undefined && date === '')) return 'timeOfDay';
  return /^[+-]?[.,]?\d|^P/i.test(text) ? 'counted' : undefined;
}

function commonestKind(texts: string[], header: string): Kind {
  const kinds = texts.map((text) => kindOf(text, header));
  const count = (kind: Kind): number => kinds.filter((one) => one === kind).length;
  return (['counted', 'dated', 'timeOfDay'] as const).reduce((a, b) =>
    count(b) > count(a) ? b : a,
  );
}

/** The largest number that can be a time of day: 24:00:00 with no colons. */
const LAST_OF_DAY = 240_000;

/** Numbers that start over with each date may be seconds or hhmmss, but are no offsets. */
async function refuseDailyCounts<R extends string>(
  table: TimedTable<R>,
  date: Column,
  time: Column,
): Promise<void> {
  let last = { day: '', count: NaN };
  await table.survey((row) => {
    const next = { day: row.text(date.index), count: parseNumber(row.text(time.index)) };
    if (next.day !== last.day && next.count < last.count) {
      throw table.inputError(
        `${quoted(time.header)} steps back where ${quoted(date.header)} changes; write times of day as 13:05:09, or for offsets set ${table.spec.section}.columns.date=false`,
        row,
      );
    }
    last = next;
    return next.count > LAST_OF_DAY;
  });
}

/** For a log with no times: its rows come one second apart. */
function rowClock(): Clock {
  let rows = 0;
  return { index: 0, isCalendar: false, read: () => rows++ };
}

/** Tells from a log's first rows how its times are written. */
export async function openClock<R extends string>(
  table: TimedTable<R>,
  { dateOrder, timezone }: TimeFormat = {},
): Promise<Clock> {
  if (!table.has('time') && !table.has('date')) return rowClock();
  const role = table.has('time') ? 'time' : 'date';
  const column = table.use(role) as Column;
  const sample = table.sampleOf(column);
  const kind = commonestKind(sample, column.header);
  const fromLocal = await zoneConverter(timezone);

  const isShareOfDay =
    kind === 'counted' && !column.unit && sample.every((text) => !(parseNumber(text) >= 1));
  const beside = role === 'time' ? table.peek('date') : undefined;
  const hasSpreadsheetDays = beside && table.sampleOf(beside).every((text) => /^\d{5}$/.test(text));
  const isHour =
    column.unit !== undefined &&
    DURATION.unitSize(column.unit) === 3600 &&
    sample.every((text) => /^([01]?\d|2[0-3])$/.test(text));
  const dateColumn =
    beside && (kind === 'timeOfDay' || isHour || (isShareOfDay && hasSpreadsheetDays))
      ? table.use('date', 'dates')
      : undefined;
  if (beside && !dateColumn && kind === 'counted') await refuseDailyCounts(table, beside, column);
  if (!dateColumn && kind === 'counted') return countedClock(table, role, column, fromLocal);
  if (!dateColumn && kind === 'timeOfDay') {
    table.use(role, 'times with no date');
    return timeOfDayClock(table, column);
  }

  table.use(role, dateColumn ? 'times of day' : 'dates and times');
  const zone = table.peek('zone');
  const isZone = (text: string): boolean => splitStamp(`00:00 ${text}`).offset !== undefined;
  const zones =
    dateColumn && !timezone && zone && table.sampleOf(zone).every(isZone)
      ? table.use('zone')
      : undefined;
  const zoneless =
    !timezone && !zones && sample.find((text) => splitStamp(text).offset === undefined);
  if (zoneless) {
    table.note(
      `times such as ${quoted(zoneless)} name no zone, and are read as UTC; ${table.spec.section}.format.timezone changes that`,
    );
  }
  return dateColumn
    ? calendarClock(table, dateColumn, column, dateOrder, fromLocal, zones)
    : calendarClock(table, column, undefined, dateOrder, fromLocal);
}
