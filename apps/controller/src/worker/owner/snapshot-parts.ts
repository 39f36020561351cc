import { setImmediate as nextTurn } from 'node:timers/promises';

const ROWS_PER_PART = 2000;
/** Its title, itself, its layout and its line in the plan. */
export const ROWS_PER_STREAM = 4;

interface SnapshotPart {
  path: string[];
  rows: unknown[];
}
type PartOfFormat1 = [table: string, rows: unknown[]];

type SnapshotTable = [path: string[], rows: Iterable<unknown>];

/** A copy with an empty list for each long or streamed one, which goes into `tables`. */
function withoutTables(value: unknown, path: string[], tables: SnapshotTable[]): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value) ? value.length > ROWS_PER_PART : Symbol.iterator in value) {
    tables.push([path, value as Iterable<unknown>]);
    return [];
  }
  const copyOf = (inner: unknown, key: string | number): unknown =>
    typeof inner === 'object' ? withoutTables(inner, [...path, String(key)], tables) : inner;
  return Array.isArray(value)
    ? value.map(copyOf)
    : Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, copyOf(inner, key)]));
}

/**
 * Cuts a snapshot into texts of bounded size, since Redis answers nobody while it stores one: a head,
 * then the rows of the area's tables. All is written before this returns, as text takes far less
 * memory than rows do.
 */
export function toParts(head: object, area: object): Iterable<string> {
  const tables: SnapshotTable[] = [];
  const rest = withoutTables(area, [], tables);
  const parts: string[] = [];
  for (const [path, table] of tables) {
    const rows: unknown[] = [];
    for (const row of table) {
      if (rows.push(row) === ROWS_PER_PART)
        parts.push(JSON.stringify({ path, rows: rows.splice(0) }));
    }
    if (rows.length > 0) parts.push(JSON.stringify({ path, rows }));
  }
  return [JSON.stringify({ ...head, area: rest, laterParts: parts.length }), ...parts];
}

function parsePart(text: string): SnapshotPart {
  const part = JSON.parse(text) as SnapshotPart | PartOfFormat1;
  return Array.isArray(part) ? { path: [part[0]], rows: part[1] } : part;
}

export async function fromParts<Snapshot extends { area: object }>(
  parts: AsyncIterable<string>,
): Promise<{ snapshot: Snapshot; rows: number } | undefined> {
  // Older formats do not count their parts.
  let snapshot: (Snapshot & { laterParts?: number }) | undefined;
  let [count, later] = [0, 0];
  for await (const part of parts) {
    if (snapshot) {
      const { path, rows } = parsePart(part);
      let table: unknown = snapshot.area;
      for (const key of path) table = (table as Record<string, unknown>)[key];
      (table as unknown[]).push(...rows);
      count += rows.length;
      later++;
    } else {
      snapshot = JSON.parse(part) as Snapshot;
    }
    await nextTurn();
  }
  if (!snapshot) return undefined;
  const { laterParts = later } = snapshot;
  if (laterParts !== later)
    throw new Error(`its snapshot has ${later + 1} parts of ${laterParts + 1}`);
  delete snapshot.laterParts;
  return { snapshot, rows: count };
}
