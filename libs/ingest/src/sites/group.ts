import { counted, formatFixed, groupedBy, quoted } from '@cellcast/kit';
import { type Position, type Sector, USUAL_AZIMUTHS } from '@cellcast/radio';
import type { SiteTable } from './columns';
import { isGeographic, metresApart, middlePosition } from './coordinates';
import { isCellDatabase, type SiteRow } from './rows';

/** A site in the file's own coordinates. */
export interface ListedSite extends Position {
  id: string;
  sectors: Sector[];
  assumedAzimuths: boolean;
}

/** A planner's rows that are further apart than this are not one mast. */
const MAST_METRES = 500;

function sectorOf({ height, tilt, powerDbm }: SiteRow, id: string, azimuth: number): Sector {
  return { id, azimuth, height, tilt, powerDbm };
}

/** A cell keeps the file's id only if that tells it from every other; else the site's id goes first. */
function cellNamer(rows: readonly SiteRow[]): (site: string, row: SiteRow, i: number) => string {
  const sites = new Map<string | undefined, string | undefined>();
  let unique = true;
  for (const { cell, site, x, y } of rows) {
    const place = site ?? `${x} ${y}`;
    if (cell !== undefined && (sites.get(cell) ?? place) !== place) unique = false;
    sites.set(cell, place);
  }
  return (site, { cell }, i) => (unique && cell !== undefined ? cell : `${site}-${cell ?? i + 1}`);
}

function checkOneMast(table: SiteTable, [first, ...others]: SiteRow[]): void {
  for (const row of others) {
    const metres = metresApart(first, row, isGeographic(table));
    if (metres <= MAST_METRES) continue;
    throw table.inputError(
      `lines ${first.line} and ${row.line} put site ${quoted(first.site ?? '')} in places ${formatFixed(metres, 0)} m apart; ` +
        'correct one, or set radio.layout.columns.site=false to join rows by position',
    );
  }
}

/** Joins rows into sites: by the id of their site, and by position, since two ids may share a mast. */
export function groupSites(table: SiteTable, rows: readonly SiteRow[]): ListedSite[] {
  const geographic = isGeographic(table);
  const nameCell = cellNamer(rows);
  const byId = groupedBy(rows, ({ site, x, y }) => (site === undefined ? `${x} ${y}` : `#${site}`));
  if (!isCellDatabase(table)) for (const own of byId) checkOneMast(table, own);
  const placed = byId.map((own) => ({ own, ...middlePosition(own, geographic) }));
  const masts = groupedBy(placed, ({ x, y }) => `${x} ${y}`);
  if (masts.length < placed.length)
    table.note(
      `joined ${counted(placed.length - masts.length, 'site')} to another in the same place`,
    );

  let repeats = 0;
  const taken = { sites: new Set<string>(), cells: new Set<string>() };
  const unused = (id: string, ids: Set<string>): string => {
    let free = id;
    for (let copy = 2; ids.has(free); copy++) free = `${id}.${copy}`;
    ids.add(free);
    return free;
  };
  const sites = masts.map((parts, index): ListedSite => {
    const own = parts.flatMap((part) => part.own);
    const id = unused(own[0].site ?? (own[0].name || `s${index + 1}`), taken.sites);
    const aimed = own.filter(({ azimuth }) => azimuth !== undefined);
    if (aimed.length > 0 && aimed.length < own.length) {
      throw table.inputError(
        `line ${own.find((row) => !aimed.includes(row))?.line} has no azimuth, though other sectors of site ${quoted(id)} do; give it one, or take it out`,
      );
    }
    const distinct = groupedBy(aimed, ({ azimuth }) => String(azimuth)).map(([row]) => row);
    repeats += aimed.length - distinct.length;
    const sectors =
      distinct.length > 0
        ? distinct.map((row, i) => sectorOf(row, nameCell(id, row, i), row.azimuth as number))
        : USUAL_AZIMUTHS.map((azimuth, i) => sectorOf(own[i] ?? own[0], `${id}-${i + 1}`, azimuth));
    for (const sector of sectors) sector.id = unused(sector.id, taken.cells);
    return { id, x: parts[0].x, y: parts[0].y, sectors, assumedAzimuths: aimed.length === 0 };
  });
  if (repeats > 0) {
    table.note(
      `left out ${counted(repeats, 'row')} with the site and azimuth of an earlier one, as another carrier's`,
    );
  }
  return sites;
}
