import { counted, formatNumber, InputError, listed } from '@cellcast/kit';
import { type Sector, type SiteMap, USUAL_AZIMUTHS } from '@cellcast/radio';
import type { LayoutSection } from '@cellcast/scenario';
import { listedHeaders } from '../tables/headers';
import { openSiteTable, type SiteTable } from './columns';
import { checkSpread } from './coordinates';
import { doubtsAbout } from './doubts';
import { groupSites, type ListedSite } from './group';
import { isCellDatabase, readSiteRows } from './rows';
import { selectSites } from './select';

function noteAssumptions(
  table: SiteTable,
  sites: ListedSite[],
  { height, tilt }: LayoutSection,
  powerDbm: number,
): void {
  if (isCellDatabase(table)) {
    table.note(
      'a site is the cells of one eNodeB (cell id / 256), at the median of their positions; ' +
        'these are where phones heard them, and may be hundreds of metres off',
    );
  }
  const unaimed = sites.filter(({ assumedAzimuths }) => assumedAzimuths).length;
  if (unaimed > 0) {
    const azimuths = USUAL_AZIMUTHS.toSorted((a, b) => a - b).map((azimuth) => `${azimuth}°`);
    table.note(
      `no azimuths for ${counted(unaimed, 'site')}, so three sectors at ${listed(azimuths, 'and')} from north are assumed`,
    );
  }
  const sectors = sites.flatMap((site) => site.sectors);
  const usual: [keyof Sector, string, string][] = [
    ['height', 'height', `${formatNumber(height)} m`],
    ['tilt', 'tilt', `${formatNumber(tilt)}°`],
    ['powerDbm', 'power', `${Number(powerDbm.toFixed(1))} dBm`],
  ];
  for (const [field, key, value] of usual) {
    const lacking = sectors.filter((sector) => sector[field] === undefined).length;
    if (lacking === 0) continue;
    table.note(
      `no ${key} for ${counted(lacking, 'cell')}, so ${value} is assumed; radio.layout.${key} changes that`,
    );
  }
  table.note('each site is assumed to have an equal share of the viewers, spread evenly around it');
}

/** Reads OpenCelliD's export or a planner's list. `powerDbm` is that of a cell with none of its own. */
export async function readSites(
  file: string,
  layout: LayoutSection,
  powerDbm: number,
): Promise<{ map: SiteMap; notes: string[] }> {
  if (layout.wrap) {
    throw new InputError(
      'radio.layout.wrap: only hexagonal sites repeat without end; turn it off for a file of sites',
    );
  }
  const table = await openSiteTable(file, layout);
  const rows = await readSiteRows(table, layout);
  // The table goes on adding to these notes.
  const { notes, reading } = table.finish();
  const ignored = reading.ignoredColumns.filter((header) => header !== table.peek('name')?.header);
  if (ignored.length > 0 && !isCellDatabase(table))
    table.note(`ignored ${listedHeaders(ignored)}; radio.layout.columns can name any that matters`);
  checkSpread(table, rows, layout.radius === undefined);
  const all = groupSites(table, rows);
  const map = selectSites(table, all, layout);
  for (const doubt of doubtsAbout(map.sites)) table.note(doubt);
  const taken = new Set(map.sites.map(({ id }) => id));
  const kept = all.filter(({ id }) => taken.has(id));
  noteAssumptions(table, kept, layout, powerDbm);
  return { map, notes };
}
