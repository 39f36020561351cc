import { isUtf8 } from 'node:buffer';
import { InputError } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { decodeCodePage } from '../files/encoding';

/** A const enum, so that the compiler puts the numbers themselves in the inner loops. */
export const enum Byte {
  Tab = 0x09,
  LineFeed = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Quote = 0x22,
  Hash = 0x23,
  Plus = 0x2b,
  Comma = 0x2c,
  Dash = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
  Slash = 0x2f,
  Colon = 0x3a,
  Semicolon = 0x3b,
  Equals = 0x3d,
  T = 0x54,
  Z = 0x5a,
  Backslash = 0x5c,
  Pipe = 0x7c,
}

/** Where a cell starts and ends if its part of the file has no such column. */
export const LACKING = -1;

/** The row in hand. Its cells are ranges of bytes, so that reading one need make no string. */
export class Row {
  bytes: Buffer = Buffer.alloc(0);
  readonly starts = new Int32Array(LIMITS.columns);
  readonly ends = new Int32Array(LIMITS.columns);
  /** 1 for a cell in which a quote is written twice. */
  readonly doubled = new Uint8Array(LIMITS.columns);
  /** How many cells it has; 0 for a line that is not of the file's format. */
  count = 0;
  line = 0;
  /** Line breaks inside its cells. */
  breaks = 0;
  /** Whether the bytes at hand are the file's last. */
  isAtEnd = false;
  /** The last text that was not UTF-8. */
  codePageText?: string;

  setCell(column: number, start: number, end: number, doubled = 0): void {
    this.starts[column] = start;
    this.ends[column] = end;
    this.doubled[column] = doubled;
  }

  isEmpty(column: number): boolean {
    return this.starts[column] === this.ends[column];
  }

  lacks(column: number): boolean {
    return this.starts[column] === LACKING;
  }

  text(column: number): string {
    const start = this.starts[column];
    const end = this.ends[column];
    let text = this.bytes.toString('utf8', start, end);
    if (/[^ -~]/.test(text)) {
      const bytes = this.bytes.subarray(start, end);
      if (!isUtf8(bytes)) text = this.codePageText = decodeCodePage(bytes);
      text = text.normalize('NFC').replace(/^[\u200b\u200e\u200f]|[\u200b\u200e\u200f]$/g, '');
    }
    if (this.doubled[column]) text = text.replaceAll('""', '"');
    // ="007" is how an export makes a spreadsheet keep the zeros.
    return (text.startsWith('="') && text.endsWith('"') ? text.slice(2, -1) : text).trim();
  }

  texts(count = this.count): string[] {
    return Array.from({ length: count }, (_, column) => this.text(column));
  }

  /** Whether every cell from `column` on is empty. */
  isEmptyFrom(column: number): boolean {
    while (column < this.count && this.isEmpty(column)) column++;
    return column >= this.count;
  }
}

export function checkWidth(file: string, columns: number): void {
  if (columns <= LIMITS.columns) return;
  throw new InputError(`${file} has more than the limit of ${LIMITS.columns} columns; remove some`);
}

/** A quoted cell runs past the bytes at hand. */
export const UNFINISHED = -1;

/** A line at the start of a file. */
export interface TextLine {
  text: string;
  offset: number;
  line: number;
}

export interface Splitter {
  /**
   * Puts the record that starts at `from` into `row`, and returns where the next starts, or
   * UNFINISHED. The byte before `limit` is a line feed.
   */
  split(row: Row, bytes: Buffer, from: number, limit: number): number;
}
