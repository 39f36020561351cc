import type { Contents, SolverReport, TierSetup } from '@cellcast/cache';
import type { PluginPart } from '@cellcast/kit';
import type { LinkShare, Mbsfn, RadioSettings } from '@cellcast/radio';
import type { Layout, LayoutScheme, TerminalSettings } from '@cellcast/scheduler';
import type { Stream, Watching } from '@cellcast/video';
import type { CacheSettings, CostSettings, DeliverySettings, SchemeName } from './settings';

export interface PlanSettings {
  delivery: DeliverySettings;
  terminal: TerminalSettings;
  cache: CacheSettings;
  cost: CostSettings;
  radio?: RadioSettings;
}

/** Tiers keep the sizes that the first catalogue gave them. */
export interface SizedTiers {
  setup: TierSetup;
  catalogBytes: number;
}

/** All that a plan is made from, as plain data. */
export interface PlanRequest {
  seed: number;
  settings: PlanSettings;
  tiers?: SizedTiers;
  cells: number;
  /** With a layout: how its viewers are spread over the MCSs. */
  linkShares?: LinkShare[];
  /** `delivery.channels`, or less during a fault. */
  channelCap: number;
  streams: Stream[];
  /** Requests a second for each stream. */
  rates: number[];
  /** Absent where all viewers watch all. */
  watching?: Watching;
  /** The streams of videos that have left the catalogue. */
  retired: number[];
  /** The plan that learnt rates would replace; leaving it has a price. */
  current?: Pick<Plan, 'layouts' | 'contents' | 'mbsfn'>;
}

export interface VideoPlan {
  id: string;
  /** The layer or rendition, from 1; absent for a plain video. */
  level?: number;
  scheme: LayoutScheme;
  channels: number;
  staggeredChannels: number;
  loopChannels: number;
  /** From the origin and the caches together; null where only a simulation can tell. */
  mbps: number | null;
  requestsPerSecond: number;
  cachedSeconds: number;
}

/** A plan that an earlier release stored has no `subframes` or `mcs`. */
export interface RadioPlan extends Partial<Mbsfn> {
  /** Multicast capacity before and after overhead. */
  capacityMbps: number;
  usableMbps: number;
  /** With every planned channel on the air, and what is then left. */
  plannedMbps: number;
  spareMbps: number;
  binds: 'count' | 'airtime' | 'both' | 'neither';
  breakEvenAudience: number;
  /** The share of viewers who decode the multicast. */
  coverage: number;
  pmchs: number;
  /** Shares of a cell's carrier: what the mean cell's unicast would take, and what it has. */
  unicastAirtime: number;
  unicastAirtimeLimit: number;
  /** What plain unicast would take of the mean cell. A plan that an earlier release stored has none. */
  plainUnicastAirtime?: number;
}

/** They add up to plain unicast's cost less the cost. Either may be negative. */
export interface Savings {
  /** What the caches take off the cost of the same transmissions from the origin, less their fills. */
  cache: number;
  /** What those transmissions, all from the origin, cost less than plain unicast. */
  multicast: number;
}

export interface PlanSummary {
  scheme: SchemeName;
  /** These three are null where only a simulation can tell; `notes` then says why. */
  cost: number | null;
  originMbps: number | null;
  cacheMbps: number | null;
  lowerBound: number;
  /** The cost of plain unicast from the origin. */
  unicastCost: number;
  /** Null with the cost. A plan that an earlier release stored has none. */
  savings?: Savings | null;
  channelsUsed: number;
  channelCap: number;
  cache: { capacityBytes: number; filledBytes: number };
  radio?: RadioPlan;
  /** The worst solve, where a placement needed any. */
  solver?: SolverReport;
  notes: string[];
  videos: VideoPlan[];
}

/** Plain data, which a store can keep as JSON. */
export interface Plan {
  /** The settings that a running area may change. */
  settings: Pick<PlanSettings, 'delivery' | 'cache' | 'radio'>;
  /** With a radio: the subframes and MCS that it is made for. */
  mbsfn?: Mbsfn;
  /** By stream index; null is plain unicast. */
  layouts: (Layout | null)[];
  /** Null where the caches fill on demand. */
  contents: Contents | null;
  /** The watch curves, for a scheduler that decides as it runs. */
  watching?: Watching;
  /** One of `SCHEDULERS`. It serves the streams whose layout is not plain unicast. */
  scheduler: string;
  /** What it needs of plugins. */
  plugins?: PluginPart[];
  /** Set where a release of store format 3 or earlier made it. */
  isOfFormat3?: boolean;
  /** False where it saves too little to be worth the change. */
  worthwhile: boolean;
  summary: PlanSummary;
}
