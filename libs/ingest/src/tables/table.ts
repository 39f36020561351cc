import { counted, InputError, listed, quoted, sumOf } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { ASSUMED_CODE_PAGE } from '../files/encoding';
import { type Column, listedHeaders, matchColumns, type Matching, type TableSpec } from './columns';
import { JsonLinesSplitter, listAsLines } from './json-lines';
import { detectLayout, type TableLayout } from './layout';
import { Byte, Row } from './row';
import { rowTooLong, scanRecords, type Visit } from './scan';
import { headOf, openSource, type TableInput } from './source';

/** How a table was read. */
export interface TableReading {
  file: string;
  format: TableLayout['format'];
  encoding: string;
  gzip: boolean;
  headerLine?: number;
  /** `place` counts from 1. */
  columns: { role: string; header: string; place: number; readAs?: string }[];
  ignoredColumns: string[];
  /** Rows below the header, apart from blank ones and comments. */
  rows: number;
  skippedRows: Record<string, number>;
}

const SAMPLE_ROWS = 1000;

/** A log or a catalogue, however it was saved. */
export class Table<R extends string> {
  /** What was guessed, as sentences for standard error. */
  private readonly notes: string[] = [];
  /** The first rows, from which units and spellings are told. */
  private readonly sample: string[][] = [];
  private readonly used = new Map<R, Column & { readAs?: string }>();
  private readonly skipped = new Map<string, { count: number; first: string }>();
  private readonly row = new Row();
  private readonly matching: Matching<R>;
  private rows = 0;
  /** The first row with a line break inside quotes. */
  private brokenLine?: number;

