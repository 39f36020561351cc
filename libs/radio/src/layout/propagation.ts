// The macro-cell model of 3GPP's cases 1 and 3, at 2 GHz. docs/coverage.md has its formulas.
import type { LayoutSettings } from './settings';
import type { Site } from './sites';

export const NEAREST_METRES = 35;
export const NEPERS_PER_DB = Math.LN10 / 10;

const VIEWER_HEIGHT = 1.5;
const LOSS_AT_1_KM_DB = 128.1;
const LOSS_EXPONENT = 3.76;
const THERMAL_DBM_PER_HZ = -174;
const USUAL_POWER = { dbm: 46, hertz: 9e6 };
const DEGREES = 180 / Math.PI;

const LIGHT_SPEED = 299_792_458;
const SYMBOL_METRES = LIGHT_SPEED / 15_000;
const EXTENDED_PREFIX_METRES = SYMBOL_METRES / 4;

export function powerDbmOf({ power }: LayoutSettings, hertz: number): number {
  return power ?? USUAL_POWER.dbm + 10 * Math.log10(hertz / USUAL_POWER.hertz);
}

export function noiseMilliwatts({ noiseFigure }: LayoutSettings, hertz: number): number {
  return hertz * Math.exp(NEPERS_PER_DB * (THERMAL_DBM_PER_HZ + noiseFigure));
}

/** The share of a site's power that is signal, where its path is this much longer than the first. */
export function prefixWeight(extraMetres: number): number {
  const late = (extraMetres - EXTENDED_PREFIX_METRES) / SYMBOL_METRES;
  return late <= 0 ? 1 : late >= 1 ? 0 : (1 - late) ** 2;
}

/**
 * `Math.atan2` in degrees, to 2e-6 (Abramowitz and Stegun 4.4.49). A viewer takes some sixty
 * of these, and the built-in one made a draw 40% slower.
 */
function degreesToward(side: number, ahead: number): number {
  const isSteep = Math.abs(side) > Math.abs(ahead);
  const x = (isSteep ? ahead / side : side / ahead) || 0;
  const q = x * x;
  const tail =
    0.1065626393 - q * (0.07528964 - q * (0.0429096138 - q * (0.0161657367 - q * 0.0028662257)));
  const small =
    DEGREES * x * (1 - q * (0.3333314528 - q * (0.1999355085 - q * (0.1420889944 - q * tail))));
  if (isSteep) return (side > 0 ? 90 : -90) - small;
  return ahead >= 0 ? small : small + (side >= 0 ? 180 : -180);
}

interface Antenna {
  azimuth: number;
  rise: number;
  tilt: number;
  /** Received on its boresight 1 km away, and from behind it. */
  frontMilliwatts: number;
  backMilliwatts: number;
}

/** What a viewer receives from one site. `listen` sets the fields, so that it makes no object. */
export class Mast {
  totalMilliwatts = 0;
  strongestMilliwatts = 0;
  strongestSector = 0;
  metres = 0;
  private readonly antennas: Antenna[];
  private readonly hasTilt: boolean;
  private readonly mostLossDb: number;

  constructor(
    readonly site: Site,
    layout: LayoutSettings,
    hertz: number,
  ) {
    this.hasTilt = layout.antenna === '3d';
    this.mostLossDb = this.hasTilt ? 25 : 20;
    this.antennas = site.sectors.map((sector) => {
      const dbm =
        (sector.powerDbm ?? powerDbmOf(layout, hertz)) +
        layout.gain -
        layout.penetration -
        LOSS_AT_1_KM_DB;
      return {
        azimuth: sector.azimuth,
        rise: (sector.height ?? layout.height) - VIEWER_HEIGHT,
        tilt: sector.tilt ?? layout.tilt,
        frontMilliwatts: Math.exp(NEPERS_PER_DB * dbm),
        backMilliwatts: Math.exp(NEPERS_PER_DB * (dbm - this.mostLossDb)),
      };
    });
  }

  /** For a viewer this far east and north of the site. */
  listen(east: number, north: number, shadowNepers: number): void {
    const { antennas, mostLossDb } = this;
    const metres = Math.max(NEAREST_METRES, Math.sqrt(east * east + north * north));
    const bearing = degreesToward(east, north);
    let total = 0;
    let strongest = 0;
    let rise = Infinity;
    let elevation = 0;
    for (let sector = 0; sector < antennas.length; sector++) {
      const antenna = antennas[sector];
      let turn = Math.abs(bearing - antenna.azimuth);
      if (turn > 180) turn = Math.abs(360 - turn);
      let lossDb = (12 / 70 ** 2) * turn * turn;
      if (this.hasTilt && lossDb < mostLossDb) {
        if (antenna.rise !== rise) elevation = degreesToward((rise = antenna.rise), metres);
        const off = elevation - antenna.tilt;
        lossDb += Math.min((12 / 10 ** 2) * off * off, 20);
      }
      const milliwatts =
        lossDb < mostLossDb
          ? antenna.frontMilliwatts * Math.exp(-NEPERS_PER_DB * lossDb)
          : antenna.backMilliwatts;
      total += milliwatts;
      if (milliwatts > strongest) {
        strongest = milliwatts;
        this.strongestSector = sector;
      }
    }
    const pathGain = Math.exp(shadowNepers - LOSS_EXPONENT * Math.log(metres / 1000));
    this.totalMilliwatts = total * pathGain;
    this.strongestMilliwatts = strongest * pathGain;
    this.metres = metres;
  }
}
