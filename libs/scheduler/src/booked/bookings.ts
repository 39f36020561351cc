import { firstIndex, TimerHeap } from '@cellcast/kit';
import { peakRateOf, type Stream } from '@cellcast/video';
import type { Scheduler } from '../scheduler';
import type { Transmission } from '../transmission';
import type { Transmitter } from '../transmitter';
import { Booking, type Place } from './booking';
import { Calendar, tickSecondsOf, wholeRate } from './calendar';

/** Room for the calendar's rounding of a channel's rate. */
const ROUNDING_BITS = 3;
/** A slower channel must start sooner, and so has fewer listeners. */
const LEAST_GAIN = 1.02;
const NONE: readonly Booking[] = [];

/** A piece of a stream, and the times between which its multicast should start. */
export interface Wanted {
  from: number;
  to: number;
  earliest: number;
  latest: number;
}

/** How one stream's pieces are sent just now. Equal pieces start on a grid of their own length, so they pack. */
export interface Lanes {
  pieceSeconds: number;
  /** How long a piece takes, and how many fit side by side. */
  ticks: number;
  seconds: number;
  count: number;
  /** What the calendar may hold. */
  bitsPerSecond: number;
  channels: number;
}

/** The multicasts that are promised. It finds them a place, and puts each on the air at its time. */
export class Bookings {
  serials = 0;
  readonly timers = new TimerHeap<Booking>();
  private readonly calendar: Calendar;
  /** For each stream, those that have not begun, in order of position. */
  private readonly upcoming = new Map<number, Booking[]>();
  private readonly byChannel: (Booking | undefined)[] = [];

  constructor(
    private readonly air: Transmitter,
    slotSeconds: number,
    schedulingPeriod: number,
  ) {
    this.calendar = new Calendar(tickSecondsOf(slotSeconds, schedulingPeriod));
  }

  get onAir(): Booking[] {
    return this.byChannel.filter((one): one is Booking => one?.transmission?.state === 'sending');
  }

  /** Those to come and those on the air, the oldest first. */
  get all(): Booking[] {
    return [...this.timers.items, ...this.onAir].sort((a, b) => a.serial - b.serial);
  }

  of({ index }: Stream): readonly Booking[] {
    return this.upcoming.get(index) ?? NONE;
  }

  private owns(transmission: Transmission): boolean {
    return this.byChannel[transmission.channel]?.transmission === transmission;
  }

  /** The rate and the channels that other schedulers hold. */
  heldByOthers(): { bitsPerSecond: number; channels: number } {
    const held = { bitsPerSecond: 0, channels: 0 };
    for (let channel = 0; channel < this.air.byChannel.length; channel++) {
      const other = this.air.byChannel[channel];
      if (!other || this.owns(other)) continue;
      held.bitsPerSecond += wholeRate(other.bitsPerSecond);
      held.channels++;
    }
    return held;
  }

  /** As many channels as fit at the bitrate; or, if `mayFill`, one more and all slower, where that carries more. */
  lanesOf(stream: Stream, pieceSeconds: number, mayFill: boolean): Lanes | undefined {
    const bitsPerSecond = peakRateOf(stream);
    const { cap, roomBitsPerSecond } = this.air.channels;
    const { tickSeconds } = this.calendar;
    const others = this.heldByOthers();
    const room = Math.floor(roomBitsPerSecond) - others.bitsPerSecond;
    const channels = cap - others.channels;
    if (room <= 0 || channels <= 0) return undefined;
    const lanes = (count: number): Lanes => {
      const pace = Math.min(1, Math.max(1, room / count - ROUNDING_BITS) / bitsPerSecond);
      const ticks = Math.ceil(pieceSeconds / pace / tickSeconds - 1e-9);
      return {
        pieceSeconds,
        ticks,
        seconds: ticks * tickSeconds,
        count,
        bitsPerSecond: room,
        channels,
      };
    };
    const whole = lanes(
      Math.max(1, Math.min(channels, Math.floor(room / (bitsPerSecond + ROUNDING_BITS)))),
    );
    if (!mayFill || whole.count === channels) return whole;
    const slower = lanes(whole.count + 1);
    return slower.count / slower.ticks > LEAST_GAIN * (whole.count / whole.ticks) ? slower : whole;
  }

