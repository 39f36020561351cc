import { Byte, type Row } from '../tables/row';
import { civilSeconds } from './dates';

/** A written time, taken apart. */
export interface Stamp {
  /** What is left when the time of day is taken out. */
  date: string;
  /** Seconds since midnight, where it has a time of day. */
  clock?: number;
  /** Seconds east of UTC, where it names a zone. */
  offset?: number;
}

// Only names that mean one thing; CST, IST and BST do not.
const ZONE_HOURS: Record<string, number> = {
  z: 0,
  utc: 0,
  gmt: 0,
  cet: 1,
  cest: 2,
  eet: 2,
  eest: 3,
  msk: 3,
  jst: 9,
  kst: 9,
  est: -5,
  edt: -4,
  mst: -7,
  mdt: -6,
  pst: -8,
  pdt: -7,
};

const TIME_OF_DAY = new RegExp(
  String.raw`(?:^|[\sT_]|(?<=\d{4}):)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\b\.?)?` +
    String.raw`\s*(?:(${Object.keys(ZONE_HOURS).join('|')})\b)?\s*(?:([+-])(\d\d?):?(\d\d)?)?(?: UTC| ?\(.*\)|\[.*\])?`,
  'i',
);
const COMPACT = /^((?:19|20)\d{6})[T_ -]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(?=$|Z|[+-])/;
const LONGEST_STAMP = 100;

export function splitStamp(written: string): Stamp {
  if (written.length > LONGEST_STAMP) return { date: '' };
  const text = written
    .normalize('NFKC')
    .replace(/^\[(.*)\]$/, '$1')
    .replace(
      COMPACT,
      (_, date, hours, minutes, seconds = '00') => `${date} ${hours}:${minutes}:${seconds}`,
    );
  const match = TIME_OF_DAY.exec(text);
  if (!match) return { date: text };
  const [
    whole,
    hourText,
    minutes,
    secondText = '0',
    half,
    zone,
    sign,
    zoneHours,
    zoneMinutes = '0',
  ] = match;
  const seconds = Number(secondText.replace(',', '.'));
  const hours = half ? (Number(hourText) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hourText);
  const exists = Number(hourText) <= (half ? 12 : 24) && Number(minutes) < 60 && seconds < 61;
  const signed = sign
    ? Number(`${sign}1`) * (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60)
    : undefined;
  return {
    date: `${text.slice(0, match.index)} ${text.slice(match.index + whole.length)}`
      .replace(/\bat\b/, '')
      .trim(),
    clock: exists ? hours * 3600 + Number(minutes) * 60 + seconds : NaN,
    offset: signed ?? (zone ? ZONE_HOURS[zone.toLowerCase()] * 3600 : undefined),
  };
}

function twoDigits(bytes: Buffer, at: number): number {
  const tens = bytes[at] - Byte.Zero;
  const ones = bytes[at + 1] - Byte.Zero;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : -10_000;
}

/** Reads the usual ISO 8601 times straight from their bytes. */
export class IsoReader {
  private lastDate = -1;
  private lastMidnight = NaN;

  /** `fromLocal` turns a time with no zone into UTC. */
  constructor(private readonly fromLocal: (seconds: number) => number) {}

  /** Seconds since 1970, or NaN for any other form. */
  read({ bytes, starts, ends }: Row, column: number): number {
    const start = starts[column];
    const end = ends[column];
    if (end - start < 19 || bytes[start + 4] !== Byte.Dash || bytes[start + 7] !== Byte.Dash)
      return NaN;
    if (bytes[start + 10] !== Byte.T && bytes[start + 10] !== Byte.Space) return NaN;
    if (bytes[start + 13] !== Byte.Colon || bytes[start + 16] !== Byte.Colon) return NaN;
    const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
    const month = twoDigits(bytes, start + 5);
    const day = twoDigits(bytes, start + 8);
    const hours = twoDigits(bytes, start + 11);
    const minutes = twoDigits(bytes, start + 14);
    const seconds = twoDigits(bytes, start + 17);
    if (
      (year | month | day | hours | minutes | seconds) < 0 ||
      hours > 23 ||
      minutes > 59 ||
      seconds > 59
    )
      return NaN;
    const date = (year * 100 + month) * 100 + day;
    if (date !== this.lastDate)
      [this.lastDate, this.lastMidnight] = [date, civilSeconds(year, month, day)];

    let at = start + 19;
    let fraction = 0;
    let scale = 1;
    if (at < end && bytes[at] === Byte.Point) {
      for (
        at++;
        at < end && bytes[at] >= Byte.Zero && bytes[at] <= Byte.Zero + 9;
        at++, scale *= 10
      ) {
        fraction = fraction * 10 + bytes[at] - Byte.Zero;
      }
    }
    const local = this.lastMidnight + (hours * 3600 + minutes * 60 + seconds + fraction / scale);
    if (at === end) return this.fromLocal(local);
    if (at + 1 === end) return bytes[at] === Byte.Z ? local : NaN;
    if (at + 6 !== end || bytes[at + 3] !== Byte.Colon) return NaN;
    const offset = twoDigits(bytes, at + 1) * 3600 + twoDigits(bytes, at + 4) * 60;
    if (offset < 0) return NaN;
    return bytes[at] === Byte.Plus
      ? local - offset
      : bytes[at] === Byte.Dash
        ? local + offset
        : NaN;
  }
}
