import { counted, listed } from '@cellcast/kit';
import type { Sector } from '@cellcast/radio';
import type { LayoutSection } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import { TOTAL } from '../tables/amounts';
import type { Row } from '../tables/row';
import { angleReader, type CellReader, distanceReader, powerReader, textReader } from './cells';
import type { SiteTable } from './columns';
import { type Located, positionReader } from './coordinates';

/** A site, or one of its cells. */
export interface SiteRow extends Located, Partial<Omit<Sector, 'id'>> {
  site?: string;
  cell?: string;
  /** Stands in for the id of the site, but does not join rows. */
  name?: string;
}

/** An LTE cell identity is its eNodeB's id, followed by eight bits. */
const CELLS_PER_ENODEB = 256;
const LTE = /lte|4g|e-?utra|^l\d+$/i;
const OTHER_RADIO = /gsm|umts|cdma|hspa|nb-?iot|\bnr\b|[235]g/i;

/** Its rows are cells as phones heard them, and only their ids tell their sites. */
export function isCellDatabase(table: SiteTable): boolean {
  return table.has('mcc') && table.has('cell') && !table.has('site');
}

function tiltReader(table: SiteTable): CellReader<number> {
  const roles = table.has('tilt')
    ? (['tilt'] as const)
    : (['mechanicalTilt', 'electricalTilt'] as const);
  const readers = roles.map((role) => angleReader(table, role, [-30, 45]));
  return (row) => {
    const parts = readers.flatMap((read) => read(row) ?? []);
    return parts.length > 0 ? parts.reduce((a, b) => a + b) : undefined;
  };
}

/** A spreadsheet may have grouped its digits, or added ".0". */
function wholeNumberOf(text = ''): number {
  const digits = /^\d{1,3}([.,\s]\d{3})+$/.test(text)
    ? text.replace(/\D/g, '')
    : text.replace(/[.,]0+$/, '');
  return /^\d+$/.test(digits) ? Number(digits) : NaN;
}

function operatorName(codes: (string | undefined)[]): string {
  return codes.map((code) => (code === undefined ? '?' : Number(code))).join('/');
}

/** Operators have carriers of their own, so their sites are never one network. */
function checkOperators(table: SiteTable, rows: Map<string, number>, wanted?: string): void {
  if (wanted === undefined ? rows.size <= 1 : rows.has(wanted)) return;
  const largest = [...rows].sort((a, b) => b[1] - a[1]).slice(0, 8);
  const found = largest.map(([name, count]) => `${name} (${counted(count, 'row')})`);
  throw table.inputError(
    rows.size === 0
      ? 'it names no operator of an LTE site; take radio.layout.operator out'
      : `it has the sites of ${listed(found, 'and')}; choose one, as in --set radio.layout.operator=${largest[0][0]}`,
  );
}

export async function readSiteRows(table: SiteTable, layout: LayoutSection): Promise<SiteRow[]> {
  const positionOf = await positionReader(table);
  const heightOf = await distanceReader(table, 'height', [0, 1000], 'from 0 to 1000 m');
  const azimuthOf = angleReader(table, 'azimuth', [-180, 360]);
  const [tiltOf, powerOf] = [tiltReader(table), powerReader(table)];
  const [siteOf, cellOf, radioOf, mccOf, netOf] = (
    ['site', 'cell', 'radio', 'mcc', 'net'] as const
  ).map((role) => textReader(table, role));
  const names = table.has('site') ? undefined : table.peek('name');
  const wanted = layout.operator && operatorName(layout.operator.split('/'));
  const operators = new Map<string, number>();
  const byEnodeb = isCellDatabase(table);
  const rows: SiteRow[] = [];

  const isOurs = (row: Row): boolean => {
    if (!table.has('mcc') || !table.has('net')) return true;
    const operator = operatorName([mccOf(row), netOf(row)]);
    operators.set(operator, (operators.get(operator) ?? 0) + 1);
    return operator === (wanted ?? operators.keys().next().value);
  };
  await table.read((row) => {
    const radio = radioOf(row) ?? '';
    if (OTHER_RADIO.test(radio) && !LTE.test(radio)) return table.skip(row, 'not LTE');
    if (row.text(0) === table.layout.header[0] && !table.layout.headerless)
      return table.skip(row, 'repeats the header');
    if (TOTAL.test(row.text(0)) && rows.length > 0) return table.skip(row, 'a row of totals');
    const position = positionOf(row);
    if (!position) return table.skip(row, 'no position');
    if (!isOurs(row)) return table.skip(row, "another operator's");
    const cell = cellOf(row);
    const identity = byEnodeb ? wholeNumberOf(cell) : 0;
    if (Number.isNaN(identity)) return table.skip(row, 'no cell id');
    const azimuth = azimuthOf(row);
    const count = rows.push({
      ...position,
      line: row.line,
      site: byEnodeb ? String(Math.floor(identity / CELLS_PER_ENODEB)) : siteOf(row),
      cell,
      name: names && row.text(names.index),
      azimuth: azimuth === undefined ? undefined : (azimuth + 360) % 360,
      height: heightOf(row),
      tilt: tiltOf(row),
      powerDbm: powerOf(row),
    });
    if (count > LIMITS.siteRows) {
      throw table.inputError(
        `this is past the limit of ${counted(LIMITS.siteRows, 'row')} of one operator; cut the file down to the region`,
        row,
      );
    }
  });
  checkOperators(table, operators, wanted);
  return rows;
}
