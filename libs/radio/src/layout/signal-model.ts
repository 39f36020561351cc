import type { Random } from '@cellcast/kit';
import { Footprint } from './footprint';
import { wrapShifts } from './hexagons';
import { Mast, NEPERS_PER_DB, noiseMilliwatts, prefixWeight } from './propagation';
import type { LayoutSettings } from './settings';
import { distanceBetween, type Position, type SiteMap } from './sites';

/** What a viewer receives where it stands. */
export interface Signal extends Position {
  /** The strongest of the area's cells, by its place in `areaCellIds`. */
  cell: number;
  /** Whether a cell outside the area is stronger still. The unicast SINR is then that cell's. */
  servedOutside: boolean;
  unicastSinrDb: number;
  multicastSinrDb: number;
}

/** A viewer on the move, near the site of a cell. Its heading is in radians. */
export interface Track extends Position {
  cell: number;
  heading: number;
}

/** Milliwatts in all, and in MBSFN subframes those that help and those that interfere. */
interface Received {
  all: number;
  inStep: number;
  outOfStep: number;
}

/** The sites that a site's viewers hear one by one, and the mean power of all the rest. */
interface Neighbourhood {
  footprint: Footprint;
  near: Mast[];
  far: Received;
}

/** Three rings. Summing the rest once keeps a viewer's cost the same in a network of any size. */
export const NEAR_SITES = 37;
const SILENCE: Received = { all: 0, inStep: 0, outOfStep: 0 };

function receivedFrom(masts: readonly Mast[], firstMetres: number): Received {
  const received = { all: 0, inStep: 0, outOfStep: 0 };
  for (const { site, metres, totalMilliwatts } of masts) {
    received.all += totalMilliwatts;
    if (site.role === 'reserved') continue;
    const weight = site.role === 'area' ? prefixWeight(metres - firstMetres) : 0;
    received.inStep += weight * totalMilliwatts;
    received.outOfStep += (1 - weight) * totalMilliwatts;
  }
  return received;
}

/** A viewer's serving cell and SINRs, from its position among fully loaded sites. */
export class SignalModel {
  private readonly masts: Mast[];
  private readonly areaMasts: Mast[];
  private readonly firstCells = new Map<Mast, number>();
  private readonly siteOfCell: number[];
  private readonly neighbourhoods: (Neighbourhood | undefined)[] = [];
  private readonly shifts: Position[];
  /** Within this, no copy of a site is nearer than the site itself. */
  private readonly unwrappedSquared: number;
  private readonly noise: number;
  /** Standard deviations, in nepers, of the shadow that all of a viewer's links share and of each one's own. */
  private readonly sharedShadow: number;
  private readonly ownShadow: number;

  constructor(
    private readonly layout: LayoutSettings,
    private readonly map: SiteMap,
    hertz: number,
    private readonly nearSites = NEAR_SITES,
  ) {
    this.masts = map.sites.map((site) => new Mast(site, layout, hertz));
    this.areaMasts = this.masts.filter(({ site }) => site.role === 'area');
    let cells = 0;
    for (const mast of this.areaMasts) {
      this.firstCells.set(mast, cells);
      cells += mast.site.sectors.length;
    }
    this.siteOfCell = this.areaMasts.flatMap(({ site }, i) => site.sectors.map(() => i));
    const [shift] = (this.shifts = wrapShifts(layout));
    this.unwrappedSquared = shift ? (shift.x ** 2 + shift.y ** 2) / 4 : Infinity;
    this.noise = noiseMilliwatts(layout, hertz);
    this.sharedShadow = NEPERS_PER_DB * layout.shadowing * Math.sqrt(layout.correlation);
    this.ownShadow = NEPERS_PER_DB * layout.shadowing * Math.sqrt(1 - layout.correlation);
  }

  /** From every site, with no shadowing. */
  at(position: Position): Signal {
    for (const mast of this.masts) this.listen(mast, position, 0);
    return this.signalOf(position, this.masts, SILENCE, this.noise);
  }

  /** A viewer with its own shadows, near the given site of the area or else near any. */
  draw(random: Random, home = random.below(this.areaMasts.length)): Signal {
    const position = this.neighbourhoodOf(home).footprint.draw(random);
    position.x += this.areaMasts[home].site.x;
    position.y += this.areaMasts[home].site.y;
    return this.shadowed(position, home, random);
  }

