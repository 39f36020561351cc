import type { KnownFormat } from './known-format';
import { Byte, Row, type Splitter, type TextLine } from './row';

/** Columns that have no name in the log: `extra1`, `extra2`, … and `front`. */
export const UNNAMED = /^(front|extra\d+)$/;

/** The columns of the common log format keep these places, whatever else a line has. */
const FIRST_COLUMNS = ['client', 'time', 'method', 'url', 'status', 'agent'];
const GROUP_NAME = /\(\?<(\w+)>/g;
/** Servers refuse requests of far less. A longer line would be slow to match. */
export const LONGEST_ENTRY = 2 ** 15;
const MOST_EXTRAS = 32;
const LONGEST_KEY = 40;

function isKeyByte(byte: number): boolean {
  const lower = byte | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || byte === Byte.Dash || byte === 0x5f;
}

/** Cuts the lines of a log that has no header, by its format's regular expression. */
export class EntrySplitter implements Splitter {
  readonly header: string[];
  private readonly entry: RegExp;
  /** The column of each group, in the order of the line; below 0 for `extras`. */
  private readonly places: number[];
  private readonly firstExtra: number;
  private readonly isPiped: boolean;
  /** The keys of `key=value` extras. Set only while the first lines are looked at. */
  private keys?: string[];

  constructor({ entry, extrasBy }: KnownFormat, head: Buffer, lines: TextLine[]) {
    const { source } = entry as RegExp;
    const groups = [...source.matchAll(GROUP_NAME)].map(([, name]) => name);
    // A match with named groups takes longer to make.
    this.entry = new RegExp(source.replace(GROUP_NAME, '('));
    this.header = [...new Set([...FIRST_COLUMNS, ...groups])].filter(
      (name) => name !== 'extras' && groups.includes(name),
    );
    this.places = groups.map((name) => this.header.indexOf(name));
    this.firstExtra = this.header.length;
    this.isPiped = extrasBy === '|';

    const keys: string[] = (this.keys = []);
    const row = new Row();
    for (const { offset } of lines) this.split(row, head, offset);
    this.keys = undefined;
    keys.forEach((key, i) =>
      this.header.push(key === '' || this.header.includes(key) ? `extra${i + 1}` : key),
    );
  }

  split(row: Row, bytes: Buffer, from: number): number {
    const next = bytes.indexOf(Byte.LineFeed, from) + 1;
    const end = next - (next - 1 > from && bytes[next - 2] === Byte.Return ? 2 : 1);
    const { places, header } = this;
    row.bytes = bytes;
    row.count = header.length;
    for (let column = 0; column < header.length; column++) row.setCell(column, from, from);
    // In Latin-1 a character's index is its byte's.
    const line = bytes.toString('latin1', from, end);
    const match = line.length <= LONGEST_ENTRY && this.entry.exec(line);
    if (!match) {
      if (line.trim() !== '') row.count = 0;
      return next;
    }
    // Any place that has a group's text will do, and finding one is far quicker than the d flag.
    for (let group = 0, at = 0; group < places.length; group++) {
      const text = match[group + 1] ?? '';
      const start = line.indexOf(text, at);
      at = start + text.length;
      if (places[group] < 0) this.takeExtras(row, from + start, from + at);
      else row.setCell(places[group], from + start, from + at);
    }
    return next;
  }

  private takeExtras(row: Row, from: number, limit: number): void {
    const { bytes } = row;
    const most = this.keys ? MOST_EXTRAS : this.header.length - this.firstExtra;
    for (let at = from, extra = 0; at < limit && extra < most; at++, extra++) {
      let [start, key] = [at, at];
      let end: number;
      if (this.isPiped) {
        while (at < limit && bytes[at] !== Byte.Pipe) at++;
        end = at;
      } else {
        while (at < limit && bytes[at] <= Byte.Space) at++;
        for (key = start = at; at < limit && isKeyByte(bytes[at]);) at++;
        if (bytes[at] === Byte.Equals && at - key < LONGEST_KEY) start = at + 1;
        const isQuoted = start < limit && bytes[start] === Byte.Quote;
        at = end = isQuoted ? quotedEnd(bytes, ++start, limit) : bareEnd(bytes, start, limit);
      }
      row.setCell(this.firstExtra + extra, start, end);
      if (this.keys) this.keys[extra] ||= bytes.toString('latin1', key, start).replace(/[="]/g, '');
    }
  }
}

function quotedEnd(bytes: Buffer, at: number, limit: number): number {
  while (at < limit && bytes[at] !== Byte.Quote) at += bytes[at] === Byte.Backslash ? 2 : 1;
  return Math.min(at, limit);
}

/** A space after a comma is inside a list of addresses. */
function bareEnd(bytes: Buffer, at: number, limit: number): number {
  while (at < limit && (bytes[at] > Byte.Space || bytes[at - 1] === Byte.Comma)) at++;
  return at;
}
