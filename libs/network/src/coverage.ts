import { BITS_PER_MEGABIT, InputError, quantile, sum } from '@cellcast/kit';
import {
  areaCellIds,
  areaSites,
  Carrier,
  distanceBetween,
  type GeoPosition,
  type LinkShare,
  linkSharesOf,
  marginDbOf,
  outOfCoverageShare,
  PDSCH_THRESHOLDS_DB,
  PMCH_THRESHOLDS_DB,
  type Position,
  project,
  radioWarnings,
  sampleViewers,
  type Signal,
  type SignalModel,
  signalModelOf,
  type SiteMap,
  unproject,
} from '@cellcast/radio';
import { layoutSectionSchema, radioSectionSchema, type Scenario } from '@cellcast/scenario';
import { sitesOf, warningsOnReach } from './sites';

export interface SinrPercentiles {
  p5: number;
  p50: number;
  p95: number;
}

export interface CoveredPoint extends Position, Partial<GeoPosition> {
  /** Null where a cell outside the area is the strongest. */
  cell: string | null;
  unicastSinrDb: number;
  multicastSinrDb: number;
  linkMbps: number;
  hearsMulticast: boolean;
}

/** Its last three figures are null for an MCS that no PMCH can have. */
export interface McsReach {
  mcs: number;
  /** Shares of all viewers. */
  unicastShare: number;
  multicastShare: number | null;
  /** What one MBSFN subframe in ten carries, after overhead. */
  mbpsPerSubframe: number | null;
  /** The listeners in a cell at which a multicast takes as much airtime as their unicasts. */
  breakEvenPerCell: number | null;
}

export interface CoverageResult {
  /** The area's own. */
  sites: number;
  cells: number;
  reservedSites: number;
  interferingSites: number;
  centre: { site: string } & Partial<GeoPosition>;
  /** How many viewers the figures are taken from, and whether only from around the centre site. */
  samples: number;
  centreOnly: boolean;
  unicastSinrDb: SinrPercentiles;
  multicastSinrDb: SinrPercentiles;
  outOfCoverageShare: number;
  /** The scenario's own, and the share of viewers that it reaches. */
  mcs: number;
  marginDb: number;
  multicastShare: number;
  /** The highest that reaches 95% of the viewers; null if none does. */
  bestMcs: number | null;
  reach: McsReach[];
  points: CoveredPoint[];
  warnings: string[];
}

/** The result, and what its page draws. */
export interface CoverageStudy {
  result: CoverageResult;
  /** With the layout that was used, where it had none. */
  scenario: Scenario;
  map: SiteMap;
  model: SignalModel;
  sortedSinrsDb: Record<'unicast' | 'multicast', Float64Array>;
}

export interface CoverageOptions {
  points?: (Position | GeoPosition)[];
  centreOnly?: boolean;
}

export const WANTED_REACH = 0.95;
/** The percentiles are then good to about 0.1 dB. */
const SAMPLES = 60_000;

function percentilesOf(sorted: Float64Array): SinrPercentiles {
  return { p5: quantile(sorted, 0.05), p50: quantile(sorted, 0.5), p95: quantile(sorted, 0.95) };
}

function reachOf(mcs: number, { settings }: Carrier, shares: LinkShare[]): McsReach {
  const shareWith = (mode: 0 | 1): number =>
    Math.min(1, sum(shares.map((link) => (link[mode] >= mcs ? link[2] : 0))));
  const carrier = new Carrier({ ...settings, mcs, subframes: 1 }, shares);
  const isDecodable = mcs < PMCH_THRESHOLDS_DB.length;
  return {
    mcs,
    unicastShare: shareWith(0),
    multicastShare: isDecodable ? shareWith(1) : null,
    mbpsPerSubframe: isDecodable ? carrier.usableBitsPerSecond / BITS_PER_MEGABIT : null,
    breakEvenPerCell: carrier.coverage > 0 ? carrier.breakEvenAudience(1) : null,
  };
}

