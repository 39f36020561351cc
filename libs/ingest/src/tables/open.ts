import { counted, InputError } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { headerScore, Matching, type TableSpec } from './columns';
import { listedHeaders } from './headers';
import { unwrapJson } from './json-lists';
import { knownByHeader } from './known-format';
import { detectLayout, type TableLayout } from './layout';
import { Byte } from './row';
import { rowTooLong } from './scan';
import { headOf, openSource, type TableInput } from './source';

/** Finds how a file is laid out. `notes` says what was found. */
export async function openLayout<R extends string>(
  path: string,
  spec: TableSpec<R>,
): Promise<{ source: TableInput; layout: TableLayout; notes: string[] }> {
  const stored = await openSource(path, spec.format?.encoding);
  let head = await headOf(stored.chunks, LIMITS.rowBytes);
  const suits = (keys: string[]): boolean =>
    headerScore(spec, keys) > 0 || knownByHeader(spec.known ?? [], keys) !== undefined;
  const unwrapped = spec.given ? undefined : await unwrapJson(stored, head, suits);
  const source = unwrapped?.source ?? stored;
  if (unwrapped) head = await headOf(source.chunks, LIMITS.rowBytes);
  head =
    head.length < LIMITS.rowBytes
      ? Buffer.concat([head, Buffer.of(Byte.LineFeed)])
      : head.subarray(0, head.lastIndexOf(Byte.LineFeed, LIMITS.rowBytes) + 1);
  if (head.length === 0) throw rowTooLong(source.file, 1);

  const layout = await detectLayout(source, head, spec);
  const notes = [
    unwrapped?.note,
    layout.known && !spec.given && `its format was recognised: ${layout.known.name}`,
    layout.titleLines && `left out ${counted(layout.titleLines, 'line')} above the table`,
  ];
  return { source, layout, notes: notes.filter((note) => typeof note === 'string') };
}

/** The roles of a table with no header, in order, if its width tells them. */
function impliedRoles<R extends string>(spec: TableSpec<R>, width: number): R[] | undefined {
  const choices = Object.values(spec.columns ?? {});
  if (width === 1 && spec.bareList && choices.every((choice) => choice === false))
    return [spec.bareList];
  if (spec.columns) return undefined;
  return spec.headerless?.length === width ? spec.headerless : undefined;
}

/** Gives the columns their roles. Refuses a table that lacks a needed one. */
export function matchColumns<R extends string>(
  spec: TableSpec<R>,
  { header, headerless, known }: TableLayout,
  file: string,
  sample: string[][],
): Matching<R> {
  const { section } = spec;
  // One word alone is likelier a server's complaint than a list.
  const isLone = header.length === 1 && sample.length < 2;
  const implied = headerless && !isLone ? impliedRoles(spec, header.length) : undefined;
  const places = Object.fromEntries((implied ?? []).map((role, i) => [role, i + 1]));
  const columns = { ...places, ...spec.columns } as TableSpec<R>['columns'];
  const matching = new Matching({ ...spec, columns }, header, file, sample, known);
  if (implied)
    matching.notes.push(
      `has no header, so its columns are read as ${implied.join(', ')}; ${section}.columns changes that`,
    );
  spec.reconsider?.(matching);

  const isFilled = (role: R): boolean =>
    matching.columns[role] !== undefined || matching.waived.has(role);
  const [missing] = spec.needs.find((roles) => !roles.some(isFilled)) ?? [];
  if (missing === undefined) return matching;
  const setting = `--set ${section}.columns.${missing}`;
  if (!headerless) {
    throw new InputError(
      `${file}: no ${missing} column is among ${listedHeaders(header)}; name it with ${setting}=HEADER`,
    );
  }
  const isLog = spec.known && sample[0]?.some((cell) => /^(GET\b|https?:\/\/|\/\w)/.test(cell));
  const hint = isLog
    ? `. It seems to be a server's log in a format that is not known; ${section}.format.log takes an nginx or Apache format string for it`
    : '';
  throw new InputError(
    `${file}: no header was found; add one, or give each column's place, as in ${setting}=1${hint}`,
  );
}
