import type { Timed } from '@cellcast/kit';
import { peakRateOf, type Stream } from '@cellcast/video';
import type { Carousel } from './carousel';
import { periodOf } from './layout';

export type MulticastKind = 'staggered' | 'loop' | 'pooled';

/** A unicast or a channel, from when it is scheduled until it stops. */
export class Transmission implements Timed, Carousel {
  wakeAt = 0;
  heapIndex = -1;
  state: 'waiting' | 'sending' | 'done' = 'waiting';
  from: number;
  to: number;
  pace: number;
  timeZero: number;
  start: number;
  /** The channel that it holds; -1 for unicast. */
  channel = -1;
  /** A unicast's one receiver. */
  flow: UnicastTarget | undefined = undefined;
  /** The viewings that take a pooled segment, where terminals have limits. */
  listeners: string[] | undefined = undefined;
  pass = 0;
  /** Seconds of this pass that caches have served so far. */
  cachedSeconds: number;

  // The present source, and the positions that it serves.
  sourceFrom: number;
  sourceUntil: number;
  tier = 0;
  price: number;
  admittedBytes = 0;

  constructor(
    readonly serial: number,
    readonly stream: Stream,
    readonly kind: MulticastKind | 'unicast',
    timetable: Carousel,
    public stopAt: number,
  ) {
    this.from = timetable.from;
    this.to = timetable.to;
    this.pace = timetable.pace;
    this.timeZero = timetable.timeZero;
    this.start = timetable.start;
    // Set here and not above, V8 keeps their whole values unboxed, which counts at a million viewers.
    this.cachedSeconds = this.sourceFrom = this.sourceUntil = this.price = 0;
  }

  get repeats(): boolean {
    return this.kind === 'loop';
  }

  /** What it reserves. */
  get bitsPerSecond(): number {
    return peakRateOf(this.stream) * this.pace;
  }

  get passStart(): number {
    return this.pass === 0 ? this.start : this.timeOf(this.from);
  }

  /** When this pass sends a position. Counting passes from `timeZero` keeps a loop from drifting. */
  timeOf(position: number): number {
    const passes = position === this.to ? this.pass + 1 : this.pass;
    const into = position === this.to ? 0 : (position - this.from) / this.pace;
    return this.timeZero + passes * periodOf(this) + into;
  }

  positionAt(time: number): number {
    const position = this.from + (time - this.timeOf(this.from)) * this.pace;
    return position > this.to - 1e-8 ? this.to : position;
  }
}

/** A viewer's cell, and what it can receive there. */
export interface RadioState {
  readonly cell: number;
  /** What it would get from its whole cell; 0 without a radio. */
  readonly bitsPerAirtime: number;
  /** The highest MCS at which it decodes a multicast. */
  readonly multicastMcs: number;
}

/** Positions `from` to `to`. */
export type Range = [from: number, to: number];

/** What the transmitter knows of a flow. */
export interface UnicastTarget {
  readonly viewer: RadioState & { readonly viewingId: string };
  readonly stream: Stream;
  /** The pace of unicast that is sent ahead; 0 sends each position just as it plays. */
  readonly aheadPace: number;
  /** Unicast is sent in order of position, one transmission at a time. */
  unicast: Transmission | undefined;
  queuedUnicast: Range[] | undefined;
  playsAt(position: number): number;
  /** The unicast that is under way or still to come. */
  pendingUnicast(): Range[];
}
