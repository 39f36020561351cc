import type { Random } from '@cellcast/kit';
import { hexagonNeighbours } from './hexagons';
import { NEAREST_METRES } from './propagation';
import type { LayoutSettings } from './settings';
import type { Position } from './sites';

const NEIGHBOURS = 6;
const REACH_METRES = { least: 100, most: 10_000 };
/** A site that is hemmed in very closely may have no room left, and then takes the last try. */
const MOST_TRIES = 200;

/** Where a site's viewers are: within its reach, and nearer to it than to a neighbour. */
export class Footprint {
  /** `neighbours`, and all other positions here, are measured from the site. */
  private constructor(
    private readonly reach: number,
    private readonly neighbours: readonly Position[],
  ) {}

  static ofHexagon(layout: LayoutSettings): Footprint {
    return new Footprint(layout.spacing / Math.sqrt(3), hexagonNeighbours(layout));
  }

  /** It reaches as far as a hexagon would if the spacing were the distance to its sixth neighbour. */
  static among(nearestFirst: readonly Position[], layout: LayoutSettings): Footprint {
    const sixth = nearestFirst.slice(0, NEIGHBOURS).at(-1);
    if (!sixth) return Footprint.ofHexagon(layout);
    const reach = Math.hypot(sixth.x, sixth.y) / Math.sqrt(3);
    return new Footprint(
      Math.min(REACH_METRES.most, Math.max(REACH_METRES.least, reach)),
      nearestFirst,
    );
  }

  contains(east: number, north: number): boolean {
    if (east * east + north * north > this.reach ** 2) return false;
    for (const { x, y } of this.neighbours) {
      if (2 * (east * x + north * y) > x * x + y * y) return false;
    }
    return true;
  }

  draw(random: Random): Position {
    for (let tries = 1; ; tries++) {
      const x = this.reach * (2 * random.next() - 1);
      const y = this.reach * (2 * random.next() - 1);
      const fits = x * x + y * y >= NEAREST_METRES ** 2 && this.contains(x, y);
      if (fits || tries === MOST_TRIES) return { x, y };
    }
  }
}
