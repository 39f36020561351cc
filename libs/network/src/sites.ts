import type { AreaSetup } from '@cellcast/area';
import { readSites } from '@cellcast/ingest';
import { counted, formatPercent, listed, quoted } from '@cellcast/kit';
import {
  areaCellIds,
  hexagonalSites,
  type LinkShare,
  occupiedHertz,
  outOfCoverageShare,
  powerDbmOf,
  type SiteMap,
} from '@cellcast/radio';
import { type LayoutSection, type RadioSettings, SITE_FILE_KEYS } from '@cellcast/scenario';

/** The sites of a layout, for every command, with what was assumed of them. */
export async function sitesOf(
  layout: LayoutSection,
  { bandwidth }: RadioSettings,
): Promise<{ map: SiteMap; notes: string[] }> {
  if (typeof layout.sites === 'string')
    return readSites(layout.sites, layout, powerDbmOf(layout, occupiedHertz(bandwidth)));
  const idle = SITE_FILE_KEYS.filter((key) => layout[key] !== undefined);
  const keys = idle.map((key) => `radio.layout.${key}`);
  const notes =
    idle.length > 0 ? [`${listed(keys, 'and')}: no effect without a file of sites`] : [];
  return { map: hexagonalSites(layout), notes };
}

/** Real networks leave few viewers out, so more than this points at an assumption. */
const LIKELY_OUT_OF_COVERAGE = 0.05;

export function warningsOnReach(shares: readonly LinkShare[], layout: LayoutSection): string[] {
  const share = outOfCoverageShare(shares);
  if (share <= LIKELY_OUT_OF_COVERAGE) return [];
  return [
    `${formatPercent(share, 0)} of viewers are out of coverage; if that is not so, check ${typeof layout.sites === 'string' ? "the file's positions and antennas, " : ''}radio.layout.tilt (15° suits sites ` +
      `500 m apart, and 6° suits 1.7 km) and radio.layout.penetration (now ${layout.penetration} dB; 0 is outdoors)`,
  ];
}

/** For an area whose cells come from the scenario or a trace, and not from the layout. */
export function warningsOnCells({ id, cells, siteMap }: AreaSetup): string[] {
  if (!siteMap) return [];
  const known = new Set(areaCellIds(siteMap));
  const strange = cells.filter((cell) => !known.has(cell.id)).length;
  if (strange === 0 && cells.length === known.size) return [];
  return [
    `area ${quoted(id)} has ${counted(cells.length, 'cell')} of its own, which carry all its viewers, though the layout has ${known.size}` +
      (strange > 0
        ? `; the viewers of ${strange} that the layout does not name get the SINRs of any place in it`
        : ''),
  ];
}
