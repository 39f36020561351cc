import { InputError } from '@cellcast/kit';
import { HEXAGON_SITES, type LayoutSettings } from './settings';
import { type Position, type Site, type SiteMap, USUAL_AZIMUTHS } from './sites';

/** The point `along` steps east and `across` steps at 60° from it, and its five turns by 60°. */
function sixTurns(along: number, across: number, spacing: number): Position[] {
  return Array.from({ length: 6 }, () => {
    const point = { x: spacing * (along + across / 2), y: (spacing * across * Math.sqrt(3)) / 2 };
    [along, across] = [-across, along + across];
    return point;
  });
}

function ringOf(ring: number, spacing: number): Position[] {
  if (ring === 0) return [{ x: 0, y: 0 }];
  const sides = Array.from({ length: ring }, (_, step) => sixTurns(ring - step, step, spacing));
  return sides[0].flatMap((_, turn) => sides.map((side) => side[turn]));
}

function areaRings({ sites }: LayoutSettings): number {
  return HEXAGON_SITES.indexOf(sites as number);
}

export function hexagonNeighbours({ spacing }: LayoutSettings): Position[] {
  return ringOf(1, spacing);
}

/** How far the six nearest copies of a wrapped layout are moved. */
export function wrapShifts(layout: LayoutSettings): Position[] {
  const rings = areaRings(layout);
  return layout.wrap ? sixTurns(rings + 1, rings, layout.spacing) : [];
}

/** Ring by ring from the centre, each from the east and anticlockwise. Site s1 has cells c1 to c3. */
export function hexagonalSites(layout: LayoutSettings): SiteMap {
  const rings = areaRings(layout);
  if (layout.wrap && rings === 0) {
    throw new InputError(
      'radio.layout.wrap: one site has no neighbour to wrap around; give 7 sites or more, or turn wrap off',
    );
  }
  const lastRing = layout.wrap ? rings : rings + layout.reserved + layout.interferers;
  const sites: Site[] = [];
  for (let ring = 0; ring <= lastRing; ring++) {
    const role =
      ring <= rings ? 'area' : ring <= rings + layout.reserved ? 'reserved' : 'interferer';
    for (const position of ringOf(ring, layout.spacing)) {
      const sectors = USUAL_AZIMUTHS.map((azimuth, i) => ({
        id: `c${USUAL_AZIMUTHS.length * sites.length + i + 1}`,
        azimuth,
      }));
      sites.push({ id: `s${sites.length + 1}`, ...position, role, sectors });
    }
  }
  return { sites, hexagonal: true };
}
