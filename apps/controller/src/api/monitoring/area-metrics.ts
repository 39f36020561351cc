import { Counter, Gauge, Registry } from 'prom-client';
import type { BySource, CellStatus, RadioStatus, TierStatus } from '@cellcast/area';
import { BITS_PER_BYTE, BITS_PER_MEGABIT } from '@cellcast/kit';
import { LIMITS } from '../../core/limits';
import type { AreaView } from '../../worker/owner/queries';

type Labels = Record<string, string | number>;
type MetricSample = [Labels, number | null | undefined];

interface MetricSource {
  labels: string[];
  signed?: boolean;
  samples(view: AreaView): MetricSample[];
}

const bytesPerSecond = (mbps: number): number => (mbps * BITS_PER_MEGABIT) / BITS_PER_BYTE;

function ofArea(read: (view: AreaView) => MetricSample[1]): MetricSource {
  return { labels: [], samples: (view) => [[{}, read(view)]] };
}

function ofRadio(read: (radio: RadioStatus) => number): MetricSource {
  return ofArea(({ radio }) => radio && read(radio));
}

function bySource(
  read: (view: AreaView) => BySource,
  convert = (value: number) => value,
): MetricSource {
  return {
    labels: ['source', 'mode'],
    samples: (view) =>
      (['origin', 'cache'] as const).flatMap((source) =>
        (['unicast', 'multicast'] as const).map((mode): MetricSample => [
          { source, mode },
          convert(read(view)[source][mode]),
        ]),
      ),
  };
}

function byTier(read: (tier: TierStatus) => number): MetricSource {
  return {
    labels: ['tier'],
    samples: ({ tiers }) => tiers.map((tier) => [{ tier: tier.level }, read(tier)]),
  };
}

/** The cells past the labelled ones share a label: as a sum, or as a mean where a sum has no sense. */
function byCell(
  read: (cell: CellStatus) => number,
  { mean = false, needsRadio = false } = {},
): MetricSource {
  return {
    labels: ['cell'],
    samples: ({ cells, radio }) =>
      (needsRadio && !radio ? [] : cells).map((cell, i) =>
        i < LIMITS.labelledCells
          ? [{ cell: cell.id }, read(cell)]
          : [{ cell: '(other)' }, read(cell) / (mean ? cells.length - LIMITS.labelledCells : 1)],
      ),
  };
}

const SAVINGS: MetricSource = {
  labels: ['part'],
  signed: true,
  samples: ({ savings }) => Object.entries(savings).map(([part, saved]) => [{ part }, saved]),
};

const AIRTIME = { mean: true, needsRadio: true };

