import { counted, formatPercent, InputError, listed, quoted } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { ASSUMED_CODE_PAGE } from '../files/encoding';
import { type Column, type Contender, hasPlaces, Matching, type TableSpec } from './columns';
import { JsonLinesSplitter } from './json-lines';
import type { TableLayout } from './layout';
import { matchColumns, openLayout } from './open';
import { RECORD_BYTES } from './oracle-general';
import { type ObjectVisitor, RecordScanner } from './record-scanner';
import { Row } from './row';
import { scanRecords, type Visit } from './scan';
import { isFiller, isOtherHeader, isRule, repeatsHeader, shapeProblem } from './shapes';
import { Skips } from './skips';
import type { TableInput } from './source';

/** How a table was read. */
export interface TableReading {
  file: string;
  format: TableLayout['format'];
  /** The server or service whose log it is; null for any other table. */
  logFormat: string | null;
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

/** What a reader has to say of its files. */
export interface ReadingNotes {
  /** What was guessed or skipped, as sentences for standard error. */
  notes: string[];
  /** Those of the notes that tell of a likely misreading, which a result should repeat. */
  warnings: string[];
}

const SAMPLE_ROWS = 1000;

/** A log or a catalogue, however it was saved. */
export class Table<R extends string> {
  private readonly notes: string[] = [];
  private readonly warnings: string[] = [];
  private readonly used = new Map<string, Column & { readAs?: string }>();
  private readonly skips = new Skips();
  private readonly matching: Matching<R>;
  private rows = 0;
  /** The first row with a line break inside quotes. */
  private brokenLine?: number;

  static async open<R extends string>(path: string, spec: TableSpec<R>): Promise<Table<R>> {
    const { source, layout, notes } = await openLayout(path, spec);
    const row = new Row();
    const sample: string[][] = [];
    let widest = 0;
    await scanRecords(source, layout, row, () => {
      if (isFiller(row, layout) || shapeProblem(row, layout)) return false;
      widest = Math.max(widest, row.count);
      return sample.push(row.texts(layout.header.length)) >= SAMPLE_ROWS;
    });
    const table = new Table(spec, source, layout, row, sample);
    for (const note of [...notes, ...table.matching.notes]) table.note(note);
    const named = layout.header.findLastIndex((text) => text !== '') + 1;
    if (sample.length > 0 && widest < named && layout.format !== 'json-lines' && !hasPlaces(spec)) {
      table.warn(
        `its first rows have ${counted(widest, 'cell')} and its header has ${named}, so the names may stand over the wrong columns; check them with \`cellcast inspect\`, and give places in ${spec.section}.columns`,
      );
    }
    return table;
  }

  /** `sample` has the first rows, from which units and spellings are told. */
  private constructor(
    readonly spec: TableSpec<R>,
    private readonly source: TableInput,
    readonly layout: TableLayout,
    private readonly row: Row,
    private readonly sample: string[][],
  ) {
    this.matching = matchColumns(spec, layout, source.file, sample);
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

  /** Declares that a column is read under another name than its role's. */
  useAs(name: string, column: Column, readAs?: string): void {
    this.used.set(name, { ...column, readAs });
  }

  /** The columns that fill no role. */
  spare(): Contender[] {
    return this.matching.free();
  }

  /** A column's cells in the first rows, empty ones included. */
  cellsOf({ index }: Column): string[] {
    return this.sample.map((cells) => cells[index]);
  }

  /** The texts that a column has in the first rows. */
  sampleOf(column: Column): string[] {
    return this.cellsOf(column).filter((text) => text !== '');
  }

  note(sentence: string): void {
    this.notes.push(`${this.file}: ${sentence}`);
  }

  /** For what is likely to be misread. It says what that does to a result, and names the setting. */
  warn(sentence: string): void {
    this.warnings.push(`${this.file}: ${sentence}`);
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
      (row) => !isFiller(row, this.layout) && !shapeProblem(row, this.layout) && visit(row),
    );
  }

  /** Reads every row. Call it once. */
  async read(visit: (row: Row) => void): Promise<void> {
    const { layout } = this;
    await scanRecords(this.source, layout, this.row, (row) => {
      if (isFiller(row, layout)) return false;
      if (++this.rows > LIMITS.rows) throw this.tooManyRows(row);
      if (row.breaks > 0) this.brokenLine ??= row.line;
      const problem = shapeProblem(row, layout);
      if (problem) this.skip(row, problem);
      else visit(row);
      return false;
    });
    this.refuseLateKeys();
  }