  /** Books the latest place that has room and that `suits`, if there is one. */
  book(
    stream: Stream,
    wanted: Wanted,
    lanes: Lanes,
    suits: (place: Place) => boolean,
  ): Booking | undefined {
    const { calendar, air } = this;
    const { tickSeconds } = calendar;
    const { from, to } = wanted;
    const ticks = Math.max(1, Math.ceil((lanes.ticks * (to - from)) / lanes.pieceSeconds - 1e-9));
    const seconds = ticks * tickSeconds;
    const rate = wholeRate((peakRateOf(stream) * (to - from)) / seconds) + 1;
    // A slow channel must also end before the piece does.
    const latest = wanted.latest - Math.max(0, seconds - (to - from));
    const lastTick = calendar.reach(air.now, latest + seconds) - ticks;
    const earliest = Math.max(wanted.earliest, air.now);
    let tick = Math.min(lastTick, Math.floor(latest / tickSeconds + 1e-9));
    for (tick -= tick % lanes.ticks; tick * tickSeconds >= earliest; tick -= lanes.ticks) {
      if (!calendar.isAtMost(lanes.bitsPerSecond - rate, tick, tick + ticks)) continue;
      const channel = this.freeChannel(tick, tick + ticks, lanes.channels);
      const place = {
        channel,
        start: tick * tickSeconds,
        end: (tick + ticks) * tickSeconds,
        from,
        to,
      };
      if (channel < 0 || !suits(place)) continue;
      air.channels.announce(channel + 1, air.now);
      return this.enter(new Booking(this.serials++, stream, place));
    }
    return undefined;
  }

  /** Also takes one back from a snapshot. */
  enter(booking: Booking): Booking {
    this.calendar.reach(this.air.now, booking.end);
    this.calendar.mark(booking, booking.bitsPerSecond, 1);
    if (booking.transmission) return (this.byChannel[booking.channel] = booking);
    const list = this.upcoming.get(booking.stream.index) ?? [];
    list.splice(
      firstIndex(0, list.length, (i) => list[i].from > booking.from),
      0,
      booking,
    );
    this.upcoming.set(booking.stream.index, list);
    this.timers.schedule(booking, booking.start);
    this.air.channels.isPromised = true;
    return booking;
  }

  cancel(booking: Booking): void {
    this.calendar.mark(booking, booking.bitsPerSecond, -1);
    if (booking.transmission) this.air.stopAt(booking.transmission, this.air.now);
    else this.delist(booking);
  }

  /** Puts the next one on the air. */
  launch(owner: Scheduler): void {
    const booking = this.timers.first;
    const { stream, channel, start, end, from, to, pace } = booking;
    this.delist(booking);
    const timetable = { from, to, pace, timeZero: start, start, repeats: false };
    booking.transmission = this.air.multicast(owner, stream, 'pooled', timetable, end, channel);
    this.byChannel[channel] = booking;
  }

  /** The newest bookings that must go, if the rest are to fit these limits. */
  beyond(bitsPerSecond: number, channels: number): Set<Booking> {
    const { calendar } = this;
    const current = Math.floor(this.air.now / calendar.tickSeconds + 1e-9);
    const lost = new Set<Booking>();
    for (const booking of this.all.reverse()) {
      const [from, to] = [calendar.tickOf(booking.start), calendar.tickOf(booking.end)];
      if (
        booking.channel < channels &&
        calendar.isAtMost(bitsPerSecond, Math.max(current, from), to)
      )
        continue;
      lost.add(booking);
      calendar.mark(booking, booking.bitsPerSecond, -1);
    }
    for (const booking of lost) calendar.mark(booking, booking.bitsPerSecond, 1);
    return lost;
  }

  private freeChannel(from: number, to: number, channels: number): number {
    const { air, calendar } = this;
    for (let channel = 0; channel < channels; channel++) {
      const holder = air.byChannel[channel];
      if ((holder && !this.owns(holder)) || !calendar.isFree(channel, from, to)) continue;
      return air.channels.readyAtOf(channel, air.now) <= from * calendar.tickSeconds + 1e-9
        ? channel
        : -1;
    }
    return -1;
  }

  private delist(booking: Booking): void {
    const list = this.upcoming.get(booking.stream.index) as Booking[];
    list.splice(list.indexOf(booking), 1);
    if (list.length === 0) this.upcoming.delete(booking.stream.index);
    this.timers.remove(booking);
    this.air.channels.isPromised = this.upcoming.size > 0;
  }
}
