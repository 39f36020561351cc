import type { DelimiterName } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import { headerScore, rolesOf, type TableSpec } from './columns';
import { ColonsSplitter, DelimitedSplitter, SpacedSplitter } from './delimited';
import { rankOf } from './headers';
import { Byte, Row, type Splitter, type TextLine, UNFINISHED } from './row';

/** How a table's lines are cut into cells, and where its rows begin. */
export interface Cutting<Format = DelimiterName> {
  format: Format;
  splitter: Splitter;
  /** In a file with no header, the columns' places: "1", "2", … */
  header: string[];
  headerLine?: number;
  headerless?: boolean;
  firstRow: { offset: number; line: number };
}

type Cutter = [format: DelimiterName, splitterFor: (width?: number) => Splitter];

// Programs that part cells by tabs or pipes seldom quote them.
const CUTTERS: Cutter[] = [
  ['tab', (width) => new DelimitedSplitter(Byte.Tab, width)],
  ['colons', () => new ColonsSplitter()],
  ['semicolon', () => new DelimitedSplitter(Byte.Semicolon)],
  ['comma', () => new DelimitedSplitter(Byte.Comma)],
  ['pipe', (width) => new DelimitedSplitter(Byte.Pipe, width)],
  ['aligned', () => new SpacedSplitter('aligned')],
  ['space', () => new SpacedSplitter('single')],
  ['space', () => new SpacedSplitter('dated')],
];

export const COMPARED_ROWS = 20;
const MOST_CELLS_TRIED = 8 * LIMITS.columns;
const IPV6 =
  /(?<![\w:.])(?:[\da-f]{1,4}:){0,6}[\da-f]{0,4}::(?:[\da-f]{1,4}:){0,6}[\d.a-f]*(?::\d+)?(?![\w:])/gi;
const VALUE = /^\[?[+-]?\d[\d.,:/TZ +-]*\]?$|^(https?:)?\/\S+\/\S/;
/** A cell that is much of a log's line: it has tabs, or words with an address or a URL among them. */
const SEVERAL_FIELDS = /\t.*\t|^(?=(?:\S+ ){3}).*(?:\b\d{1,3}(?:\.\d{1,3}){3}\b|:\/\/| \/\w)/;

interface Candidate extends Cutting {
  cutter: Cutter;
  headerLine: number;
  offset: number;
  /** The share of the next rows that have as many cells. */
  agreement(): number;
}

/** Other lines have "::" too, as in an IPv6 address. */
function isPartedByColons(line: string): boolean {
  const text = line.slice(0, 1000).trim();
  return /^[^\s,;|:]+::[^\s,;|:]*$/.test(text) || /^[^\t,;|]+?::.*::/.test(text.replace(IPV6, ''));
}

/** Joins again the parts of a header such as "op [get:0, put:1]". */
function withWholeBrackets(cells: string[]): string[] {
  const joined: string[] = [];
  let depth = 0;
  for (const cell of cells) {
    joined.push(depth > 0 ? `${joined.pop()}, ${cell}` : cell);
    depth = Math.max(0, depth + cell.split(/[([{]/).length - cell.split(/[)\]}]/).length);
  }
  return depth === 0 ? joined : cells;
}