  /** As `read`, and quicker. False, with nothing read, unless the file is of records whose reading no setting changes. */
  async readRecords(visitor: ObjectVisitor): Promise<boolean> {
    const { source, layout, spec } = this;
    const settings = Object.values({ ...spec.columns, ...spec.format });
    if (!source.records || settings.some((value) => value !== undefined)) return false;
    const scanner = new RecordScanner(layout, this.row, visitor);
    for await (const block of source.records()) {
      const line = layout.firstRow.line + this.rows;
      this.rows += block.byteLength / RECORD_BYTES;
      if (this.rows > LIMITS.rows) throw this.tooManyRows();
      scanner.scan(block, line);
    }
    return true;
  }

  /** Counts a row that cannot be used; `column` holds the cell to blame. */
  skip(row: Row, reason: string, column?: number): void {
    const { layout } = this;
    if (isOtherHeader(row, layout)) {
      throw this.inputError(
        'another header begins here, with other columns; put each part in a file of its own, or give all the same columns',
        row,
      );
    }
    if (repeatsHeader(row, layout)) this.skips.add(row, 'repeats the header');
    else if (isRule(row, layout)) this.rows--;
    else this.skips.add(row, reason, column);
  }

  /**
   * After `read`: how it went. Refuses a table that gave nothing. `notes` ends with the warnings.
   * `remedies` has what to do about rows skipped for a reason, where that is not to check the columns.
   */
  finish(remedies: Record<string, string> = {}): ReadingNotes & { reading: TableReading } {
    const { layout, source, spec, skips } = this;
    if (this.rows === 0)
      throw this.inputError('it has a header but no rows; check that it is the file you meant');
    if (skips.total === this.rows || (2 * skips.total > this.rows && !spec.isFiltered)) {
      const [{ reason, first }] = skips.all;
      const remedy =
        remedies[reason] ??
        `correct the file, or set ${spec.section}.columns or ${spec.section}.format`;
      if (skips.total === this.rows)
        throw this.inputError(`no row can be used: ${reason} (${first}); ${remedy}`);
      this.warn(
        `${formatPercent(skips.total / this.rows, 0)} of its rows are skipped (mostly: ${reason}), so the result is for a small part of it; ${remedy}`,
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
    for (const { reason, count, first } of skips.all)
      this.note(`skipped ${counted(count, 'row')}: ${reason} (first at ${first})`);
    this.notes.push(...this.warnings);
    const columns = [...this.used]
      .map(([role, { header, index, readAs }]) => ({ role, header, place: index + 1, readAs }))
      .sort((a, b) => a.place - b.place);
    const reading = {
      file: this.file,
      format: layout.format,
      logFormat: layout.known?.name ?? source.binary ?? null,
      encoding: source.encoding ?? (codePageText === undefined ? 'utf-8' : ASSUMED_CODE_PAGE),
      gzip: source.gzip,
      headerLine: layout.headerLine,
      columns,
      ignoredColumns: layout.header.filter(
        (text, i) => text !== '' && !columns.some(({ place }) => place === i + 1),
      ),
      rows: this.rows,
      skippedRows: Object.fromEntries(skips.all.map(({ reason, count }) => [reason, count])),
    };
    return { reading, notes: this.notes, warnings: this.warnings };
  }

  private tooManyRows(row?: Row): InputError {
    return this.inputError(
      `this is past the limit of ${counted(LIMITS.rows, 'row')}; split the file`,
      row,
    );
  }

  private noteSynonyms(): void {
    const { known } = this.layout;
    if (known?.entry) return;
    // A known format's columns are no guess.
    const expected = Object.values(known?.columns ?? {}).flat();
    const guesses = [...this.used]
      .filter(
        ([role, { header, chosen }]) =>
          !chosen && header.toLowerCase() !== role && !expected.includes(header),
      )
      .map(
        ([role, { header, readAs }]) =>
          `${quoted(header)} as ${role}${readAs ? ` (${readAs})` : ''}`,
      );
    if (guesses.length > 0)
      this.note(`read ${listed(guesses, 'and')}; ${this.spec.section}.columns changes that`);
  }

  /** JSON Lines has no header, so a key that matters may have come too late to be read. */
  private refuseLateKeys(): void {
    const { splitter, header } = this.layout;
    if (!(splitter instanceof JsonLinesSplitter) || splitter.columns.size === header.length) return;
    const { columns } = new Matching(this.spec, [...splitter.columns.keys()], this.file);
    for (const [role, column] of Object.entries(columns) as [R, Column | undefined][]) {
      if (!column || column.index < header.length) continue;
      if (this.has(role) || this.matching.isSettled(role)) continue;
      const late = `the key ${quoted(column.header)} is in none of the first rows`;
      if (this.spec.roles[role].isMinor) {
        this.note(`${late}, and is not read`);
        continue;
      }
      const setting = `--set ${this.spec.section}.columns.${role}`;
      throw this.inputError(
        `${late}; read it with ${setting}=${quoted(column.header)}, or ignore it with ${setting}=false`,
      );
    }
  }
}
