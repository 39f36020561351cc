import { InputError, nearest, quoted } from '@cellcast/kit';
import type { ColumnChoice, TableFormat } from '@cellcast/scenario';
import { chosenIndex, listedHeaders, rankOf, type Role, unitOfHeader, wordKey } from './headers';
import type { KnownFormat } from './known-format';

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
  /** Set where it is usual to want few of the rows, as of a country's cells. */
  isFiltered?: boolean;
  /** The role of a file that has one word on each line. */
  bareList?: R;
  /** The logs that it may be, the most particular first. */
  known?: readonly KnownFormat[];
  /** The format that the user says it has. */
  given?: KnownFormat;
  /** Corrects, by the columns' values, what their headers suggested. */
  reconsider?(matching: Matching<R>): void;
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

/** Whether the user has counted columns off. */
export function hasPlaces<R extends string>({ columns }: TableSpec<R>): boolean {
  return Object.values(columns ?? {}).some((choice) => typeof choice === 'number');
}

export function rolesOf<R extends string>(spec: TableSpec<R>): R[] {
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

/** A column that could fill a role. */
export interface Contender {
  index: number;
  header: string;
  /** Its cells in the first rows, empty ones included. */
  cells: string[];
}

/** Which column fills each role: as the user says, as a known format has it, or by the headers. */
export class Matching<R extends string> {
  readonly columns: Partial<Record<R, Column>> = {};
  /** Roles that several columns fit equally well. They are an error only if the role is used. */
  readonly doubts: Partial<Record<R, string>> = {};
  /** Needed roles that this table does without. */
  readonly waived = new Set<R>();
  readonly notes: string[] = [];
  /** Roles that a known format has decided. */
  readonly fixed = new Set<R>();

  constructor(
    private readonly spec: TableSpec<R>,
    private readonly header: readonly string[],
    private readonly file: string,
    private readonly sample: readonly string[][] = [],
    known?: KnownFormat,
  ) {
    for (const role of rolesOf(spec)) this.takeChosen(role);
    const keys = header.map(wordKey);
    for (const role of rolesOf(spec)) {
      const names = known?.columns?.[role];
      if (!names || this.isSettled(role)) continue;
      const index = names
        .map((name) => keys.indexOf(wordKey(name)))
        .find((at) => at >= 0 && this.roleAt(at) === undefined);
      if (index !== undefined) this.take(role, index);
      if (index !== undefined || names.length === 0) this.fixed.add(role);
    }
    for (const role of rolesOf(spec)) {
      if (!this.isSettled(role)) this.chooseByName(role, this.named(role));
    }
  }

  /** Whether the user or a known format has decided a role. */
  isSettled(role: R): boolean {
    return this.spec.columns?.[role] !== undefined || this.fixed.has(role);
  }

  holder(role: R): Contender | undefined {
    const column = this.columns[role];
    return column && this.contender(column.index);
  }

  /** The columns that fill no role. */
  free(): Contender[] {
    return [...this.header.keys()]
      .filter((index) => this.roleAt(index) === undefined)
      .map((index) => this.contender(index));
  }

  /** The columns whose header suits a role and that no other role has, the best first. */
  named(role: R): Contender[] {
    const ranks = this.header.map((text, index) =>
      (this.roleAt(index) ?? role) === role ? rankOf(text, role, this.spec.roles[role]) : Infinity,
    );
    return [...ranks.keys()]
      .filter((index) => ranks[index] < Infinity)
      .sort((a, b) => ranks[a] - ranks[b])
      .map((index) => this.contender(index));
  }

  /** Gives a role to the best of some of its `named` columns. */
  chooseByName(role: R, named: readonly Contender[]): void {
    const rank = ({ header }: Contender): number => rankOf(header, role, this.spec.roles[role]);
    const best = named.filter((one) => rank(one) === rank(named[0]));
    this.choose(role, best);
  }

  /** Gives a role to a column, or to none. Several put the role in doubt. */
  choose(role: R, equals: readonly Contender[]): void {
    this.columns[role] = undefined;
    this.doubts[role] = undefined;
    if (equals.length === 0) return;
    const [{ index, header }, second] = equals;
    const former = this.roleAt(index);
    if (former !== undefined) this.choose(former, []);
    this.take(role, index);
    if (!second) return;
    const choice = header === second.header ? index + 1 : quoted(header);
    this.doubts[role] =
      `${this.file}: the columns ${listedHeaders(equals.map((one) => one.header))} could each be the ${role}; choose one, as in --set ${this.spec.section}.columns.${role}=${choice}`;
  }

  private contender(index: number): Contender {
    return { index, header: this.header[index], cells: this.sample.map((row) => row[index]) };
  }

  private roleAt(index: number): R | undefined {
    return rolesOf(this.spec).find((role) => this.columns[role]?.index === index);
  }

  private take(role: R, index: number, chosen = false): void {
    const header = this.header[index];
    const unit = this.spec.units?.[role] ?? unitOfHeader(header, this.spec.roles[role].measure);
    this.columns[role] = { index, header, unit, chosen };
  }

  private takeChosen(role: R): void {
    const { spec, header } = this;
    const choice = spec.columns?.[role];
    if (choice === undefined || choice === false) return;
    const index = chosenIndex(header, choice);
    if (index >= 0) return this.take(role, index, true);
    const near = typeof choice === 'string' && nearest(choice, header);
    throw new InputError(
      `${spec.section}.columns.${role}: ${this.file} has no column ${quoted(String(choice))}; ${near ? `did you mean ${quoted(near)}?` : `choose from ${listedHeaders(header)}`}`,
    );
  }
}
