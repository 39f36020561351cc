import type { Place } from './booking';

/** A scheduling period may be far shorter than any booking needs. */
const FINEST_TICK_SECONDS = 0.32;
/** Bounds the calendar's memory. What plays later than this can be booked by a later viewer. */
const MOST_TICKS = 2 ** 17;

/** The longest whole number of scheduling periods, up to the usual one, that divides a slot. */
export function tickSecondsOf(slotSeconds: number, schedulingPeriod: number): number {
  let periods = Math.max(1, Math.round(FINEST_TICK_SECONDS / schedulingPeriod));
  while (Math.round(slotSeconds / schedulingPeriod) % periods !== 0) periods--;
  return periods * schedulingPeriod;
}

/** Rates are whole numbers here, so that adding and taking away leave no error behind. */
export function wholeRate(bitsPerSecond: number): number {
  return Math.ceil(bitsPerSecond);
}

/** The multicast that is promised for each tick from now on: its rate, and its channels. */
export class Calendar {
  /** The tick at index 0. */
  private first = 0;
  private rates = new Float64Array(0);
  private busy: (Uint8Array | undefined)[] = [];

  constructor(readonly tickSeconds: number) {}

  /** Makes room for bookings up to `time`, and answers with the last tick that one may end at. */
  reach(now: number, time: number): number {
    const current = Math.floor(now / this.tickSeconds) - 1;
    const last = Math.min(current + MOST_TICKS, Math.ceil(time / this.tickSeconds) + 1);
    if (last - this.first > this.rates.length) {
      const passed = Math.max(0, current - this.first);
      const size = Math.max(this.rates.length, 2 * (last - current));
      const rates = new Float64Array(size);
      rates.set(this.rates.subarray(passed));
      this.rates = rates;
      this.busy = this.busy.map((old) => {
        const ticks = old && new Uint8Array(size);
        ticks?.set((old as Uint8Array).subarray(passed));
        return ticks;
      });
      this.first += passed;
    }
    return last;
  }

  /** Whether no more than this rate is booked in any of these ticks. */
  isAtMost(bitsPerSecond: number, from: number, to: number): boolean {
    const { rates, first } = this;
    for (let i = Math.max(0, from - first); i < to - first; i++)
      if (rates[i] > bitsPerSecond) return false;
    return true;
  }

  isFree(channel: number, from: number, to: number): boolean {
    const { busy, first } = this;
    const ticks = busy[channel];
    for (let i = from - first; ticks && i < to - first; i++) if (ticks[i] === 1) return false;
    return true;
  }

  tickOf(time: number): number {
    return Math.round(time / this.tickSeconds);
  }

  mark({ channel, start, end }: Place, bitsPerSecond: number, sign: 1 | -1): void {
    const { rates, first } = this;
    const from = Math.max(0, this.tickOf(start) - first);
    const to = Math.max(0, this.tickOf(end) - first);
    const change = sign * wholeRate(bitsPerSecond);
    for (let i = from; i < to; i++) rates[i] += change;
    (this.busy[channel] ??= new Uint8Array(rates.length)).fill(sign > 0 ? 1 : 0, from, to);
  }
}
