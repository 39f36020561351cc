import type { AreaStatus, BySource } from '@cellcast/area';
import { BITS_PER_BYTE, BITS_PER_MEGABIT, ratio, sum, sumOf } from '@cellcast/kit';
import { type Savings, savingsOf, type SchemeName } from '@cellcast/planner';
import type { PacketResult } from './packet-result';
import type { BoundMethod } from './run-bound';

/** Means over a stretch of time. */
export interface Traffic {
  cost: number;
  /** What plain unicast from the origin would have cost for the same viewing. */
  unicastCost: number;
  /** From the origin, `refillMbps` included. */
  originMbps: number;
  cacheMbps: number;
  unicastMbps: number;
  multicastMbps: number;
  /** Fetched from the origin only to fill caches. */
  refillMbps: number;
}

export interface TierResult {
  level: number;
  caches: number;
  capacityBytes: number;
  /** At the end of the run. */
  occupancyBytes: number;
  /** Of the lookups, and the bytes, that reached this level. */
  hitRatio: number;
  byteHitRatio: number;
  servedMbps: number;
  backhaulMbps: number;
}

export interface CellResult {
  id: string;
  /** Admitted and blocked, warm-up included. */
  requests: number;
  blockedRequests: number;
  outOfCoverageRequests: number;
  unicastMbps: number;
  /** Of its unicast. */
  byteHitRatio: number;
  /** Share of its carrier; null without a radio. */
  unicastAirtime: number | null;
}

/** Shares of the requests after warm-up. */
export interface Blocking {
  /** Of those in coverage: their cell was full or down. */
  blockedShare: number;
  /** Of the same: their cell was full, though plain unicast had room for them and all its viewers. */
  blockedByMulticastShare: number;
  /** Of all. */
  outOfCoverageShare: number;
}

export interface Outcome extends Traffic, Blocking {
  savings: Savings;
  predictedCost: number | null;
  lowerBound: number;
  /** Admitted and blocked, warm-up included. */
  requests: number;
  /** All that were turned away, and those among them that were out of coverage. */
  blockedRequests: number;
  outOfCoverageRequests: number;
  /** Cut off by a fault, or after a move, a pause or a seek; and those of them who had left coverage. */
  droppedViewers: number;
  droppedOutOfCoverage: number;
  /** Of the viewers admitted after warm-up. */
  droppedShare: number;
  /** Viewers' new places, and those of them in another cell. */
  moves: number;
  handovers: number;
  /** Unicast that was sent ahead and never played, in the whole run, and its share of all the unicast. */
  unwatchedBytes: number;
  unwatchedShare: number;
  /** At the end of the measured time, in the first of its areas; null without a radio. */
  subframes: number | null;
  mcs: number | null;
  lateRequests: number;
  /** In the area that had the most. */
  peakChannels: number;
  replans: number;
  hitRatio: number;
  byteHitRatio: number;
  meanHops: number;
}

export interface AreaResult extends Outcome {
  id: string;
  /** Share of every cell's carrier; null without a radio. */
  multicastAirtime: number | null;
  tiers: TierResult[];
  cells: CellResult[];
}

export interface SeriesPoint extends Traffic {
  /** The end of the stretch that the means cover, and the channels on the air then. */
  at: number;
  channels: number;
  blockedShare: number;
  /** Then in force in the first area; only with a radio. */
  subframes?: number;
  mcs?: number;
}

export interface SimulationResult extends Outcome {
  scheme: SchemeName;
  /** 95%, from ten batch means; null unless demand is steady, since batches then differ by more than chance. */
  costInterval: { low: number; high: number } | null;
  lowerBoundMethod: BoundMethod;
  /** Whether the plan's rates were taken from the very trace that was run. */
  hindsight: boolean;
  skippedRows: Record<string, number>;
  /** The time that the means are taken over. */
  measuredSeconds: number;
  /** The most that any terminal needed, and the requests that needed more than `terminal` allows. */
  terminal: { peakReceive: number; peakBufferSeconds: number; requestsOverLimit: number };
  /** Only where the scenario has a `flute` section. */
  packets?: PacketResult;
  notes: string[];
  warnings: string[];
  /** Signs that the trace or the catalogue was misread, which put the saving in doubt. */
  inputWarnings: string[];
  areas: AreaResult[];
  series: SeriesPoint[];
}

/** One area's meters at two instants. */
export interface Span {
  first: AreaStatus;
  last: AreaStatus;
}

export function sumOrNull(values: (number | null)[]): number | null {
  return values.includes(null) ? null : sum(values as number[]);
}

function mbps(bytes: number, seconds: number): number {
  return ratio((bytes * BITS_PER_BYTE) / BITS_PER_MEGABIT, seconds);
}