/** Each early line, cut at each delimiter, as a possible header. */
function* candidates(
  head: Buffer,
  lines: TextLine[],
  wanted?: DelimiterName,
): Generator<Candidate> {
  const row = new Row();
  row.isAtEnd = true;
  for (const { text, offset, line } of lines) {
    for (const cutter of CUTTERS.filter(([name]) => (wanted ?? name) === name)) {
      const [format, splitterFor] = cutter;
      if (format === 'colons' && !wanted && !isPartedByColons(text.replace(/^#+ */, ''))) continue;
      const start = offset + (/^#+ */.exec(text)?.[0].length ?? 0);
      const next = splitterFor().split(row, head, start, head.length);
      if (next === UNFINISHED) continue;
      const firstRow = { offset: next, line: line + 1 + row.breaks };
      const cells = row.texts(Math.min(row.count, LIMITS.columns + 1));
      const agreementWith = ({ length }: string[]): number => {
        const splitter = splitterFor(length);
        const fits: boolean[] = [];
        for (let at = next; at < head.length && fits.length < COMPARED_ROWS;) {
          if ((at = splitter.split(row, head, at, head.length)) === UNFINISHED) break;
          if (!row.isEmptyFrom(0)) fits.push(row.count >= length && row.isEmptyFrom(length));
        }
        return fits.filter(Boolean).length / Math.max(1, fits.length);
      };
      const joined = withWholeBrackets(cells);
      const isJoined =
        joined.length < cells.length &&
        joined.length > 1 &&
        agreementWith(joined) > agreementWith(cells);
      const header = isJoined ? joined : cells;
      yield {
        format,
        cutter,
        splitter: splitterFor(header.length),
        header,
        headerLine: line,
        offset,
        agreement: () => agreementWith(header),
        firstRow,
      };
    }
  }
}

/** The line whose cells are the most like a header, if any has the needed ones. */
function recognised<R extends string>(all: Candidate[], spec: TableSpec<R>): Cutting | undefined {
  const found: { candidate: Candidate; score: number; merit: number }[] = [];
  let lastLine = Infinity;
  let cells = 0;
  for (const candidate of all) {
    if (candidate.headerLine > lastLine || (cells += candidate.header.length) > MOST_CELLS_TRIED)
      break;
    const worded = candidate.header.filter((cell) => /\p{L}/u.test(cell));
    const score = headerScore(spec, worded);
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
    ({ candidate: { cutter, header }, score }) =>
      cutter === best.candidate.cutter &&
      header.length === best.candidate.header.length &&
      score >= best.score,
  )?.candidate;
}

function withoutHeader({ format, splitter, header, offset, headerLine }: Candidate): Cutting {
  return {
    format,
    splitter,
    header: header.map((_, i) => String(i + 1)),
    headerless: true,
    firstRow: { offset, line: headerLine },
  };
}

/** A table whose header is unknown or absent starts where its rows become regular. */
function unrecognised<R extends string>(all: Candidate[], spec: TableSpec<R>): Cutting | undefined {
  const places = Object.values(spec.columns ?? {}).filter((choice) => typeof choice === 'number');
  const isRegular = (one: Candidate): boolean => one.agreement() >= 0.9 && one.header.at(-1) !== '';
  const cut = all.filter(({ header }) => header.length > 1);
  const plausible = cut.filter(
    ({ header, format }) =>
      header.length >= Math.max(...places) &&
      (format === 'space' || !header.some((cell) => SEVERAL_FIELDS.test(cell.slice(0, 1000)))),
  );
  const found =
    plausible.find(isRegular) ?? cut.find(isRegular) ?? plausible[0] ?? cut[0] ?? all[0];
  return found?.header.some((cell) => VALUE.test(cell)) ? withoutHeader(found) : found;
}

/** One word on each line, with or without a header. */
function bareList<R extends string>(
  all: Candidate[],
  lines: TextLine[],
  spec: TableSpec<R>,
): Cutting | undefined {
  const rows = lines.filter(({ text }) => !text.startsWith('#'));
  const first = all.find(({ headerLine }) => headerLine === rows[0]?.line);
  if (!spec.bareList || !first || rows.some(({ text }) => /[\s,;|]|::/.test(text.trim())))
    return undefined;
  const [word] = first.header;
  const isHeader =
    spec.columns?.[spec.bareList] === word ||
    rolesOf(spec).some((role) => rankOf(word, role, spec.roles[role]) < Infinity);
  return isHeader ? first : withoutHeader(first);
}

/** Finds the delimiter and the header. Undefined if a quote hides both. */
export function findHeaderLine<R extends string>(
  head: Buffer,
  lines: TextLine[],
  spec: TableSpec<R>,
): Cutting | undefined {
  const all = [...candidates(head, lines, spec.format?.delimiter)];
  return recognised(all, spec) ?? bareList(all, lines, spec) ?? unrecognised(all, spec);
}