  /** Goes straight on, to new shadows. Where the area's ground ends, it stays and turns at random. */
  walk(track: Track, metres: number, random: Random): Signal {
    const ahead = {
      x: track.x + metres * Math.cos(track.heading),
      y: track.y + metres * Math.sin(track.heading),
    };
    let home = this.siteOfCell[track.cell];
    let [nearest, east, north] = [this.areaMasts[home], Infinity, Infinity];
    for (const mast of this.neighbourhoodOf(home).near) {
      if (mast.site.role !== 'area') continue;
      const { x, y } = this.offsetFrom(mast, ahead);
      if (x * x + y * y < east * east + north * north) [nearest, east, north] = [mast, x, y];
    }
    const next = this.siteOfCell[this.firstCells.get(nearest) as number];
    if (this.shifts.length > 0 || this.neighbourhoodOf(next).footprint.contains(east, north)) {
      home = next;
      track.x = nearest.site.x + east;
      track.y = nearest.site.y + north;
    } else {
      track.heading = 2 * Math.PI * random.next();
    }
    const signal = this.shadowed(track, home, random);
    track.cell = this.firstCells.get(this.areaMasts[home]) as number;
    return signal;
  }

  private shadowed(position: Position, home: number, random: Random): Signal {
    const { near, far } = this.neighbourhoodOf(home);
    for (const mast of near) this.listen(mast, position, random.normal(0, this.ownShadow));
    // A shadow on every link alike is the same as more noise.
    const noise = this.noise * Math.exp(random.normal(0, this.sharedShadow));
    return this.signalOf(position, near, far, noise);
  }

  /** Whether `draw` may put a viewer here, or a copy of here. */
  isInArea(position: Position): boolean {
    if (this.shifts.length > 0) return true;
    let [home, least] = [0, Infinity];
    this.areaMasts.forEach(({ site }, i) => {
      const metres = distanceBetween(site, position);
      if (metres < least) [home, least] = [i, metres];
    });
    const { x, y } = this.areaMasts[home].site;
    return this.neighbourhoodOf(home).footprint.contains(position.x - x, position.y - y);
  }

  private listen(mast: Mast, position: Position, shadowNepers: number): void {
    const { x, y } = this.offsetFrom(mast, position);
    mast.listen(x, y, shadowNepers);
  }

  /** From the nearest copy of the mast. */
  private offsetFrom(mast: Mast, { x, y }: Position): Position {
    let east = x - mast.site.x;
    let north = y - mast.site.y;
    for (let moved = true; moved && east * east + north * north > this.unwrappedSquared;) {
      moved = false;
      for (const shift of this.shifts) {
        // The millimetre keeps a point halfway between two copies from going back and forth.
        if (east * shift.x + north * shift.y <= 2 * this.unwrappedSquared + 1e-3) continue;
        east -= shift.x;
        north -= shift.y;
        moved = true;
      }
    }
    return { x: east, y: north };
  }

  private signalOf({ x, y }: Position, masts: Mast[], far: Received, noise: number): Signal {
    let strongest = masts[0];
    let serving = masts[0];
    let firstMetres = Infinity;
    for (const mast of masts) {
      if (mast.strongestMilliwatts > strongest.strongestMilliwatts) strongest = mast;
      if (mast.site.role !== 'area') continue;
      if (mast.strongestMilliwatts > serving.strongestMilliwatts) serving = mast;
      firstMetres = Math.min(firstMetres, mast.metres);
    }
    const near = receivedFrom(masts, firstMetres);
    const wanted = strongest.strongestMilliwatts;
    return {
      x,
      y,
      cell: (this.firstCells.get(serving) as number) + serving.strongestSector,
      servedOutside: strongest !== serving,
      unicastSinrDb: 10 * Math.log10(wanted / (near.all - wanted + far.all + noise)),
      multicastSinrDb:
        10 * Math.log10((near.inStep + far.inStep) / (near.outOfStep + far.outOfStep + noise)),
    };
  }

  private neighbourhoodOf(home: number): Neighbourhood {
    return (this.neighbourhoods[home] ??= this.survey(this.areaMasts[home]));
  }

  private survey(home: Mast): Neighbourhood {
    // This shadow gives the mean of a log-normal one.
    for (const mast of this.masts) this.listen(mast, home.site, this.ownShadow ** 2 / 2);
    const others = this.masts.filter((mast) => mast !== home).sort((a, b) => a.metres - b.metres);
    const far = receivedFrom(others.splice(this.nearSites - 1), 0);
    const offsets = others.map(({ site }) => ({
      x: site.x - home.site.x,
      y: site.y - home.site.y,
    }));
    const footprint = this.map.hexagonal
      ? Footprint.ofHexagon(this.layout)
      : Footprint.among(offsets, this.layout);
    return { footprint, near: [home, ...others], far };
  }
}
