import type { Timed } from '@cellcast/kit';
import { peakRateOf, type Stream } from '@cellcast/video';
import { QueuedFlow } from '../cell/queued-flow';
import type { Transmission } from '../transmission';

/** A place in the calendar: positions `from` to `to` go out on `channel` between `start` and `end`. */
export interface Place {
  channel: number;
  start: number;
  end: number;
  from: number;
  to: number;
}

/** A multicast of one piece of a stream, promised ahead of time. It is also the take of all who take it whole. */
export class Booking implements Take, Timed {
  wakeAt = 0;
  heapIndex = -1;
  readonly channel: number;
  readonly start: number;
  readonly end: number;
  readonly from: number;
  readonly to: number;
  readonly pace: number;
  /** The takes that count on it. */
  takes = 0;
  transmission: Transmission | undefined = undefined;

  constructor(
    readonly serial: number,
    readonly stream: Stream,
    { channel, start, end, from, to }: Place,
  ) {
    this.channel = channel;
    this.start = start;
    this.end = end;
    this.from = from;
    this.to = to;
    this.pace = (to - from) / (end - start);
  }

  get booking(): Booking {
    return this;
  }

  get bitsPerSecond(): number {
    return peakRateOf(this.stream) * this.pace;
  }

  /** The take of these of its positions. */
  part(from: number, to: number): Take {
    if (from === this.from && to === this.to) return this;
    const { channel } = this;
    return { booking: this, channel, start: this.timeOf(from), end: this.timeOf(to), from, to };
  }

  private timeOf(position: number): number {
    return position === this.to ? this.end : this.start + (position - this.from) / this.pace;
  }

  positionAt(time: number): number {
    return this.from + (time - this.start) * this.pace;
  }
}

/** What one flow takes of a booking. */
export interface Take extends Place {
  /** None where the take has been given up, or its booking ended before a snapshot. */
  readonly booking: Booking | undefined;
}

/** The booking that a take still counts on. */
export function liveBookingOf({ booking }: Take): Booking | undefined {
  return booking?.transmission?.state === 'done' ? undefined : booking;
}

/** A flow whose whole delivery is promised: its takes by multicast, and its needs by unicast. */
export class BookedFlow extends QueuedFlow {
  takes: Take[] = [];

  get goesAhead(): boolean {
    return this.scheme === 'AIRTIME';
  }

  listensAfter(time: number): boolean {
    return this.takes.some(({ end }) => end > time);
  }
}
