export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const DAY_SECONDS = 86400;

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*/i;

/** Seconds from 1970 to the start of a day, or NaN if there is no such day or no log has it. */
export function civilSeconds(year: number, month: number, day: number): number {
  const isLeapDay = month === 2 && day === 29 && year % 4 === 0 && year !== 2100;
  const exists = day >= 1 && (day <= MONTH_DAYS[month - 1] || isLeapDay);
  return exists && year >= 1970 && year < 2200 ? Date.UTC(year, month - 1, day) / 1000 : NaN;
}

function fullYear(digits: string): number {
  if (digits.length !== 2) return Number(digits);
  return Number(digits) + (Number(digits) < 70 ? 2000 : 1900);
}

function dateParts(text: string): string[] {
  const plain = text.replace(WEEKDAY, '').replace(/(?<=\d)(st|nd|rd|th)\b/i, '');
  return /^\d{8}$/.test(plain)
    ? [plain.slice(0, 4), plain.slice(4, 6), plain.slice(6)]
    : plain.split(/[\s,./年月日년월일-]+/).filter((part) => part !== '');
}

/** Whether a date is all digits with no full year in front, like 03/04/2026. */
export function needsOrder(text: string): boolean {
  const parts = dateParts(text);
  return parts.length === 3 && parts[0].length <= 2 && parts.every((part) => /^\d+$/.test(part));
}

/** The start of the day that `text` names, or NaN. `order` decides only what the text leaves open. */
export function parseDate(text: string, order?: DateOrder): number {
  const parts = dateParts(text);
  if (parts.length !== 3) return NaN;
  const named = parts.findIndex((part) => MONTHS.includes(part.slice(0, 3).toLowerCase()));
  if (named >= 0) parts[named] = String(MONTHS.indexOf(parts[named].slice(0, 3).toLowerCase()) + 1);
  if (named === 2 || !parts.every((part) => /^\d{1,4}$/.test(part))) return NaN;
  const known = parts[0].length === 4 ? 'ymd' : named === 0 ? 'mdy' : named === 1 ? 'dmy' : order;
  if (!known) return NaN;
  const [year, month, day] = [...'ymd'].map((letter) => parts[known.indexOf(letter)]);
  return civilSeconds(fullYear(year), Number(month), Number(day));
}

/** Spreadsheets count days from 30 December 1899. */
const SPREADSHEET_DAYS_TO_1970 = 25569;

/** Whether a number, as a spreadsheet's date, falls from 2000 to 2049. */
export function isSpreadsheetDate(days: number): boolean {
  return days >= 36526 && days < 54789;
}

/** To the millisecond, which is all that a spreadsheet keeps. */
export function spreadsheetSeconds(days: number): number {
  return Math.round((days - SPREADSHEET_DAYS_TO_1970) * DAY_SECONDS * 1000) / 1000;
}
