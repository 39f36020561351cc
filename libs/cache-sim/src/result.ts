import type {
  EvictionName,
  ForwardingName,
  Overhead,
  SolverReport,
  TiersSettings,
} from '@cellcast/cache';
import type { PlayersResult } from './players/players';

/** One cache, or all the caches of a level. */
export interface CacheFigures {
  /** Fetches that got this far, and those served here. */
  lookups: number;
  hits: number;
  hitRatio: number;
  byteHitRatio: number;
  servedBytes: number;
  /** Fetched from beyond, for viewers or to fill a cache. */
  backhaulBytes: number;
  /** At the end of the run. */
  occupancyBytes: number;
  capacityBytes: number;
}

/** Means over fetches, each of one unit. */
export interface FetchFigures {
  count: number;
  hitRatio: number;
  meanHops: number;
  meanDelaySeconds: number;
}

export interface LayerFigures extends FetchFigures {
  layer: number;
  bytes: number;
  /** Round trip to the first unit that a viewer needs of this layer; null if none began with it. */
  waitSeconds: number | null;
}

/** What the viewers under one level-1 cache got. */
export interface EdgeFigures {
  cache: string;
  cells: string[];
  requests: number;
  hitRatio: number;
  byteHitRatio: number;
  meanHops: number;
}

export interface OverallFigures {
  /** A request of several units counts by the share of its bytes that caches served. */
  hits: number;
  hitRatio: number;
  byteHitRatio: number;
  meanHops: number;
  byteHops: number;
  /** Hops × bytes, over the bytes that the same viewings have at the best quality. */
  sizeWeightedHops: number;
  meanDelaySeconds: number;
  /** Round trip to the farthest of the first units that a viewer needs. */
  meanWaitSeconds: number;
  /** Sent to viewers by caches and by origins, and fetched beyond that to fill caches. */
  cacheBytes: number;
  originBytes: number;
  fillBytes: number;
  /** Means over the time of the measured requests; null if they all came at once. */
  originMbps: number | null;
  cacheMbps: number | null;
  cost: number | null;
}

/** What `cellcast cache --json` prints. Everything is of the measured requests. */
export interface CacheResult extends OverallFigures {
  placement: TiersSettings['placement'];
  /** null under a planned placement. */
  eviction: EvictionName | null;
  forwarding: ForwardingName;
  unit: TiersSettings['unit'];
  requests: number;
  warmupRequests: number;
  skippedRows: number;
  /** Seconds of video that the caches can play at some quality, at the end of the run. */
  cachedPlaySeconds: number;
  meanQuality: number;
  meanPsnr?: number;
  fetches: FetchFigures;
  overhead?: Overhead;
  players?: PlayersResult;
  /** The solve with the widest gap. */
  solver?: SolverReport;
  levels: ({ level: number; caches: number } & CacheFigures)[];
  layers: LayerFigures[];
  caches: ({ name: string; level: number } & CacheFigures)[];
  edges: EdgeFigures[];
  /** What a user should know of this run, as sentences. */
  notes: string[];
}
