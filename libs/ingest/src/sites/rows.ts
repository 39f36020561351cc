import { counted } from '@cellcast/kit';
import type { Sector } from '@cellcast/radio';
import type { LayoutSection } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import { TOTAL } from '../tables/amounts';
import { CarrierRows, onOneBand } from './carrier-rows';
import { azimuthsReader, distanceReader, powerReader, textReader, tiltReader } from './cells';
import type { SiteTable } from './columns';
import { type Located, positionReader } from './coordinates';

/** A site, or one of its cells. */
export interface SiteRow extends Located, Partial<Omit<Sector, 'id'>> {
  cell?: string;
  /** Stands in for the id of the site, but does not join rows. */
  name?: string;
  band?: string;
}

/** An LTE cell identity is its eNodeB's id, followed by eight bits. */
const CELLS_PER_ENODEB = 256;

/** Its rows are cells as phones heard them, and only their ids tell their sites. */
export function isCellDatabase(table: SiteTable): boolean {
  return table.has('mcc') && table.has('cell') && !table.has('site');
}

/** A spreadsheet may have grouped its digits, or added ".0". */
function wholeNumberOf(text = ''): number {
  const digits = /^\d{1,3}([.,\s]\d{3})+$/.test(text)
    ? text.replace(/\D/g, '')
    : text.replace(/[.,]0+$/, '');
  return /^\d+$/.test(digits) ? Number(digits) : NaN;
}

export async function readSiteRows(table: SiteTable, layout: LayoutSection): Promise<SiteRow[]> {
  const positionOf = await positionReader(table);
  const heightOf = await distanceReader(table, 'height', [0, 1000], 'from 0 to 1000 m');
  const azimuthsOf = azimuthsReader(table);
  const [tiltOf, powerOf] = [tiltReader(table), powerReader(table, layout.gain)];
  const [siteOf, cellOf, bandOf] = (['site', 'cell', 'band'] as const).map((role) =>
    textReader(table, role),
  );
  const names = table.has('site') ? undefined : table.peek('name');
  const carrier = new CarrierRows(table, layout);
  const byEnodeb = isCellDatabase(table);
  const rows: SiteRow[] = [];

  await table.read((row) => {
    if (row.text(0) === table.layout.header[0] && !table.layout.headerless)
      return table.skip(row, 'repeats the header');
    if (TOTAL.test(row.text(0)) && rows.length > 0) return table.skip(row, 'a row of totals');
    const reason = carrier.reasonToSkip(row);
    if (reason) return table.skip(row, reason);
    const position = positionOf(row);
    if (!position) return table.skip(row, 'no position');
    const cell = cellOf(row);
    const identity = byEnodeb ? wholeNumberOf(cell) : 0;
    if (Number.isNaN(identity)) return table.skip(row, 'no cell id');
    const shared = {
      ...position,
      line: row.line,
      site: byEnodeb ? String(Math.floor(identity / CELLS_PER_ENODEB)) : siteOf(row),
      cell,
      name: names && row.text(names.index),
      band: bandOf(row),
      height: heightOf(row),
      tilt: tiltOf(row),
      powerDbm: powerOf(row),
    };
    for (const azimuth of azimuthsOf(row) ?? [undefined]) rows.push({ ...shared, azimuth });
    if (rows.length > LIMITS.siteRows) {
      throw table.inputError(
        `this is past the limit of ${counted(LIMITS.siteRows, 'row')} of one operator; cut the file down to the region`,
        row,
      );
    }
  });
  carrier.checkOperator();
  return onOneBand(table, rows, layout.band);
}
