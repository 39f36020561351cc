import type { Savings } from '@cellcast/planner';
import type { Mbsfn } from '@cellcast/radio';

export interface ByMode {
  unicast: number;
  multicast: number;
}

export interface BySource {
  origin: ByMode;
  cache: ByMode;
}

export interface TierStatus {
  level: number;
  caches: number;
  occupancyBytes: number;
  capacityBytes: number;
  /** Cache lookups that got as far as this tier, and those that it served. */
  lookups: number;
  hits: number;
  servedBytes: number;
  /** Bytes sent to viewers that this level did not hold. */
  passedBytes: number;
  /** Bytes on the links into this level from above, fills included. */
  backhaulBytes: number;
}

/** Requests that were sound, and turned away. */
export interface RefusalCounts {
  /** All of them: the cell was full or down, or the viewer out of coverage. */
  blocked: number;
  outOfCoverage: number;
  /** The cell was full, though its whole carrier would have held them and all its viewers as plain unicast. */
  blockedByMulticast: number;
}

export interface CellStatus extends RefusalCounts {
  id: string;
  up: boolean;
  viewers: number;
  requests: number;
  unicastBytes: number;
  /** Unicast bytes that a cache served. */
  cachedBytes: number;
  /** With a radio: the share of the carrier that unicast takes now, and its sum over time. */
  unicastAirtime: number;
  unicastAirtimeSeconds: number;
  /** Seconds of its whole carrier that the booked unicast still to send will take. */
  backlogSeconds: number;
}

/** The subframes and MCS are those in force. */
export interface RadioStatus extends Mbsfn {
  /** What the plan asks for, while that waits for a boundary or for viewers to finish. */
  pending?: Mbsfn;
  /** Multicast on the air now, and the most that fits after overhead. */
  multicastMbps: number;
  usableMbps: number;
  /** Shares of every cell's carrier: what multicast takes now, and what is left for unicast. */
  multicastAirtime: number;
  unicastAirtimeLimit: number;
  multicastAirtimeSeconds: number;
}

/** An area's meters at one instant. Totals run from the area's start and only grow. */
export interface AreaStatus extends RefusalCounts {
  at: number;
  requests: number;
  /** Admitted and then cut off, and those of them who had moved out of coverage. */
  dropped: number;
  droppedOutOfCoverage: number;
  /** New places of viewers, and those of them in another cell. */
  moves: number;
  handovers: number;
  /** Sent ahead by unicast, and never played. */
  unwatchedBytes: number;
  viewers: number;
  /** Total sent to viewers, and the rate now. */
  bytes: BySource;
  mbps: BySource;
  /** Total fetched only to fill caches; it is part of the cost. */
  refillBytes: number;
  /** Cost now. The mean cost between two readings is the rise of `costSeconds` over the time. */
  cost: number;
  costSeconds: number;
  /** The same for plain unicast from the origin to the same viewers. */
  unicastCost: number;
  unicastCostSeconds: number;
  /** The parts of what is saved now, and of what has been saved so far. */
  savings: Savings;
  savingsSeconds: Savings;
  channels: number;
  channelCap: number;
  peakChannels: number;
  /** Plans adopted after the first. */
  replans: number;
  /** Lookups of a source, and the hops that they took together. */
  draws: number;
  hops: number;
  tiers: TierStatus[];
  cells: CellStatus[];
  radio?: RadioStatus;
}
