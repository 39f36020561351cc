import { Byte, type Row, type Splitter, UNFINISHED } from './row';

/** Where the quote that opens at `open` closes, or UNFINISHED. */
function closingQuote(bytes: Buffer, open: number, limit: number): number {
  for (let at = open + 1; at < limit; at++) {
    if (bytes[at] === Byte.Quote && bytes[++at] !== Byte.Quote) return at - 1;
  }
  return UNFINISHED;
}

function setBareCell(row: Row, column: number, start: number, end: number): void {
  while (end > start && row.bytes[end - 1] <= Byte.Space) end--;
  row.setCell(column, start, end);
}

function setQuotedCell(row: Row, column: number, open: number, close: number): void {
  row.setCell(column, open + 1, close, 1);
  for (let at = open; at < close; at++) if (row.bytes[at] === Byte.LineFeed) row.breaks++;
}

/** RFC 4180, with any delimiter. Spaces around a cell are dropped, and a stray quote is text. */
export class DelimitedSplitter implements Splitter {
  /** With `width`, a line that has so many cells is a row, whatever quotes it has. */
  constructor(
    private readonly delimiter: number,
    private readonly width?: number,
  ) {}

  split(row: Row, bytes: Buffer, from: number, limit: number): number {
    const { delimiter } = this;
    row.bytes = bytes;
    row.breaks = 0;
    for (let at = from, column = 0; ; at++, column++) {
      let byte = bytes[at];
      while (byte === Byte.Space) byte = bytes[++at];
      const after = byte === Byte.Quote ? this.takeQuoted(row, column, from, at, limit) : at;
      if (after === UNFINISHED) return UNFINISHED;
      if (after > at) {
        byte = bytes[(at = after)];
      } else {
        while (byte !== delimiter && byte !== Byte.LineFeed) byte = bytes[++at];
        setBareCell(row, column, after, at);
      }
      if (byte === Byte.LineFeed) {
        row.count = column + 1;
        return at + 1;
      }
    }
  }

  /** Returns where the cell ends, or `open` if the quotes do not enclose all of it. */
  private takeQuoted(row: Row, column: number, from: number, open: number, limit: number): number {
    const { bytes } = row;
    if (this.width && this.leavesCell(bytes, open) && this.isWholeRow(bytes, from)) {
      // In the last cell it may still open a text of several lines; the next line tells.
      const next = bytes.indexOf(Byte.LineFeed, open) + 1;
      if (column < this.width - 1 && row.breaks === 0) return open;
      if (next >= limit) return row.isAtEnd ? open : UNFINISHED;
      if (this.isWholeRow(bytes, next)) return open;
    }
    const close = closingQuote(bytes, open, limit);
    if (close === UNFINISHED) return UNFINISHED;
    let after = close + 1;
    while (bytes[after] === Byte.Space || bytes[after] === Byte.Return) after++;
    if (bytes[after] !== this.delimiter && bytes[after] !== Byte.LineFeed) return open;
    setQuotedCell(row, column, open, close);
    return after;
  }

  /** Whether a delimiter or the line's end comes before the quote is closed. */
  private leavesCell(bytes: Buffer, open: number): boolean {
    let isOpen = true;
    for (let at = open + 1; bytes[at] !== this.delimiter && bytes[at] !== Byte.LineFeed; at++)
      if (bytes[at] === Byte.Quote) isOpen = !isOpen;
    return isOpen;
  }

  private isWholeRow(bytes: Buffer, from: number): boolean {
    let cells = 1;
    for (let at = from; bytes[at] !== Byte.LineFeed; at++)
      if (bytes[at] === this.delimiter) cells++;
    return cells === this.width;
  }
}

function isColons(bytes: Buffer, at: number): boolean {
  return bytes[at] === Byte.Colon && bytes[at + 1] === Byte.Colon;
}

/** Cells parted by "::", as in the MovieLens data sets, which quote nothing. */
export class ColonsSplitter implements Splitter {
  split(row: Row, bytes: Buffer, from: number): number {
    row.bytes = bytes;
    row.breaks = 0;
    for (let at = from, column = 0; ; at += 2, column++) {
      const start = at;
      while (bytes[at] !== Byte.LineFeed && !isColons(bytes, at)) at++;
      setBareCell(row, column, start, at);
      if (bytes[at] === Byte.LineFeed) {
        row.count = column + 1;
        return at + 1;
      }
    }
  }
}

function isGap(byte: number): boolean {
  return byte === Byte.Space || byte === Byte.Tab || byte === Byte.Return;
}

const TIME_OF_DAY_FOLLOWS =
  /^\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4} \d\d?:\d\d\S*( [ap]m\b)?( (utc|gmt|[+-]\d\d:?\d\d)\b)?/i;

/**
 * Cells parted by blanks. With `aligned` one space stays inside its cell; with `dated` it does so
 * between a date and its time.
 */
export class SpacedSplitter implements Splitter {
  constructor(private readonly kind: 'single' | 'dated' | 'aligned') {}

  split(row: Row, bytes: Buffer, from: number, limit: number): number {
    row.bytes = bytes;
    row.breaks = 0;
    for (let at = from, column = 0; ; column++) {
      while (isGap(bytes[at])) at++;
      if (bytes[at] === Byte.LineFeed && column > 0) {
        row.count = column;
        return at + 1;
      }
      const close = bytes[at] === Byte.Quote ? closingQuote(bytes, at, limit) : at;
      if (close === UNFINISHED) return UNFINISHED;
      if (close > at && bytes[close + 1] <= Byte.Space) {
        setQuotedCell(row, column, at, close);
        at = close + 1;
      } else {
        row.setCell(column, at, this.cellEnd(bytes, at, limit));
        at = row.ends[column];
      }
    }
  }

  private cellEnd(bytes: Buffer, at: number, limit: number): number {
    if (this.kind === 'dated') {
      at +=
        TIME_OF_DAY_FOLLOWS.exec(bytes.toString('latin1', at, Math.min(limit, at + 48)))?.[0]
          .length ?? 0;
    }
    for (; bytes[at] !== Byte.LineFeed; at++) {
      const isInside =
        this.kind === 'aligned' && bytes[at] === Byte.Space && bytes[at + 1] > Byte.Space;
      if (isGap(bytes[at]) && !isInside) break;
    }
    return at;
  }
}
