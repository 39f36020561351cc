import { LIMITS } from '@cellcast/units';
import { DelimitedSplitter, SpacedSplitter } from './delimited';
import { Byte, checkWidth, LACKING, Row, type Splitter, UNFINISHED } from './row';
import type { TableInput } from './source';

export const W3C_FIELDS = /^#Fields:/i;

function fieldsOf(directive: string): string[] {
  return directive.replace(W3C_FIELDS, '').trim().split(/\s+/);
}

/** Every field that any #Fields line of the file names, in order of first use. */
export async function allFields({ file, chunks }: TableInput): Promise<string[]> {
  const fields = new Map<string, string>();
  const take = (lines: string): void => {
    for (const [, directive] of lines.matchAll(/\n(#Fields:[^\n]*)/gi))
      for (const field of fieldsOf(Buffer.from(directive, 'latin1').toString()))
        if (!fields.has(field.toLowerCase())) fields.set(field.toLowerCase(), field);
    checkWidth(file, fields.size);
  };
  // The line that a chunk ends in, from the line feed before it.
  let unfinished = '\n';
  for await (const chunk of chunks()) {
    const text = unfinished + chunk.toString('latin1');
    const last = text.lastIndexOf('\n');
    take(text.slice(0, last));
    unfinished = text.slice(last, last + LIMITS.rowBytes);
  }
  take(unfinished);
  return [...fields.values()];
}

/** The W3C extended format, in which each #Fields line gives the columns of the rows below it. */
export class W3cSplitter implements Splitter {
  private readonly own = new Row();
  private readonly keys: string[];
  private cells: Splitter = new SpacedSplitter('single');
  /** For each column of the header, its place in the present rows. */
  private places: number[] = [];
  private width = 0;

  constructor(
    header: readonly string[],
    private readonly isTabbed: boolean,
  ) {
    this.keys = header.map((field) => field.toLowerCase());
  }

  split(row: Row, bytes: Buffer, from: number, limit: number): number {
    const { own, places } = this;
    row.bytes = bytes;
    if (bytes[from] === Byte.Hash) return this.takeDirective(row, bytes, from);
    own.isAtEnd = row.isAtEnd;
    const next = this.cells.split(own, bytes, from, limit);
    if (next === UNFINISHED) return UNFINISHED;
    row.breaks = own.breaks;
    const fits =
      own.count >= this.width ? own.isEmptyFrom(this.width) : this.isTabbed || own.isEmptyFrom(0);
    row.count = fits ? places.length : 0;
    for (let column = 0; column < row.count; column++) {
      const place = places[column];
      if (place < 0) row.setCell(column, LACKING, LACKING);
      else if (place >= own.count) row.setCell(column, from, from);
      else row.setCell(column, own.starts[place], own.ends[place], own.doubled[place]);
    }
    return next;
  }

  /** Leaves a blank row. */
  private takeDirective(row: Row, bytes: Buffer, from: number): number {
    const end = bytes.indexOf(Byte.LineFeed, from);
    const text = bytes.toString('utf8', from, end);
    if (W3C_FIELDS.test(text)) {
      const fields = fieldsOf(text.toLowerCase());
      this.places = this.keys.map((key) => fields.indexOf(key));
      this.width = fields.length;
      if (this.isTabbed) this.cells = new DelimitedSplitter(Byte.Tab, this.width);
    }
    [row.count, row.breaks, row.starts[0], row.ends[0]] = [1, 0, from, from];
    return end + 1;
  }
}
