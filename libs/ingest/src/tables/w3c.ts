import { InputError } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { DelimitedSplitter, SpacedSplitter } from './delimited';
import { Byte, LACKING, Row, type Splitter, UNFINISHED } from './row';
import type { TableInput } from './source';

export const W3C_FIELDS = /^#Fields:/i;

function fieldsOf(directive: string): string[] {
  return directive.replace(W3C_FIELDS, '').trim().split(/\s+/);
}

/** Every field that any #Fields line of the file names, in order of first use. */
export async function allFields({ file, chunks }: TableInput): Promise<string[]> {
  const fields = new Map<string, string>();
  let directive: string | undefined;
  const finish = (): void => {
    if (directive && W3C_FIELDS.test(directive))
      for (const field of fieldsOf(directive))
        if (!fields.has(field.toLowerCase())) fields.set(field.toLowerCase(), field);
    if (fields.size > LIMITS.columns)
      throw new InputError(
        `${file} has more than the limit of ${LIMITS.columns} columns; remove some`,
      );
    directive = undefined;
  };
  let lastByte: number = Byte.LineFeed;
  for await (const chunk of chunks()) {
    for (let at = 0; at < chunk.length;) {
      if (directive === undefined) {
        if ((at = chunk.indexOf(Byte.Hash, at)) < 0) break;
        if ((at > 0 ? chunk[at - 1] : lastByte) === Byte.LineFeed) directive = '';
        else at++;
        continue;
      }
      const end = chunk.indexOf(Byte.LineFeed, at);
      if (directive.length < LIMITS.rowBytes)
        directive += chunk.toString('utf8', at, end < 0 ? chunk.length : end);
      if (end < 0) break;
      finish();
      at = end;
    }
    lastByte = chunk.at(-1) ?? lastByte;
  }
  finish();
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
      const isThere = place >= 0 && place < own.count;
      const none = place < 0 ? LACKING : from;
      row.starts[column] = isThere ? own.starts[place] : none;
      row.ends[column] = isThere ? own.ends[place] : none;
      row.doubled[column] = isThere ? own.doubled[place] : 0;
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
