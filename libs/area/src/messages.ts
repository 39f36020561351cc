import type { GeoPosition, Mbsfn, Position } from '@cellcast/radio';
import type { FlowReception, MulticastKind, TakenWindows, TimedRange } from '@cellcast/scheduler';

export type { ReceptionWindow, TimedRange } from '@cellcast/scheduler';

export interface Whereabouts {
  /** If absent, it is the cell that serves `place`, or else drawn. */
  cell?: string;
  /** The unicast SINR. If absent, it is that at `place`, or else drawn. */
  sinrDb?: number;
  /** Where the viewer stands; it needs a layout. */
  place?: Position | GeoPosition;
}

export interface ViewRequest extends Whereabouts {
  /** Chosen by the driver, and unique in the area. */
  id: string;
  video: string;
  /** From 1, the lowest; the best if absent or higher than the video has. */
  quality?: number;
  /** The position to start at, in seconds. */
  from?: number;
}

export type RefusalReason =
  | 'unknown-video'
  | 'unknown-cell'
  | 'unknown-viewer'
  | 'duplicate-id'
  | 'bad-position'
  | 'invalid-input'
  | 'cell-down'
  | 'no-coverage'
  | 'cell-full';

export interface Refusal {
  reason: RefusalReason;
  /** True where the request was sound and the network could not carry it. */
  blocked: boolean;
  message: string;
}

export interface StreamReception extends Omit<FlowReception, 'runsOutAt'> {
  level: number;
  scheme: string;
}

/** A viewer, and how it receives its video. Times are on the area's clock. */
export interface Reception {
  id: string;
  video: string;
  cell: string;
  /** With a radio: what it would get from its whole cell, after overhead. */
  linkMbps?: number;
  quality: number;
  state: 'playing' | 'paused';
  /** When it began to play from position `from`, or paused there. */
  at: number;
  from: number;
  /** When the area forgets it: at the video's end, or after a day's pause. */
  endsAt: number;
  /** Only where its cell could not promise all: it is dropped then, unless it gets more. */
  runsOutAt?: number;
  streams: StreamReception[];
}

/** A transmission that is over, or one pass of a looping channel. */
export interface Burst extends TimedRange {
  video: string;
  stream: number;
  level: number;
  bitsPerSecond: number;
  /** Seconds of it that came from a cache. */
  cached: number;
  /** Unicast has these two. */
  request?: string;
  cell?: string;
  /** Multicast has this. */
  channel?: number;
  /** Where pooled terminals have limits: the viewings that were told to take it. */
  listeners?: string[];
}

/** A viewer's cell. With a radio, also its rate from that whole cell and the highest multicast MCS that it decodes. */
export interface LinkReport {
  cell: string;
  linkMbps?: number;
  multicastMcs?: number;
}

/** From `at` on, a viewing has this link. */
export interface Move extends LinkReport {
  id: string;
  at: number;
}

/** From `at` on, the area has these subframes and this MCS. */
export interface CarrierChange extends Mbsfn {
  at: number;
}

/** One stream, played without a break from position `from` at time `at` up to position `to`. Its link is the first. */
export interface Viewing extends LinkReport {
  /** The request's id, with `.1`, `.2`, … after a pause or a seek. */
  id: string;
  video: string;
  stream: number;
  level: number;
  at: number;
  from: number;
  to: number;
  windows: TakenWindows;
}

/** Hears what an area has done. It must not call back into the area. */
export interface AreaObserver {
  burst?(burst: Burst): void;
  viewing?(viewing: Viewing): void;
  move?(move: Move): void;
  drop?(drop: { id: string; at: number; cell: string }): void;
  carrier?(change: CarrierChange): void;
}

export interface ChannelOnAir extends TimedRange {
  channel: number;
  video: string;
  level: number;
  kind: MulticastKind;
  /** The rate on the air, which is less than the video's on a slow loop. */
  bitsPerSecond: number;
  source: 'origin' | 'cache';
  tmgi?: string;
  pmch?: number;
}

/** Exactly one of `cache`, `cell` and `channels`. */
export interface Fault {
  cache?: string;
  cell?: string;
  channels?: number;
  /** Seconds until it clears by itself; never if absent. */
  duration?: number;
}

export interface ActiveFault extends Fault {
  id: number;
  at: number;
}

export interface CacheContent {
  cache: string;
  /** Its tier; the parts' `level` is a layer or a rendition. */
  level: number;
  parts: { video: string; level: number; from: number; to: number }[];
}