type Total = keyof { [K in keyof AreaStatus as AreaStatus[K] extends number ? K : never]: K };

export function riseOf(
  spans: readonly Span[],
  total: Total | ((status: AreaStatus) => number),
): number {
  const read = typeof total === 'string' ? (status: AreaStatus): number => status[total] : total;
  return sumOf(spans, ({ first, last }) => read(last) - read(first));
}

export function trafficOf(spans: readonly Span[], seconds: number): Traffic {
  const sent = (bytes: (sources: BySource) => number): number => {
    const rise = riseOf(spans, (status) => bytes(status.bytes));
    return mbps(rise, seconds);
  };
  const refillMbps = mbps(riseOf(spans, 'refillBytes'), seconds);
  return {
    cost: ratio(riseOf(spans, 'costSeconds'), seconds),
    originMbps: sent(({ origin }) => origin.unicast + origin.multicast) + refillMbps,
    cacheMbps: sent(({ cache }) => cache.unicast + cache.multicast),
    unicastMbps: sent(({ origin, cache }) => origin.unicast + cache.unicast),
    multicastMbps: sent(({ origin, cache }) => origin.multicast + cache.multicast),
    refillMbps,
    unicastCost: ratio(riseOf(spans, 'unicastCostSeconds'), seconds),
  };
}

/** The requests in coverage, and those of them that were blocked. */
export function offeredIn(spans: readonly Span[]): { offered: number; blocked: number } {
  const blocked = riseOf(spans, (status) => status.blocked - status.outOfCoverage);
  return { offered: blocked + riseOf(spans, 'requests'), blocked };
}

export function blockingOf(spans: readonly Span[]): Blocking {
  const { offered, blocked } = offeredIn(spans);
  const outOfCoverage = riseOf(spans, 'outOfCoverage');
  return {
    blockedShare: ratio(blocked, offered),
    blockedByMulticastShare: ratio(riseOf(spans, 'blockedByMulticast'), offered),
    outOfCoverageShare: ratio(outOfCoverage, offered + outOfCoverage),
  };
}

export function meanSavings(spans: readonly Span[], seconds: number): Savings {
  const { unicastCost, cost } = trafficOf(spans, seconds);
  const cacheSeconds = riseOf(spans, ({ savingsSeconds }) => savingsSeconds.cache);
  return savingsOf(unicastCost, cost, ratio(cacheSeconds, seconds));
}

export function hitsOf(
  spans: readonly Span[],
): Pick<Outcome, 'hitRatio' | 'byteHitRatio' | 'meanHops'> {
  const draws = riseOf(spans, 'draws');
  const { cacheMbps, unicastMbps, multicastMbps } = trafficOf(spans, 1);
  const hits = riseOf(spans, ({ tiers }) => sumOf(tiers, (tier) => tier.hits));
  return {
    hitRatio: ratio(hits, draws),
    byteHitRatio: ratio(cacheMbps, unicastMbps + multicastMbps),
    meanHops: ratio(riseOf(spans, 'hops'), draws),
  };
}

export function edgeOf(
  span: Span,
  final: AreaStatus,
  seconds: number,
): Pick<AreaResult, 'multicastAirtime' | 'tiers' | 'cells'> {
  const airtime = (airtimeSeconds: number): number | null =>
    final.radio ? ratio(airtimeSeconds, seconds) : null;
  return {
    multicastAirtime: airtime(riseOf([span], ({ radio }) => radio?.multicastAirtimeSeconds ?? 0)),
    tiers: span.last.tiers.map(({ level, caches, capacityBytes, occupancyBytes, ...last }, i) => {
      const rise = (key: keyof typeof last): number => last[key] - span.first.tiers[i][key];
      return {
        level,
        caches,
        capacityBytes,
        occupancyBytes,
        hitRatio: ratio(rise('hits'), rise('lookups')),
        byteHitRatio: ratio(rise('servedBytes'), rise('servedBytes') + rise('passedBytes')),
        servedMbps: mbps(rise('servedBytes'), seconds),
        backhaulMbps: mbps(rise('backhaulBytes'), seconds),
      };
    }),
    cells: final.cells.map(({ id, requests, blocked, outOfCoverage }, i) => {
      const rise = (key: 'unicastBytes' | 'cachedBytes' | 'unicastAirtimeSeconds'): number =>
        span.last.cells[i][key] - span.first.cells[i][key];
      return {
        id,
        requests: requests + blocked,
        blockedRequests: blocked,
        outOfCoverageRequests: outOfCoverage,
        unicastMbps: mbps(rise('unicastBytes'), seconds),
        byteHitRatio: ratio(rise('cachedBytes'), rise('unicastBytes')),
        unicastAirtime: airtime(rise('unicastAirtimeSeconds')),
      };
    }),
  };
}
