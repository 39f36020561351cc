import { InputError, quoted } from '@cellcast/kit';
import type { DelimiterName } from '@cellcast/scenario';
import { LIMITS, mebibytes } from '@cellcast/units';
import { markedKindOf } from '../files/likeness';
import { hasPlaces, type TableSpec } from './columns';
import { EntrySplitter, LONGEST_ENTRY } from './entries';
import { COMPARED_ROWS, type Cutting, findHeaderLine } from './header-line';
import { JsonLinesSplitter } from './json-lines';
import { knownByHeader, type KnownFormat } from './known-format';
import { Byte, checkWidth, Row, type TextLine } from './row';
import type { TableInput } from './source';
import { allFields, W3C_FIELDS, W3cSplitter } from './w3c';

export interface TableLayout extends Cutting<
  DelimiterName | 'json-lines' | 'common-log' | 'log-lines'
> {
  known?: KnownFormat;
  /** Lines of text above the table, apart from comments. */
  titleLines?: number;
}

function firstLines(head: Buffer): TextLine[] {
  const lines: TextLine[] = [];
  let offset = 0;
  for (let line = 1; offset < head.length && lines.length <= LIMITS.linesAboveHeader; line++) {
    const end = head.indexOf(Byte.LineFeed, offset);
    const text = head.toString('utf8', offset, end);
    if (text.trim() !== '') lines.push({ text, offset, line });
    offset = end + 1;
  }
  return lines;
}

/** The W3C extended format, whose header may not share the rows' delimiter. */
async function extendedLog(
  source: TableInput,
  lines: TextLine[],
): Promise<TableLayout | undefined> {
  const fields = lines.find(({ text }) => W3C_FIELDS.test(text));
  const first = lines.find(
    ({ text, line }) => fields && line > fields.line && !text.startsWith('#'),
  );
  if (!fields || !first) return undefined;
  const isTabbed = first.text.includes('\t');
  const header = await allFields(source);
  return {
    format: isTabbed ? 'tab' : 'space',
    splitter: new W3cSplitter(header, isTabbed),
    header,
    headerLine: fields.line,
    firstRow: fields,
  };
}

function jsonLines(head: Buffer, lines: TextLine[], chosen: unknown[]): TableLayout | undefined {
  const isObject = ({ text }: TextLine): boolean => /^\s*\{\s*".*\},?\s*$/.test(text);
  if (!lines.slice(0, COMPARED_ROWS).some(isObject)) return undefined;
  const firstRow = lines.find(({ text }) => /^\s*\{/.test(text)) as TextLine;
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

function entryLog<R extends string>(
  head: Buffer,
  lines: TextLine[],
  spec: TableSpec<R>,
): TableLayout | undefined {
  const { given, known = [] } = spec;
  const texts = lines
    .slice(0, given ? undefined : COMPARED_ROWS)
    .map(({ text }) => text.replace(/\r$/, ''));
  const fits = ({ entry, telltale }: KnownFormat): boolean =>
    texts.some(
      (text) => text.length <= LONGEST_ENTRY && entry?.test(text) && telltale?.test(text) !== false,
    );
  const format = (given ? [given] : known).find(fits);
  if (!format) return undefined;
  // Places count the cells between the spaces, which only the common format has never gone by.
  if (hasPlaces(spec) && !given && !format.isCommonLog) return undefined;
  const splitter = new EntrySplitter(format, head, lines);
  return {
    format: format.isCommonLog ? 'common-log' : 'log-lines',
    known: format,
    splitter,
    header: splitter.header,
    firstRow: lines[0],
  };
}

function delimited<R extends string>(
  file: string,
  head: Buffer,
  lines: TextLine[],
  spec: TableSpec<R>,
): TableLayout {
  const layout = findHeaderLine(head, lines, spec);
  if (!layout)
    throw new InputError(
      `${file}, line ${lines[0].line}: a quote is not closed within ${mebibytes(LIMITS.rowBytes)}; close or remove it`,
    );
  checkWidth(file, layout.header.length);
  const start = layout.headerLine ?? layout.firstRow.line;
  return {
    ...layout,
    titleLines: lines.filter(
      ({ text, line }) => line < start && /^(?!#|sep=).*[\p{L}\d]/u.test(text),
    ).length,
  };
}

/** `head` is the start of the file, in whole lines. */
export async function detectLayout<R extends string>(
  source: TableInput,
  head: Buffer,
  spec: TableSpec<R>,
): Promise<TableLayout> {
  const { file } = source;
  const lines = firstLines(head);
  if (lines.length === 0)
    throw new InputError(`${file} is empty; check that it is the file you meant`);
  if (spec.given) {
    const layout = entryLog(head, lines, spec);
    if (layout) return layout;
    throw new InputError(
      `${spec.section}.format.log fits none of the first lines of ${file}, such as ${quoted(lines[0].text)}; copy it from the server's settings`,
    );
  }
  const kind = markedKindOf(head.toString());
  if (kind)
    throw new InputError(
      `${file} seems to be ${kind}, which is not read as a table; give CSV, JSON or a server's log`,
    );

  const layout =
    (!spec.format?.delimiter &&
      (jsonLines(head, lines, Object.values(spec.columns ?? {})) ??
        (await extendedLog(source, lines)) ??
        entryLog(head, lines, spec))) ||
    delimited(file, head, lines, spec);
  return { ...layout, known: layout.known ?? knownByHeader(spec.known ?? [], layout.header) };
}
