import type { Savings } from '@cellcast/planner';

export interface Metric {
  label: string;
  /** Which end ranks first. */
  best: 'low' | 'high';
  /** A share of 1, shown as a percentage. */
  share?: true;
}

/** The figures that a sweep keeps of a run, named as in that command's JSON. */
export const METRICS = {
  cost: { label: 'Cost', best: 'low' },
  lowerBound: { label: 'Lower bound', best: 'low' },
  predictedCost: { label: 'Planned cost', best: 'low' },
  unicastCost: { label: 'Cost of plain unicast', best: 'low' },
  originMbps: { label: 'Origin, Mbit/s', best: 'low' },
  cacheMbps: { label: 'Cache, Mbit/s', best: 'high' },
  unicastMbps: { label: 'Unicast, Mbit/s', best: 'low' },
  multicastMbps: { label: 'Multicast, Mbit/s', best: 'low' },
  channelsUsed: { label: 'Channels planned', best: 'low' },
  peakChannels: { label: 'Peak channels', best: 'low' },
  requests: { label: 'Requests', best: 'high' },
  blockedRequests: { label: 'Blocked requests', best: 'low' },
  droppedViewers: { label: 'Dropped viewers', best: 'low' },
  lateRequests: { label: 'Late requests', best: 'low' },
  hitRatio: { label: 'Hit ratio', best: 'high', share: true },
  byteHitRatio: { label: 'Byte hit ratio', best: 'high', share: true },
  meanHops: { label: 'Mean hops', best: 'low' },
  byteHops: { label: 'Hops by byte', best: 'low' },
  sizeWeightedHops: { label: 'Size-weighted hops', best: 'low' },
  meanWaitSeconds: { label: 'Mean wait, s', best: 'low' },
  meanDelaySeconds: { label: 'Mean delay, s', best: 'low' },
  originBytes: { label: 'Origin, bytes', best: 'low' },
  cachedPlaySeconds: { label: 'Cached play time, s', best: 'high' },
  meanQuality: { label: 'Mean quality', best: 'high' },
  meanPsnr: { label: 'Mean PSNR, dB', best: 'high' },
  meanBitrateMbps: { label: 'Mean bitrate, Mbit/s', best: 'high' },
  switchesPerMinute: { label: 'Switches a minute', best: 'low' },
  rebufferRatio: { label: 'Rebuffering', best: 'low', share: true },
  startupSeconds: { label: 'Start-up, s', best: 'low' },
  blockedShare: { label: 'Blocked', best: 'low', share: true },
  outOfCoverageShare: { label: 'Out of coverage', best: 'low', share: true },
  cacheSaving: { label: 'Saved by caches', best: 'high' },
  multicastSaving: { label: 'Saved by multicast', best: 'high' },
  requestsPerSecond: { label: 'Capacity, requests/s', best: 'high' },
  viewers: { label: 'Viewers held', best: 'high' },
  unicastRequestsPerSecond: { label: 'Plain unicast, requests/s', best: 'high' },
  gain: { label: 'Capacity over plain unicast', best: 'high' },
  droppedShare: { label: 'Dropped', best: 'low', share: true },
  unwatchedShare: { label: 'Unicast never watched', best: 'low', share: true },
  subframes: { label: 'MBSFN subframes', best: 'low' },
  mcs: { label: 'Multicast MCS', best: 'high' },
} as const satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;
export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];
export const CAPACITY_METRICS: MetricName[] = [
  'requestsPerSecond',
  'viewers',
  'unicastRequestsPerSecond',
  'gain',
];
export type Figures = Partial<Record<MetricName, number>>;

export function figuresOf<Document extends object>(
  document: Document & { savings?: Savings | null },
): Figures {
  const { savings } = document;
  const flat = { ...document, cacheSaving: savings?.cache, multicastSaving: savings?.multicast };
  const known = Object.entries(flat).filter(
    ([name, value]) => Object.hasOwn(METRICS, name) && Number.isFinite(value),
  );
  return Object.fromEntries(known) as Figures;
}
