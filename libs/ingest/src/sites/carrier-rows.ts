// A layout is one operator's LTE carrier on one band, and a file may list many more.
import { counted, listed, printable, quoted } from '@cellcast/kit';
import type { LayoutSection } from '@cellcast/scenario';
import type { Row } from '../tables/row';
import { type CellReader, textReader } from './cells';
import type { SiteTable } from './columns';

const LTE = /lte|4g|e-?utra|^l\d+$/i;
const OTHER_RADIO = /gsm|umts|cdma|hspa|nb-?iot|\bnr\b|[235]g/i;
const INACTIVE = /^(false|no|n|0|off|inactive|falsch|nein|faux|non)$/i;

/** 262/02 and 262/2 are one operator, as are O2 and o2. */
function keyOf(name: string): string {
  return /^\d+\/\d+$/.test(name) ? name.split('/').map(Number).join('/') : name.toLowerCase();
}

/** Counts the rows for each value of a column. */
class RowsByValue {
  readonly counts = new Map<string, { name: string; rows: number }>();

  add(name: string): string {
    const key = keyOf(name);
    const count = this.counts.get(key) ?? { name, rows: 0 };
    this.counts.set(key, count);
    count.rows++;
    return key;
  }

  get largest(): { name: string; rows: number }[] {
    return [...this.counts.values()].sort((a, b) => b.rows - a.rows).slice(0, 8);
  }

  get text(): string {
    const each = this.largest.map(
      ({ name, rows }) => `${printable(name)} (${counted(rows, 'row')})`,
    );
    return listed(each, 'and');
  }
}

function operatorReader(table: SiteTable): CellReader<string> {
  if (!table.has('net')) return textReader(table, 'operator');
  const codes = [textReader(table, 'mcc'), textReader(table, 'net')];
  return (row) => codes.flatMap((read) => read(row) ?? []).join('/') || undefined;
}

export class CarrierRows {
  private readonly operators = new RowsByValue();
  private readonly operatorOf: CellReader<string>;
  private readonly radioOf: CellReader<string>;
  private readonly activeOf: CellReader<string>;

  constructor(
    private readonly table: SiteTable,
    private readonly layout: LayoutSection,
  ) {
    this.operatorOf = operatorReader(table);
    this.radioOf = textReader(table, 'radio');
    this.activeOf = textReader(table, 'active');
  }

  /** Why a row is no part of the carrier, if it is not. */
  reasonToSkip(row: Row): string | undefined {
    const radio = this.radioOf(row) ?? '';
    if (OTHER_RADIO.test(radio) && !LTE.test(radio)) return 'not LTE';
    if (INACTIVE.test(this.activeOf(row) ?? '')) return 'not active';
    const name = this.operatorOf(row);
    if (name === undefined) return undefined;
    const operator = this.operators.add(name);
    const wanted = this.layout.operator ?? (this.operators.counts.keys().next().value as string);
    return operator === keyOf(wanted) ? undefined : "another operator's";
  }

  /** Call it after the last row. */
  checkOperator(): void {
    const { operators, table } = this;
    const { operator } = this.layout;
    if (operator === undefined ? operators.counts.size <= 1 : operators.counts.has(keyOf(operator)))
      return;
    throw table.inputError(
      operators.counts.size === 0
        ? 'it names no operator of an LTE site; name the column with radio.layout.columns.operator, or take radio.layout.operator out'
        : `it has the sites of ${operators.text}; choose one, as in --set radio.layout.operator=${quoted(operators.largest[0].name)}`,
    );
  }
}

/** Cells on other bands do not interfere, so they must not be taken for neighbours. */
export function onOneBand<T extends { band?: string }>(
  table: SiteTable,
  rows: T[],
  wanted?: string,
): T[] {
  const bands = new RowsByValue();
  for (const { band } of rows) if (band !== undefined) bands.add(band);
  if (wanted !== undefined && !bands.counts.has(keyOf(wanted))) {
    throw table.inputError(
      `no row has the band ${quoted(wanted)}; ${bands.counts.size > 0 ? `it has ${bands.text}` : 'name the column with radio.layout.columns.band'}`,
    );
  }
  if (bands.counts.size <= 1) return rows;
  const taken = wanted ?? bands.largest[0].name;
  table.note(
    `of the bands ${bands.text}, only ${printable(taken)} is read; radio.layout.band changes that`,
  );
  return rows.filter(({ band = taken }) => keyOf(band) === keyOf(taken));
}
