import { counted, formatFixed, InputError, middleOf, nearest, quoted, sumOf } from '@cellcast/kit';
import { distanceBetween, type Position, type Site, type SiteMap } from '@cellcast/radio';
import type { LayoutSection } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import type { SiteTable } from './columns';
import { geoOf, isGeographic, metresApart, metresFrom, middlePosition } from './coordinates';
import type { ListedSite } from './group';

const ORIGIN = { x: 0, y: 0 };

function centreOf(table: SiteTable, listed: ListedSite[], id: string | undefined): ListedSite {
  if (id === undefined) {
    const geographic = isGeographic(table);
    const middle = middlePosition(listed, geographic);
    const away = (site: Position): number => metresApart(middle, site, geographic);
    return listed.reduce((best, site) => (away(site) < away(best) ? site : best));
  }
  const named = listed.find((site) => site.id === id);
  if (named) return named;
  const ids = listed.map((site) => site.id);
  throw new InputError(
    `radio.layout.centre: ${table.file} has no site ${quoted(id)}; name one such as ${quoted(nearest(id, ids) ?? ids[0])}`,
  );
}

/** The spacing of hexagons that would be as dense as these sites, or else the gap to the next site. */
function ringMetres(inArea: readonly number[], next: number): number {
  const half = middleOf(inArea);
  if (inArea.length < 7) return next;
  return Math.sqrt((Math.PI * half ** 2) / (inArea.length / 2) / (Math.sqrt(3) / 2));
}

/** Moves the sites into metres from the centre site, and gives each its role by its distance. */
export function selectSites(
  table: SiteTable,
  listed: ListedSite[],
  layout: LayoutSection,
): SiteMap {
  const geographic = isGeographic(table);
  const centre = centreOf(table, listed, layout.centre);
  const { radius = Infinity, reserved, interferers } = layout;
  const placed = [centre, ...listed.filter((site) => site !== centre)].map((site) => {
    const position = metresFrom(centre, site, geographic);
    return { site, position, metres: distanceBetween(position, ORIGIN) };
  });
  const distances = placed.map(({ metres }) => metres).sort((a, b) => a - b);
  const inArea = distances.filter((metres) => metres <= radius);
  const ring = ringMetres(inArea, distances[inArea.length] ?? 0);

  const sites = placed.flatMap(({ site: { id, sectors }, position, metres }): Site | [] => {
    const rings = metres <= radius ? 0 : (metres - radius) / ring;
    if (rings > reserved + interferers + 1e-9) return [];
    const role = metres <= radius ? 'area' : rings <= reserved + 1e-9 ? 'reserved' : 'interferer';
    return { id, ...position, role, sectors };
  });
  if (sites.length > LIMITS.sites)
    throw table.inputError(
      `this takes ${counted(sites.length, 'site')}, and ${formatFixed(LIMITS.sites, 0)} is the most; pick fewer with radio.layout.centre and radio.layout.radius`,
    );
  const count = (role: Site['role']): number => sumOf(sites, (site) => Number(site.role === role));
  table.note(
    layout.radius === undefined
      ? `all ${counted(sites.length, 'site')} send in step, and none outside interferes, which flatters multicast; radio.layout.radius picks a smaller area`
      : `the area is ${counted(inArea.length, 'site')} around ${quoted(centre.id)}; ${count('reserved')} more are reserved, ${count('interferer')} interfere, and ${listed.length - sites.length} are left out`,
  );
  return { sites, hexagonal: false, ...(geographic && { centre: geoOf(centre) }) };
}