/** A name that ends in `_total` is a counter. */
// prettier-ignore
const METRICS: [name: string, help: string, source: MetricSource][] = [
  ['requests_total', 'Viewers admitted', ofArea((v) => v.requests)],
  ['blocked_requests_total', 'Viewers refused because there is no capacity or coverage', ofArea((v) => v.blocked)],
  ['out_of_coverage_requests_total', 'Those of the refused viewers who were out of coverage', ofArea((v) => v.outOfCoverage)],
  ['blocked_by_multicast_requests_total', 'Those of the refused viewers for whom plain unicast had room', ofArea((v) => v.blockedByMulticast)],
  ['dropped_viewers_total', 'Viewers cut off by a fault, or after a move, a pause or a seek', ofArea((v) => v.dropped)],
  ['dropped_out_of_coverage_viewers_total', 'Those of them who had moved out of coverage', ofArea((v) => v.droppedOutOfCoverage)],
  ['handovers_total', 'Moves of viewers into another cell', ofArea((v) => v.handovers)],
  ['viewers', 'Viewers playing or paused', ofArea((v) => v.viewers)],
  ['area_clock_seconds_total', "Time on the area's clock", ofArea((v) => v.at)],
  ['area_info', 'The delivery scheme in force', { labels: ['scheme'], samples: (v) => [[{ scheme: v.settings.delivery.scheme }, 1]] }],
  ['active_faults', 'Faults in force', ofArea((v) => v.faults.length)],
  ['replans_total', 'Plans adopted after the first', ofArea((v) => v.replans)],

  ['delivery_cost', 'Cost of what is being sent now', ofArea((v) => v.cost)],
  ['delivery_cost_seconds_total', "Cost summed over the area's clock, cache refills included", ofArea((v) => v.costSeconds)],
  ['unicast_cost', 'Cost of plain unicast from the origin to the same viewers now', ofArea((v) => v.unicastCost)],
  ['unicast_cost_seconds_total', "Cost of plain unicast summed over the area's clock", ofArea((v) => v.unicastCostSeconds)],
  ['uncached_cost_seconds_total', "Cost of the same transmissions from the origin, summed over the area's clock", ofArea((v) => v.costSeconds + v.savingsSeconds.cache)],
  ['saving', "What multicast and the caches each take off plain unicast's cost now", SAVINGS],
  ['planned_cost', 'Mean cost that the plan predicts', ofArea((v) => v.predictedCost)],
  ['lower_bound_cost', "Least mean cost of any scheme at the plan's rates", ofArea((v) => v.lowerBound)],

  ['delivered_bytes_total', 'Bytes sent to viewers', bySource((v) => v.bytes)],
  ['unwatched_bytes_total', 'Bytes sent ahead by unicast and never played', ofArea((v) => v.unwatchedBytes)],
  ['delivery_bytes_per_second', 'Rate of what is being sent now', bySource((v) => v.mbps, bytesPerSecond)],
  ['multicast_channels', 'Multicast channels on the air', ofArea((v) => v.channels)],
  ['multicast_channel_cap', 'The cap on multicast channels, faults included', ofArea((v) => v.channelCap)],
  ['multicast_bytes_per_second', 'Multicast rate on the air', ofRadio((r) => bytesPerSecond(r.multicastMbps))],
  ['multicast_capacity_bytes_per_second', 'Multicast rate that fits after overhead', ofRadio((r) => bytesPerSecond(r.usableMbps))],
  ['multicast_airtime_ratio', 'Share of the carrier that multicast takes', ofRadio((r) => r.multicastAirtime)],
  ['multicast_airtime_seconds_total', 'Carrier time that multicast took in each cell', ofRadio((r) => r.multicastAirtimeSeconds)],
  ['mbsfn_subframes', 'MBSFN subframes in every 10', ofRadio((r) => r.subframes)],
  ['multicast_mcs', 'The MCS of the multicast', ofRadio((r) => r.mcs)],
  ['carrier_change_pending', 'Whether a change of subframes or MCS is waiting', ofRadio((r) => Number(r.pending !== undefined))],
  ['unicast_airtime_limit_ratio', 'Share of the carrier left for unicast', ofRadio((r) => r.unicastAirtimeLimit)],

  ['cache_occupancy_bytes', 'Bytes that the caches hold', byTier((t) => t.occupancyBytes)],
  ['cache_capacity_bytes', 'Bytes that the caches can hold', byTier((t) => t.capacityBytes)],
  ['cache_lookups_total', 'Cache lookups that got as far as the tier', byTier((t) => t.lookups)],
  ['cache_hits_total', 'Cache lookups that the tier served', byTier((t) => t.hits)],
  ['cache_served_bytes_total', 'Bytes that the tier served', byTier((t) => t.servedBytes)],
  ['cache_passed_bytes_total', 'Bytes that the tier left to the tiers above', byTier((t) => t.passedBytes)],
  ['backhaul_bytes_total', 'Bytes that came into the tier from above', byTier((t) => t.backhaulBytes)],
  ['cache_refill_bytes_total', 'Bytes fetched only to fill caches', ofArea((v) => v.refillBytes)],
  ['cache_draws_total', 'Times that a transmission looked for its source', ofArea((v) => v.draws)],
  ['cache_hops_total', 'Hops that those cache lookups took', ofArea((v) => v.hops)],

  ['cell_up', 'Whether the cell is in service', byCell((c) => Number(c.up), { mean: true })],
  ['cell_viewers', 'Viewers in the cell', byCell((c) => c.viewers)],
  ['cell_requests_total', 'Viewers admitted in the cell', byCell((c) => c.requests)],
  ['cell_blocked_requests_total', 'Viewers refused in the cell', byCell((c) => c.blocked)],
  ['cell_out_of_coverage_requests_total', 'Those of them who were out of coverage', byCell((c) => c.outOfCoverage)],
  ['cell_unicast_bytes_total', 'Unicast bytes sent in the cell', byCell((c) => c.unicastBytes)],
  ['cell_cached_bytes_total', 'Unicast bytes in the cell that a cache served', byCell((c) => c.cachedBytes)],
  ['cell_unicast_airtime_ratio', "Share of the cell's carrier that unicast takes", byCell((c) => c.unicastAirtime, AIRTIME)],
  ['cell_unicast_airtime_seconds_total', 'Carrier time that unicast took in the cell', byCell((c) => c.unicastAirtimeSeconds, AIRTIME)],
  ['cell_backlog_seconds', "Carrier time that the cell's booked unicast will take", byCell((c) => c.backlogSeconds, AIRTIME)],
];

