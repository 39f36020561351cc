import { median } from '../../tables/amounts';
import type { Contender } from '../../tables/columns';
import { spacedWords } from '../../tables/headers';
import { hasDate, isDayOnly, isTimeOfDay, secondsOfDay } from '../../times/looks';
import type { TraceMatching, TraceRole } from './roles';
import { mostly, valuesOf } from './values';

const DATE_WORD = /date|day|datum|fecha|\b(dt|on|tag|dag|jour|dia|data|giorno)\b|日|дата|날짜/;
const TIME_WORD =
  /time|hour|clock|uhr|zeit|heure|hora|tijd|start|begin|when|\b(at|ora|tid|tod|utc|gmt|local|hh mm)\b|時|时|время|시간/;
/** Of another moment than the viewer's request, or of a span of time. */
const OTHER_MOMENT =
  /releas|publish|birth|expir|premier|upload|modif|updat|signup|regist|finish|duration|length|elapsed|taken|spent|buffer|paus|\b(end|ended|stop|stopped|air|aired|added|last|until|run|total)\b/;
/** A server's time taken, under a name that a request's time has too. */
const TIME_TAKEN = /^(request ?time|req ?time|elapsed|seconds|secs)$/;
/** Nobody watches, and few videos last, so long. */
const LEAST_CLOCK_SECONDS = 5 * 3600;

function isStamp(text: string): boolean {
  return hasDate(text) && /\d:\d\d/.test(text);
}

/** The free columns with such a word in their header and such values. Those named like `partner` go first. */
function suitable(
  matching: TraceMatching,
  word: RegExp,
  passes: (text: string) => boolean,
  partner?: Contender,
): Contender[] {
  const all = matching.free().filter((column) => {
    const words = spacedWords(column.header);
    return word.test(words) && !OTHER_MOMENT.test(words) && mostly(column, passes);
  });
  const stem = ({ header }: Contender): string =>
    spacedWords(header).replace(/date|day|time|hour| /g, '');
  const alike = all.filter((column) => partner && stem(column) === stem(partner));
  return alike.length > 0 ? alike : all;
}

/** "Play Time" beside "Play Date" may be a time of day, though its name is that of the time watched. */
function clockInDisguise(matching: TraceMatching): Contender[] {
  const column = matching.isSettled('watched') ? undefined : matching.holder('watched');
  if (!column || !mostly(column, isTimeOfDay)) return [];
  const values = valuesOf(column);
  const isClock =
    values.some((text) => /[ap]m/i.test(text)) ||
    median(values.map(secondsOfDay).filter(Number.isFinite)) >= LEAST_CLOCK_SECONDS;
  return isClock ? [column] : [];
}

function isBareTrace(matching: TraceMatching): boolean {
  const filled = Object.entries(matching.columns).filter(([, column]) => column);
  return matching.free().length === 0 && filled.every(([role]) => /^(video|size|url)$/.test(role));
}

/** Pairs a date with its time of day, whatever their names. A bare list of ids needs neither. */
export function chooseTimes(matching: TraceMatching): void {
  const choose = (role: TraceRole, columns: Contender[]): void => {
    if (columns.length > 0 && !matching.isSettled(role)) matching.choose(role, columns);
  };
  const stamps = (): Contender[] =>
    suitable(matching, new RegExp(`${DATE_WORD.source}|${TIME_WORD.source}`), isStamp).filter(
      (one) => !mostly(one, isDayOnly),
    );
  const clocks = (date?: Contender): Contender[] =>
    suitable(matching, TIME_WORD, isTimeOfDay, date);

  const hours = (date: Contender): Contender[] =>
    suitable(matching, /^hour$/, (text) => /^([01]?\d|2[0-3])$/.test(text), date);

  let time = matching.holder('time');
  if (time && !matching.isSettled('time')) {
    const isTimeTaken =
      TIME_TAKEN.test(spacedWords(time.header)) && mostly(time, (text) => Number(text) < 1e8);
    const date = matching.holder('date');
    if (isTimeTaken)
      choose('time', date && mostly(date, isStamp) && !mostly(date, isDayOnly) ? [date] : stamps());
    else if (!date && mostly(time, isDayOnly) && clocks(time).length > 0) choose('date', [time]);
  }

  if (!matching.holder('time') && !matching.holder('date')) choose('time', stamps());
  time = matching.holder('time');
  if (!matching.holder('date') && (!time || mostly(time, isTimeOfDay)))
    choose('date', suitable(matching, DATE_WORD, hasDate, time));

  const date = matching.holder('date');
  if (date && !time && (mostly(date, isDayOnly) || mostly(date, (text) => /^\d{5}$/.test(text)))) {
    const ways = [clocks(date), stamps(), clockInDisguise(matching), hours(date)];
    choose('time', ways.find(({ length }) => length > 0) ?? []);
  }
  if (!time && !date && (matching.isSettled('time') || isBareTrace(matching)))
    matching.waived.add('time');
}
