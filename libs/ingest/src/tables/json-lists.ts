import { InputError, quoted } from '@cellcast/kit';
import { LIMITS, mebibytes } from '@cellcast/units';
import { decodeText } from '../files/encoding';
import { DEEPEST_KEY, isRecord, parseKeepingDigits } from './json-lines';
import { headOf, type TableInput } from './source';

/** Whether a record with these keys could be a row of the table. */
type Suits = (keys: string[]) => boolean;

interface FoundList {
  path: string;
  entries: unknown[];
}

const COMPARED_ENTRIES = 20;

function keysOf(value: unknown, depth = 1): string[] {
  if (!isRecord(value) || depth > DEEPEST_KEY) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    isRecord(inner) ? keysOf(inner, depth + 1).map((rest) => `${key}.${rest}`) : key,
  );
}

/** A query's answer may give the names once, beside rows that are lists. */
function asRecords(list: unknown[], siblings: unknown[]): unknown[] {
  const [first] = list;
  if (!Array.isArray(first)) return list;
  const nameOf = (column: unknown): unknown => (isRecord(column) ? column.name : column);
  const names = siblings
    .map((one) => (Array.isArray(one) ? one.map(nameOf) : []))
    .find((one) => one.length === first.length && one.every((name) => typeof name === 'string'));
  const record = (cells: unknown): unknown =>
    names && Array.isArray(cells) && cells.length === names.length
      ? Object.fromEntries(cells.map((cell, i) => [names[i], cell]))
      : cells;
  return list.map(record);
}

function listsIn(value: unknown, path: string[] = []): FoundList[] {
  if (!isRecord(value) || path.length >= DEEPEST_KEY) return [];
  const siblings = Object.values(value);
  return Object.entries(value).flatMap(([key, inner]) => {
    if (!Array.isArray(inner)) return listsIn(inner, [...path, key]);
    const entries = asRecords(inner, siblings);
    return entries.some(isRecord) ? { path: [...path, key].join('.'), entries } : [];
  });
}

/** The list in an object that holds the rows; none if the object is a row itself. */
function rowsIn(answer: unknown, suits: Suits): FoundList | undefined {
  const lists = listsIn(answer).sort((a, b) => b.entries.length - a.entries.length);
  const suited = lists.find(({ entries }) =>
    entries.slice(0, COMPARED_ENTRIES).some((entry) => suits(keysOf(entry))),
  );
  return suited ?? (suits(keysOf(answer)) ? undefined : lists[0]);
}

/** Whether a file is one JSON value over several lines, or has answers that hold lists. */
function needsUnwrapping(head: string, suits: Suits): boolean {
  if (/^\s*\[\s*\{/.test(head)) return true;
  if (!/^\s*\{\s*"/.test(head)) return false;
  const [first, ...others] = head.trim().split('\n', COMPARED_ENTRIES);
  const parsed = (line: string): unknown => parseKeepingDigits(line.replace(/,\s*$/, ''));
  const record = parsed(first);
  // JSON Lines may begin with a broken line.
  if (record === undefined)
    return !others.some((line) => line.startsWith('{') && suits(keysOf(parsed(line))));
  if (others.length > 0 && suits(keysOf(record))) return false;
  return rowsIn(record, suits) !== undefined && !others.some((line) => suits(keysOf(parsed(line))));
}

/** One value, or several in a row, as the pages of an answer or as `jq` prints them. */
function valuesIn(text: string): unknown[] {
  const whole = parseKeepingDigits(text);
  return whole === undefined
    ? text
        .trim()
        .split(/(?<=[}\]])\s*\n(?=[{[])/)
        .map(parseKeepingDigits)
    : [whole];
}

/** A JSON list of objects, bare or inside an answer, as JSON Lines: "line 3" is then its third entry. */
export async function unwrapJson(
  source: TableInput,
  head: Buffer,
  suits: Suits,
): Promise<{ source: TableInput; note?: string } | undefined> {
  if (!needsUnwrapping(head.toString(), suits)) return undefined;
  const whole = await headOf(source.chunks, LIMITS.documentBytes + 1);
  if (whole.length > LIMITS.documentBytes) {
    throw new InputError(
      `${source.file} is one JSON list larger than the limit of ${mebibytes(LIMITS.documentBytes)}; write it as JSON Lines or CSV`,
    );
  }
  const values = valuesIn(decodeText(whole, source.file));
  const broken = new InputError(
    `${source.file} starts like a JSON list, but cannot be read as one; check that it is whole`,
  );
  if (values.includes(undefined)) throw broken;
  const path = rowsIn(values[0], suits)?.path;
  const entries = values.flatMap((value) =>
    path === undefined ? value : (listsIn(value).find((list) => list.path === path)?.entries ?? []),
  );
  let lines: Buffer;
  try {
    lines = Buffer.from(entries.map((entry) => JSON.stringify(entry)).join('\n'));
  } catch {
    throw broken;
  }
  return {
    source: { ...source, chunks: () => [lines] },
    note: path && `its rows are the entries of the list ${quoted(path)}`,
  };
}