  static async open<R extends string>(path: string, spec: TableSpec<R>): Promise<Table<R>> {
    let source = await openSource(path, spec.format?.encoding);
    let head = await headOf(source.chunks, LIMITS.rowBytes);
    if (/^\s*\[\s*\{/.test(head.toString('latin1', 0, 256))) {
      source = await listAsLines(source);
      head = await headOf(source.chunks, LIMITS.rowBytes);
    }
    head =
      head.length < LIMITS.rowBytes
        ? Buffer.concat([head, Buffer.of(Byte.LineFeed)])
        : head.subarray(0, head.lastIndexOf(Byte.LineFeed, LIMITS.rowBytes) + 1);
    if (head.length === 0) throw rowTooLong(source.file, 1);
    const table = new Table(spec, source, detectLayout(head, spec, source.file));
    const { sample, layout } = table;
    await table.survey((row) => sample.push(row.texts(layout.header.length)) >= SAMPLE_ROWS);
    return table;
  }

  private constructor(
    readonly spec: TableSpec<R>,
    private readonly source: TableInput,
    readonly layout: TableLayout,
  ) {
    const { header, headerless, titleLines } = layout;
    if (titleLines) this.note(`left out ${counted(titleLines, 'line')} above the table`);
    let { columns } = spec;
    if (headerless && !columns && spec.headerless?.length === header.length) {
      columns = Object.fromEntries(
        spec.headerless.map((role, i) => [role, i + 1]),
      ) as TableSpec<R>['columns'];
      this.note(
        `has no header, so its columns are read as ${spec.headerless.join(', ')}; ${spec.section}.columns changes that`,
      );
    }
    this.matching = matchColumns({ ...spec, columns }, header, source.file);
    const [missing] = spec.needs.find((roles) => !roles.some((role) => this.has(role))) ?? [];
    if (missing === undefined) return;
    const setting = `--set ${spec.section}.columns.${missing}`;
    throw this.inputError(
      headerless
        ? `no header was found; add one, or give each column's place, as in ${setting}=1`
        : `no ${missing} column is among ${listedHeaders(header)}; name it with ${setting}=HEADER`,
    );
  }

  get file(): string {
    return this.source.file;
  }

  has(role: R): boolean {
    return this.matching.columns[role] !== undefined;
  }

  /** The column of a role, without reading it yet. */
  peek(role: R): Column | undefined {
    return this.matching.columns[role];
  }

  /** Declares that a role's column is read, and says how. */
  use(role: R, readAs?: string): Column | undefined {
    const doubt = this.matching.doubts[role];
    if (doubt) throw new InputError(doubt);
    const column = this.peek(role);
    if (column) this.used.set(role, { ...column, readAs });
    return column;
  }

  /** The texts that a column has in the first rows. */
  sampleOf({ index }: Column): string[] {
    return this.sample.map((cells) => cells[index]).filter((text) => text !== '');
  }

  note(sentence: string): void {
    this.notes.push(`${this.file}: ${sentence}`);
  }

  inputError(message: string, row?: Row): InputError {
    return new InputError(`${this.file}${row ? `, line ${row.line}` : ''}: ${message}`);
  }

  /** Looks through the rows for something, and counts nothing. */
  survey(visit: Visit): Promise<void> {
    return scanRecords(
      this.source,
      this.layout,
      this.row,
      (row) => !this.isFiller(row) && !this.shapeProblem(row) && visit(row),
    );
  }

  /** Reads every row. Call it once. */
  async read(visit: (row: Row) => void): Promise<void> {
    await scanRecords(this.source, this.layout, this.row, (row) => {
      if (this.isFiller(row)) return false;
      if (++this.rows > LIMITS.rows)
        throw this.inputError(
          `this is past the limit of ${counted(LIMITS.rows, 'row')}; split the file`,
          row,
        );
      if (row.breaks > 0) this.brokenLine ??= row.line;
      const inputError = this.shapeProblem(row);
      if (inputError) this.skip(row, inputError);
      else visit(row);
      return false;
    });
    this.refuseLateKeys();
  }

  /** Counts a row that cannot be used; `column` holds the cell to blame. */
  skip(row: Row, reason: string, column?: number): void {
    const { header } = this.layout;
    if (
      row.count > 0 &&
      row.text(0).replace(/^#+ */, '') === header[0] &&
      header[0] !== '' &&
      !this.layout.headerless
    ) {
      [reason, column] = ['repeats the header', undefined];
    } else if (row.count > 0 && this.isRule(row)) {
      this.rows--;
      return;
    }
    const tally = this.skipped.get(reason);
    if (tally) tally.count++;
    else
      this.skipped.set(reason, {
        count: 1,
        first: `line ${row.line}${column === undefined ? '' : `, ${quoted(row.text(column))}`}`,
      });
  }

  /** After `read`: how it went. Refuses a table that gave nothing. */
  finish(): { reading: TableReading; notes: string[] } {
    const { layout, source, spec } = this;
    const skips = [...this.skipped].sort(([a, x], [b, y]) => y.count - x.count || (a < b ? -1 : 1));
    if (this.rows === 0)
      throw this.inputError('it has a header but no rows; check that it is the file you meant');
    if (sumOf(skips, ([, { count }]) => count) === this.rows) {
      const [reason, { first }] = skips[0];
      throw this.inputError(
        `no row can be used: ${reason} (${first}); correct the file, or set ${spec.section}.columns or ${spec.section}.format`,
      );
    }
    if (this.brokenLine)
      this.note(
        `a quoted cell runs on from line ${this.brokenLine} to a later one; if that is a stray quote, it hides rows`,
      );
    this.noteSynonyms();
    const { codePageText } = this.row;
    if (codePageText !== undefined) {
      this.note(
        `it is not UTF-8, and is read as ${ASSUMED_CODE_PAGE}; if ${quoted(codePageText)} looks wrong, set ${spec.section}.format.encoding`,
      );
    }
    for (const [reason, { count, first }] of skips)
      this.note(`skipped ${counted(count, 'row')}: ${reason} (first at ${first})`);
    const columns = [...this.used]
      .map(([role, { header, index, readAs }]) => ({ role, header, place: index + 1, readAs }))
      .sort((a, b) => a.place - b.place);
    const reading = {
      file: this.file,
      format: layout.format,
      encoding: source.encoding ?? (codePageText === undefined ? 'utf-8' : ASSUMED_CODE_PAGE),
      gzip: source.gzip,
      headerLine: layout.headerLine,
      columns,
      ignoredColumns: layout.header.filter(
        (text, i) => text !== '' && !columns.some(({ place }) => place === i + 1),
      ),
      rows: this.rows,
      skippedRows: Object.fromEntries(skips.map(([reason, { count }]) => [reason, count])),
    };
    return { reading, notes: this.notes };
  }

  private noteSynonyms(): void {
    const guesses = [...this.used]
      .filter(([role, { header, chosen }]) => !chosen && header.toLowerCase() !== role)
      .map(
        ([role, { header, readAs }]) =>
          `${quoted(header)} as ${role}${readAs ? ` (${readAs})` : ''}`,
      );
    if (guesses.length > 0)
      this.note(`read ${listed(guesses, 'and')}; ${this.spec.section}.columns changes that`);
  }

  /** A blank row or a comment. */
  private isFiller(row: Row): boolean {
    if (row.count === 0) return false;
    const start = row.starts[0];
    if (start === row.ends[0]) return row.isEmptyFrom(1);
    if (row.bytes[start] !== Byte.Hash || row.doubled[0] || this.layout.format === 'json-lines')
      return false;
    return row.count !== this.layout.header.length || row.bytes[start + 1] === Byte.Space;
  }

  /** The line that database shells and Markdown draw under a header. */
  private isRule(row: Row): boolean {
    return row.line === this.layout.firstRow.line && /^[-=+:]{3,}$/.test(row.texts().join(''));
  }

  private shapeProblem(row: Row): string | undefined {
    const { header, format } = this.layout;
    if (row.count === header.length) return undefined;
    if (row.count === 0) return format === 'json-lines' ? 'not a JSON object' : 'not a log entry';
    if (row.count > header.length) {
      return format === 'json-lines' || row.isEmptyFrom(header.length)
        ? undefined
        : 'more cells than the header';
    }
    // With only blanks between the cells, there is no telling which is missing.
    if (format === 'space' || format === 'aligned') return 'fewer cells than the header';
    row.starts.fill(0, row.count, header.length);
    row.ends.fill(0, row.count, header.length);
    return undefined;
  }

  /** JSON Lines has no header, so a key that matters may have come too late to be read. */
  private refuseLateKeys(): void {
    const { splitter, header } = this.layout;
    if (!(splitter instanceof JsonLinesSplitter) || splitter.columns.size === header.length) return;
    const { columns } = matchColumns(this.spec, [...splitter.columns.keys()], this.file);
    for (const [role, column] of Object.entries(columns) as [R, Column][]) {
      if (this.has(role)) continue;
      const setting = `--set ${this.spec.section}.columns.${role}`;
      throw this.inputError(
        `the key ${quoted(column.header)} is in none of the first rows; read it with ${setting}=${quoted(column.header)}, or ignore it with ${setting}=false`,
      );
    }
  }
}
