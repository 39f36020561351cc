import type { Timed } from '@cellcast/kit';
import { peakRateOf, type Stream } from '@cellcast/video';
import { Flow, type Transmission } from '../transmission';
import { dropBefore, type Needs } from './needs';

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
export class BookedFlow extends Flow {
  needs: Needs = [];
  takes: Take[] = [];
  /** Its cell has promised the needs up to here. Only a move or a fault leaves this short of the end. */
  promisedTo = this.stream.lengthSeconds;
  /** Where the unicast that it was last given ends. */
  givenTo = 0;
  /** The pace of that unicast; 0 sends each position just as it plays. */
  pace = 0;
  /** Whether that unicast no longer matches its needs. */
  isStale = false;

  override get aheadPace(): number {
    return this.pace;
  }

  /** When it would have played position 0. */
  get zeroAt(): number {
    return this.viewer.at - this.viewer.from;
  }

  get isPromised(): boolean {
    return this.needs.length === 0 || this.needs[this.needs.length - 1] <= this.promisedTo;
  }

  /** Takes what has been sent out of the needs. */
  catchUp(now: number): void {
    const { unicast } = this;
    if (!unicast) return dropBefore(this.needs, this.givenTo);
    dropBefore(this.needs, unicast.state === 'sending' ? unicast.positionAt(now) : unicast.from);
  }
}

/** The one order of flows, so that sums come out the same after a restore. */
export function bySeniority(a: Flow, b: Flow): number {
  return a.viewer.serial - b.viewer.serial || a.stream.level - b.stream.level;
}
