import { Byte, type Row } from '../tables/row';
import { civilSeconds, parseDate } from './dates';

function isDigit(byte: number): boolean {
  return byte >= Byte.Zero && byte <= Byte.Zero + 9;
}

function twoDigits(bytes: Buffer, at: number): number {
  if (!isDigit(bytes[at]) || !isDigit(bytes[at + 1])) return -10_000;
  return (bytes[at] - Byte.Zero) * 10 + bytes[at + 1] - Byte.Zero;
}

/** Seconds east of UTC for a sign and hours at `at`, and minutes at `minutesAt`; NaN for anything else. */
function offsetAt(bytes: Buffer, at: number, minutesAt: number): number {
  const sign = bytes[at] === Byte.Plus ? 1 : bytes[at] === Byte.Dash ? -1 : NaN;
  const [hours, minutes] = [twoDigits(bytes, at + 1), twoDigits(bytes, minutesAt)];
  return (hours | minutes) < 0 ? NaN : sign * (hours * 3600 + minutes * 60);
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
    const year = twoDigits(bytes, start) * 100 + twoDigits(bytes, start + 2);
    const month = twoDigits(bytes, start + 5);
    const day = twoDigits(bytes, start + 8);
    const clock = clockAt(bytes, start + 11);
    if ((year | month | day | clock) < 0) return NaN;
    const date = (year * 100 + month) * 100 + day;
    if (date !== this.lastDate)
      [this.lastDate, this.lastMidnight] = [date, civilSeconds(year, month, day)];

    let at = start + 19;
    let fraction = 0;
    let scale = 1;
    if (at < end && bytes[at] === Byte.Point) {
      for (at++; at < end && isDigit(bytes[at]); at++, scale *= 10)
        fraction = fraction * 10 + bytes[at] - Byte.Zero;
    }
    const local = this.lastMidnight + (clock + fraction / scale);
    if (at === end) return this.fromLocal(local);
    if (at + 1 === end) return bytes[at] === Byte.Z ? local : NaN;
    if (at + 6 !== end || bytes[at + 3] !== Byte.Colon) return NaN;
    return local - offsetAt(bytes, at, at + 4);
  }
}

/** Seconds since midnight for hh:mm:ss at a place; below 0 for anything else. */
function clockAt(bytes: Buffer, at: number): number {
  const hours = twoDigits(bytes, at);
  const minutes = twoDigits(bytes, at + 3);
  const seconds = twoDigits(bytes, at + 6);
  const exists = (hours | minutes | seconds) >= 0 && hours < 24 && minutes < 60 && seconds < 60;
  const hasColons = bytes[at + 2] === Byte.Colon && bytes[at + 5] === Byte.Colon;
  return exists && hasColons ? hours * 3600 + minutes * 60 + seconds : -1;
}

/** A cell that is just hh:mm:ss, as seconds; NaN for any other. */
export function plainClock({ bytes, starts, ends }: Row, column: number): number {
  const clock = ends[column] - starts[column] === 8 ? clockAt(bytes, starts[column]) : -1;
  return clock < 0 ? NaN : clock;
}

/** Remembers what some bytes came to, since the next row often has the same. */
export class LastReading {
  private bytes = Buffer.alloc(0);
  private value = NaN;

  constructor(private readonly parse: (text: string) => number) {}

  read(bytes: Buffer, start: number, end: number): number {
    const last = this.bytes;
    let same = end - start === last.length ? 0 : -1;
    while (same >= 0 && same < last.length && last[same] === bytes[start + same]) same++;
    if (same === last.length) return this.value;
    this.bytes = Buffer.from(bytes.subarray(start, end));
    return (this.value = this.parse(this.bytes.toString()));
  }
}

/** Reads a web server's 14/Mar/2026:20:00:00 +0100, or HAProxy's with milliseconds, from its bytes. */
export class ServerTimeReader {
  private readonly midnight = new LastReading((date) => parseDate(date));

  constructor(private readonly fromLocal: (seconds: number) => number) {}

  /** Seconds since 1970, or NaN for any other form. */
  read({ bytes, starts, ends }: Row, column: number): number {
    const start = starts[column];
    const length = ends[column] - start;
    if (length < 24 || bytes[start + 6] !== Byte.Slash || bytes[start + 11] !== Byte.Colon)
      return NaN;
    const clock = clockAt(bytes, start + 12);
    if (clock < 0) return NaN;
    const local = this.midnight.read(bytes, start, start + 11) + clock;
    if (length === 24 && bytes[start + 20] === Byte.Point) {
      const [first, last] = [twoDigits(bytes, start + 21), twoDigits(bytes, start + 22)];
      return (first | last) < 0 ? NaN : this.fromLocal(local + (10 * first + (last % 10)) / 1000);
    }
    if (length !== 26 || bytes[start + 20] !== Byte.Space) return NaN;
    return local - offsetAt(bytes, start + 21, start + 24);
  }
}
