import { InputError } from '@cellcast/kit';
import type { DelimiterName } from '@cellcast/scenario';
import { LIMITS, mebibytes } from '@cellcast/units';
import { headerScore, type TableSpec } from './columns';
import { COMMON_LOG_HEADER, CommonLogSplitter, isCommonLogEntry } from './common-log';
import { DelimitedSplitter, SpacedSplitter } from './delimited';
import { JsonLinesSplitter } from './json-lines';
import { Byte, Row, type Splitter, UNFINISHED } from './row';

/** How a table's lines are cut into cells, and where its rows begin. */
export interface TableLayout {
  format: DelimiterName | 'json-lines' | 'common-log';
  splitter: Splitter;
  /** In a file with no header, the columns' places: "1", "2", … */
  header: string[];
  headerLine?: number;
  headerless?: boolean;
  /** Lines of text above the table, apart from comments. */
  titleLines?: number;
  firstRow: { offset: number; line: number };
}

const SPLITTERS: [DelimiterName, Splitter][] = [
  ['tab', new DelimitedSplitter(Byte.Tab)],
  ['semicolon', new DelimitedSplitter(Byte.Semicolon)],
  ['comma', new DelimitedSplitter(Byte.Comma)],
  ['pipe', new DelimitedSplitter(Byte.Pipe)],
  ['aligned', new SpacedSplitter('aligned')],
  ['space', new SpacedSplitter('single')],
  ['space', new SpacedSplitter('dated')],
];

const COMPARED_ROWS = 20;
const MOST_CELLS_TRIED = 8 * LIMITS.columns;
const W3C_FIELDS = /^#Fields: */i;

interface TextLine {
  text: string;
  offset: number;
  line: number;
}

function firstLines(head: Buffer): TextLine[] {
  const lines: TextLine[] = [];
  for (
    let offset = 0, line = 1;
    offset < head.length && lines.length <= LIMITS.linesAboveHeader;
    line++
  ) {
    const end = head.indexOf(Byte.LineFeed, offset);
    const text = head.toString('utf8', offset, end);
    if (text.trim() !== '') lines.push({ text, offset, line });
    offset = end + 1;
  }
  return lines;
}

interface Candidate extends TableLayout {
  header: string[];
  headerLine: number;
  offset: number;
  /** The share of the next rows that have as many cells. */
  agreement(): number;
}

