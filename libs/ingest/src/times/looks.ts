import { needsOrder, parseDate } from './dates';
import { splitStamp } from './stamps';

/** Whether a text names a day, with or without a time. */
export function hasDate(text: string): boolean {
  const { date } = splitStamp(text);
  return needsOrder(date) || !Number.isNaN(parseDate(date));
}

/** Whether a text names a day and no time in it; an export may add midnight. */
export function isDayOnly(text: string): boolean {
  return hasDate(text) && !splitStamp(text).clock;
}

/** Seconds since midnight, for a time with no date; NaN for any other text. */
export function secondsOfDay(text: string): number {
  const { date, clock = NaN } = splitStamp(text);
  return date === '' ? clock : NaN;
}

export function isTimeOfDay(text: string): boolean {
  return secondsOfDay(text) >= 0;
}
