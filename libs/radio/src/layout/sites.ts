/** Metres east and north of the centre site. */
export interface Position {
  x: number;
  y: number;
}

export interface GeoPosition {
  lat: number;
  lon: number;
}

/** One cell's antenna. What it leaves out is taken from the layout's settings. */
export interface Sector {
  id: string;
  /** Degrees clockwise from north. */
  azimuth: number;
  height?: number;
  tilt?: number;
  powerDbm?: number;
}

export interface Site extends Position {
  id: string;
  /** In MBSFN subframes the area's sites send in step, reserved ones are silent, and the rest interfere. */
  role: 'area' | 'reserved' | 'interferer';
  sectors: Sector[];
}

/** An area's sites and those around it, as plain data. The centre site comes first. */
export interface SiteMap {
  sites: Site[];
  /** Whether they stand on the grid that the layout's settings describe. */
  hexagonal: boolean;
  /** Where the centre site is, if the sites came in latitude and longitude. */
  centre?: GeoPosition;
}

/** On the hexagonal grid, each of these faces a neighbouring site. */
export const USUAL_AZIMUTHS = [90, 330, 210];

export function areaSites({ sites }: SiteMap): Site[] {
  return sites.filter(({ role }) => role === 'area');
}

export function areaCellIds(map: SiteMap): string[] {
  return areaSites(map).flatMap(({ sectors }) => sectors.map(({ id }) => id));
}

export function distanceBetween(a: Position, b: Position): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}
