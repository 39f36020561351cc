import type { Timed } from '@cellcast/kit';
import { peakRateOf, type Stream } from '@cellcast/video';
import type { Carousel, Playback } from './carousel';
import { type LayoutScheme, periodOf } from './layout';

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
  flow: Flow | undefined = undefined;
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

/** What a scheduler knows of a viewer. */
export interface Terminal extends Playback {
  readonly viewingId: string;
  /** Rises with the time at which it began to play. */
  readonly serial: number;
  readonly cell: number;
  /** What it would get from its whole cell; 0 without a radio. */
  readonly bitsPerAirtime: number;
  /** The highest MCS at which it decodes a multicast. */
  readonly multicastMcs: number;
}

/** Positions `from` to `to`. */
export type Range = [from: number, to: number];

const NO_CHANNELS: readonly Transmission[] = [];

/** One stream on its way to one viewer. A million are alive at once, so it is kept small. */
export class Flow {
  closed = false;
  /** The multicasts that it takes. Flows that take the same ones share the array. */
  tuned = NO_CHANNELS;
  /** Where the unicast that starts it off ends. */
  patchTo = 0;
  /** Unicast is sent in order of position, one transmission at a time. */
  unicast: Transmission | undefined = undefined;
  queuedUnicast: Range[] | undefined = undefined;
  /** Its neighbours among the stream's listeners, in order of arrival. */
  older: Flow | undefined = undefined;
  newer: Flow | undefined = undefined;

  constructor(
    readonly viewer: Terminal,
    readonly stream: Stream,
    readonly scheme: LayoutScheme,
    /** The same viewer's flow of the layer below. */
    readonly below: Flow | undefined,
  ) {}

  /** The pace of unicast that is sent ahead; 0 sends each position just as it plays. */
  get aheadPace(): number {
    return 0;
  }

  playsAt(position: number): number {
    return this.viewer.at + (position - this.viewer.from);
  }

  /** The unicast that is under way or still to come. */
  pendingUnicast(): Range[] {
    const { unicast, queuedUnicast } = this;
    if (!unicast) return [];
    const first: Range = [unicast.from, unicast.to];
    return queuedUnicast ? [first, ...queuedUnicast] : [first];
  }
}
