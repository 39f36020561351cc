import { InputError, listed, nearest, quoted } from '@cellcast/kit';
import type { ColumnChoice, TableFormat } from '@cellcast/scenario';
import { DURATION, type Measure } from '@cellcast/units';

/** A purpose that a column can serve. */
export interface Role {
  /**
   * Its headers besides the role's own name, in lower case with no spaces between a header's words.
   * Each string lists equally good ones, the best first. A `+` marks one that counts only with a unit.
   */
  headers: string[];
  measure?: Measure;
}

/** What a kind of table holds, and what the user said of this one. */
export interface TableSpec<R extends string> {
  /** The scenario section whose keys settle what is unclear. */
  section: string;
  /** An earlier role has the first pick of the columns. */
  roles: Record<R, Role>;
  /** A table needs one role from each of these lists. */
  needs: R[][];
  /** The roles of a table that has no header and just this many columns. */
  headerless?: R[];
  columns?: Partial<Record<R, ColumnChoice>>;
  units?: Partial<Record<R, string>>;
  format?: TableFormat;
}

export interface Column {
  index: number;
  header: string;
  /** The unit of a bare number, from the settings or the header. */
  unit?: string;
  /** Whether the user named the column. */
  chosen: boolean;
}

const LONGEST_HEADER = 80;

function wordsOf(header: string): string[] {
  const spaced = header.slice(0, LONGEST_HEADER).replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, ' ');
  return spaced.match(/[\p{L}\p{M}\p{N}/]+/gu) ?? [];
}

function keyOf(words: string[]): string {
  return words.join('').normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

function unitIn(words: string[], measure?: Measure): string | undefined {
  const rest = /^(in|epoch|unix)$/i.test(words[0] ?? '') ? words.slice(1) : words;
  if (measure === DURATION && /^hh?mm$/i.test(rest.join(''))) return 'h';
  // A header's case says nothing of bits and bytes, where it is all that is wrong with the unit.
  return [rest.join(' '), rest.join('/'), rest.join(' ').toUpperCase()].find((unit) =>
    measure?.unitSize(unit),
  );
}

/** The ways to take a header as a name and a unit: "Play time (ms)", "lengthSeconds". */
function readings(header: string, measure?: Measure): { key: string; unit?: string }[] {
  const words = wordsOf(header);
  const found = [{ key: keyOf(words), unit: unitIn(words, measure) }];
  for (let cut = 1; cut < words.length; cut++) {
    const unit = unitIn(words.slice(cut), measure);
    if (unit) found.push({ key: keyOf(words.slice(0, cut)), unit });
  }
  const aside = header.search(/[([]/);
  if (aside > 0) found.push({ key: keyOf(wordsOf(header.slice(0, aside))), unit: undefined });
  return found;
}

/** 0 for the role's own name, more for weaker synonyms, Infinity for no match. */
function rankOf(header: string, name: string, role: Role): number {
  const tiers = [name, ...role.headers].map((tier) => ` ${tier} `);
  const rank = (text: string): number => {
    const ways = readings(text, role.measure);
    const tier = tiers.findIndex((names) =>
      ways.some(
        ({ key, unit }) => names.includes(` ${key} `) || (unit && names.includes(` ${key}+ `)),
      ),
    );
    return tier < 0 ? Infinity : tier;
  };
  const whole = rank(header);
  // The last part of a nested JSON key, such as request.uri, is the weakest sign.
  return whole < Infinity || !header.includes('.')
    ? whole
    : tiers.length + rank(header.slice(header.lastIndexOf('.') + 1));
}

function chosenIndex(header: readonly string[], choice: string | number): number {
  const exact = header.indexOf(String(choice));
  if (exact >= 0) return exact;
  if (typeof choice === 'number') return choice <= header.length ? choice - 1 : -1;
  const key = keyOf(wordsOf(choice));
  return header.findIndex((text) => key !== '' && keyOf(wordsOf(text)) === key);
}

function rolesOf<R extends string>(spec: TableSpec<R>): R[] {
  return Object.keys(spec.roles) as R[];
}

/** How many roles a line would fill as the header; 0 if it lacks a needed one. */
export function headerScore<R extends string>(
  spec: TableSpec<R>,
  cells: readonly string[],
): number {
  const fills = (role: R): boolean => {
    const choice = spec.columns?.[role];
    return typeof choice === 'string'
      ? chosenIndex(cells, choice) >= 0
      : cells.some((cell) => rankOf(cell, role, spec.roles[role]) < Infinity);
  };
  return spec.needs.every((roles) => roles.some(fills)) ? rolesOf(spec).filter(fills).length : 0;
}

export function listedHeaders(header: readonly string[]): string {
  const shown = header.slice(0, 20).map(quoted);
  return listed(header.length > shown.length ? [...shown, 'more'] : shown, 'and');
}

export interface Matching<R extends string> {
  columns: Partial<Record<R, Column>>;
  /** Roles that several columns fit equally well. They are an error only if the role is used. */
  doubts: Partial<Record<R, string>>;
}

export function matchColumns<R extends string>(
  spec: TableSpec<R>,
  header: readonly string[],
  file: string,
): Matching<R> {
  const matching: Matching<R> = { columns: {}, doubts: {} };
  const taken = new Set<number>();
  const take = (role: R, index: number, chosen: boolean): void => {
    const inHeader = readings(header[index], spec.roles[role].measure).find(({ unit }) => unit);
    matching.columns[role] = {
      index,
      header: header[index],
      unit: spec.units?.[role] ?? inHeader?.unit,
      chosen,
    };
    taken.add(index);
  };

  for (const role of rolesOf(spec)) {
    const choice = spec.columns?.[role];
    if (choice === undefined || choice === false) continue;
    const index = chosenIndex(header, choice);
    if (index < 0) {
      const near = nearest(String(choice), header);
      throw new InputError(
        `${spec.section}.columns.${role}: ${file} has no column ${quoted(String(choice))}; ${near ? `did you mean ${quoted(near)}?` : `choose from ${listedHeaders(header)}`}`,
      );
    }
    take(role, index, true);
  }

  for (const role of rolesOf(spec).filter((role) => spec.columns?.[role] === undefined)) {
    const ranks = header.map((text, i) =>
      taken.has(i) ? Infinity : rankOf(text, role, spec.roles[role]),
    );
    const best = Math.min(...ranks);
    if (best === Infinity) continue;
    const rivals = [...header.keys()].filter((i) => ranks[i] === best);
    take(role, rivals[0], false);
    if (rivals.length > 1) {
      const names = rivals.map((i) => header[i]);
      const choice = names[0] === names[1] ? rivals[0] + 1 : quoted(names[0]);
      matching.doubts[role] =
        `${file}: the columns ${listedHeaders(names)} could each be the ${role}; choose one, as in --set ${spec.section}.columns.${role}=${choice}`;
    }
  }
  return matching;
}