/** Each early line, cut at each delimiter, as a possible header. */
function* candidates(
  head: Buffer,
  lines: TextLine[],
  wanted?: DelimiterName,
): Generator<Candidate> {
  const row = new Row();
  for (const { text, offset, line } of lines) {
    for (const [format, splitter] of SPLITTERS.filter(([name]) => (wanted ?? name) === name)) {
      const next = splitter.split(
        row,
        head,
        offset + (/^#+ */.exec(text)?.[0].length ?? 0),
        head.length,
      );
      if (next === UNFINISHED) continue;
      const header = row.texts(Math.min(row.count, LIMITS.columns + 1));
      const agreement = (): number => {
        const fits: boolean[] = [];
        for (let at = next; at < head.length && fits.length < COMPARED_ROWS;) {
          if ((at = splitter.split(row, head, at, head.length)) === UNFINISHED) break;
          if (!row.isEmptyFrom(0))
            fits.push(row.count >= header.length && row.isEmptyFrom(header.length));
        }
        return fits.filter(Boolean).length / Math.max(1, fits.length);
      };
      yield {
        format,
        splitter,
        header,
        headerLine: line,
        offset,
        agreement,
        firstRow: { offset: next, line: line + 1 + row.breaks },
      };
    }
  }
}

/** The line whose cells are the most like a header, if any has the needed ones. */
function recognised<R extends string>(
  all: Candidate[],
  spec: TableSpec<R>,
): TableLayout | undefined {
  const found: { candidate: Candidate; score: number; merit: number }[] = [];
  let lastLine = Infinity;
  let cells = 0;
  for (const candidate of all) {
    if (candidate.headerLine > lastLine || (cells += candidate.header.length) > MOST_CELLS_TRIED)
      break;
    const score = headerScore(
      spec,
      candidate.header.filter((cell) => /\p{L}/u.test(cell)),
    );
    if (score === 0) continue;
    // A title may have the right words in it, but the rows below do not have its shape.
    const agreement = candidate.agreement();
    const hasShape = agreement >= 0.5 && candidate.header.length > 1;
    if (hasShape) lastLine = Math.min(lastLine, candidate.headerLine + COMPARED_ROWS);
    found.push({ candidate, score, merit: (hasShape ? 1000 : 0) + score + agreement / 2 });
  }
  const [best] = found.toSorted((a, b) => b.merit - a.merit);
  // Files joined end to end repeat their header, and the rows begin at the first.
  return found.find(
    ({ candidate: { splitter, header }, score }) =>
      splitter === best.candidate.splitter &&
      header.length === best.candidate.header.length &&
      score >= best.score,
  )?.candidate;
}

/** The W3C extended format of IIS and CloudFront, whose header may not share the rows' delimiter. */
function extendedLog(lines: TextLine[]): TableLayout | undefined {
  const fields = lines.find(({ text }) => W3C_FIELDS.test(text));
  const first = lines.find(
    ({ text, line }) => fields && line > fields.line && !text.startsWith('#'),
  );
  if (!fields || !first) return undefined;
  const tabbed = first.text.includes('\t');
  return {
    format: tabbed ? 'tab' : 'space',
    splitter: tabbed ? new DelimitedSplitter(Byte.Tab) : new SpacedSplitter('single'),
    header: fields.text.replace(W3C_FIELDS, '').trim().split(/\s+/),
    headerLine: fields.line,
    firstRow: first,
  };
}

function jsonLines(head: Buffer, firstRow: TextLine, chosen: unknown[]): TableLayout {
  const splitter = new JsonLinesSplitter();
  const row = new Row();
  for (let at = firstRow.offset; at < head.length;) at = splitter.split(row, head, at);
  // A key that the user names may first turn up far down the file.
  const { columns } = splitter;
  const known = [...columns.keys()].map((key) => key.toLowerCase());
  for (const key of chosen) {
    if (typeof key === 'string' && !known.includes(key.toLowerCase()))
      columns.set(key, columns.get(key) ?? columns.size);
  }
  return { format: 'json-lines', splitter, header: [...columns.keys()], firstRow };
}

/** A table whose header is unknown or absent starts where its rows become regular. */
function unrecognised(all: Candidate[]): TableLayout | undefined {
  const regular = all.filter(({ header }) => header.length > 1);
  const found =
    regular.find((one) => one.agreement() >= 0.9 && one.header.at(-1) !== '') ??
    regular[0] ??
    all[0];
  if (!found?.header.some((cell) => /^[+-]?\d[\d.,:/TZ +-]*$/.test(cell))) return found;
  return {
    format: found.format,
    splitter: found.splitter,
    header: found.header.map((_, i) => String(i + 1)),
    headerless: true,
    firstRow: { offset: found.offset, line: found.headerLine },
  };
}

/** `head` is the start of the file, in whole lines. */
export function detectLayout<R extends string>(
  head: Buffer,
  spec: TableSpec<R>,
  file: string,
): TableLayout {
  const lines = firstLines(head);
  if (lines.length === 0)
    throw new InputError(`${file} is empty; check that it is the file you meant`);
  const delimiter = spec.format?.delimiter;
  if (!delimiter) {
    const object = lines
      .slice(0, COMPARED_ROWS)
      .find(({ text }) => /^\s*\{\s*".*\},?\s*$/.test(text));
    if (object)
      return jsonLines(
        head,
        lines.find(({ text }) => /^\s*\{/.test(text)) ?? object,
        Object.values(spec.columns ?? {}),
      );
    if (lines.slice(0, COMPARED_ROWS).some(({ text }) => isCommonLogEntry(text))) {
      return {
        format: 'common-log',
        splitter: new CommonLogSplitter(),
        header: COMMON_LOG_HEADER,
        firstRow: lines[0],
      };
    }
    const extended = extendedLog(lines);
    if (extended) return extended;
  }

  const all = [...candidates(head, lines, delimiter)];
  const layout = recognised(all, spec) ?? unrecognised(all);
  if (!layout)
    throw new InputError(
      `${file}, line ${lines[0].line}: a quote is not closed within ${mebibytes(LIMITS.rowBytes)}; close or remove it`,
    );
  if (layout.header.length > LIMITS.columns) {
    throw new InputError(
      `${file} has more than the limit of ${LIMITS.columns} columns; remove some`,
    );
  }
  const start = layout.headerLine ?? layout.firstRow.line;
  return {
    ...layout,
    titleLines: lines.filter(
      ({ text, line }) => line < start && /^(?!#|sep=).*[\p{L}\d]/u.test(text),
    ).length,
  };
}