export interface AreaReading {
  view: AreaView;
  /** Sets this owner's counters apart from an earlier owner's, so that `rate()` counts nothing twice. */
  opening?: string;
  /** What each counter has shown under this owner. */
  highest: Map<string, number>;
}

/** Sums of floats can come a hair under their last value, which Prometheus would take for a restart. */
function count(
  counter: Counter,
  name: string,
  labels: Labels,
  value: number,
  { opening, highest }: AreaReading,
): void {
  const series = JSON.stringify([name, labels]);
  const shown = Math.max(value, highest.get(series) ?? 0);
  highest.set(series, shown);
  counter.inc(opening ? { ...labels, opening } : labels, shown);
}

/** Made anew for each scrape, so that an area which has moved away leaves no series behind. */
export function areaMetricsText(readings: AreaReading[], failedAreas: string[]): Promise<string> {
  const registry = new Registry();
  const optionsOf = (
    name: string,
    help: string,
    labels: string[],
  ): { name: string; help: string; labelNames: string[]; registers: Registry[] } => ({
    name: `cellcast_${name}`,
    help,
    labelNames: ['area', ...labels],
    registers: [registry],
  });
  const up = new Gauge(
    optionsOf('area_up', 'Whether the area is open; 0 if it cannot be opened', []),
  );
  for (const { view } of readings) up.set({ area: view.id }, 1);
  for (const area of failedAreas) up.set({ area }, 0);

  for (const [name, help, { labels, signed, samples }] of METRICS) {
    const metric = name.endsWith('_total')
      ? new Counter(optionsOf(name, help, [...labels, 'opening']))
      : new Gauge(optionsOf(name, help, labels));
    for (const reading of readings) {
      for (const [more, value] of addedUp(samples(reading.view))) {
        const all = { area: reading.view.id, ...more };
        if (metric instanceof Counter) count(metric, name, all, value, reading);
        else metric.set(all, signed ? value : Math.max(0, value));
      }
    }
  }
  return registry.metrics();
}

/** One value for each set of labels. */
function addedUp(samples: MetricSample[]): Iterable<[Labels, number]> {
  const sums = new Map<string, [Labels, number]>();
  for (const [labels, value] of samples) {
    const key = JSON.stringify(labels);
    if (typeof value === 'number') sums.set(key, [labels, value + (sums.get(key)?.[1] ?? 0)]);
  }
  return sums.values();
}