function inMetres(point: Position | GeoPosition, { centre }: SiteMap): Position {
  if ('lat' in point) {
    if (centre) return project(point, centre);
    throw new InputError(
      '--at: these sites have no latitude and longitude; give metres, as in 200,50',
    );
  }
  const { x, y } = point;
  const isNearAsDegrees = (lat: number, lon: number): boolean =>
    !!centre && distanceBetween(project({ lat, lon }, centre), { x: 0, y: 0 }) < 50_000;
  if (!Number.isInteger(x) && (isNearAsDegrees(x, y) || isNearAsDegrees(y, x))) {
    throw new InputError(
      `--at ${x},${y} would be read as metres from the centre site; for degrees, add the hemispheres, as in 37.78N,122.41W`,
    );
  }
  return point;
}

function pointOf(signal: Signal, map: SiteMap, carrier: Carrier): CoveredPoint {
  const { x, y, unicastSinrDb, multicastSinrDb } = signal;
  return {
    x,
    y,
    ...(map.centre && unproject(signal, map.centre)),
    cell: signal.servedOutside ? null : areaCellIds(map)[signal.cell],
    unicastSinrDb,
    multicastSinrDb,
    linkMbps: carrier.unicastBitsPerAirtime(unicastSinrDb) / BITS_PER_MEGABIT,
    hearsMulticast: carrier.hearsMulticast(multicastSinrDb),
  };
}

/** What a scenario's sites cover. One without a layout takes the default one. */
export async function studyCoverage(
  given: Scenario,
  { points = [], centreOnly = false }: CoverageOptions = {},
): Promise<CoverageStudy> {
  const layout = given.radio?.layout ?? layoutSectionSchema.parse({});
  const radio = { ...(given.radio ?? radioSectionSchema.parse({})), layout };
  const { map, notes } = await sitesOf(layout, radio);
  const positions = points.map((point) => inMetres(point, map));
  const model = signalModelOf(radio, map);
  const viewers = sampleViewers(model, SAMPLES, centreOnly ? 0 : undefined);
  const shares = linkSharesOf(viewers, marginDbOf(radio));
  const carrier = new Carrier(radio, shares);
  const reach = PDSCH_THRESHOLDS_DB.map((_, mcs) => reachOf(mcs, carrier, shares));
  const bestMcs = reach.findLast((one) => (one.multicastShare ?? 0) >= WANTED_REACH)?.mcs ?? null;
  // What a plan would choose depends on the demand, which coverage knows nothing of.
  const mcs = radio.mcs === 'auto' ? (bestMcs ?? 0) : radio.mcs;
  const unicast = Float64Array.from(viewers, (viewer) => viewer.unicastSinrDb).sort();
  const multicast = Float64Array.from(viewers, (viewer) => viewer.multicastSinrDb).sort();
  const result = {
    sites: areaSites(map).length,
    cells: areaCellIds(map).length,
    reservedSites: map.sites.filter(({ role }) => role === 'reserved').length,
    interferingSites: map.sites.filter(({ role }) => role === 'interferer').length,
    centre: { site: map.sites[0].id, ...map.centre },
    samples: SAMPLES,
    centreOnly,
    unicastSinrDb: percentilesOf(unicast),
    multicastSinrDb: percentilesOf(multicast),
    outOfCoverageShare: outOfCoverageShare(shares),
    mcs,
    marginDb: marginDbOf(radio),
    multicastShare: reach[mcs]?.multicastShare ?? 0,
    bestMcs,
    reach,
    points: positions.map((position) =>
      pointOf(model.at(position), map, carrier.with({ subframes: 1, mcs })),
    ),
    warnings: [
      ...(given.radio?.layout
        ? []
        : ['the scenario has no radio.layout, so this is the default one']),
      ...radioWarnings(radio, given.delivery.channels),
      ...notes,
      ...warningsOnReach(shares, layout),
    ],
  };
  return {
    result,
    scenario: { ...given, radio },
    map,
    model,
    sortedSinrsDb: { unicast, multicast },
  };
}
