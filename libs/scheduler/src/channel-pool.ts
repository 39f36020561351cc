import { invariant } from '@cellcast/kit';
import { type Carrier, nextBoundary } from '@cellcast/radio';
import type { RadioState } from './transmission';

export interface ChannelPoolSnapshot {
  cap: number;
  peak: number;
  readyAt: number[];
}

/** Rounded so that adding and taking away leave no error behind. */
function exact(bitsPerSecond: number): number {
  return Math.floor(bitsPerSecond * 1024) / 1024;
}

/** An area's multicast channels. Nothing is sent without one, so no scheme can pass a limit. */
export class ChannelPool {
  inUse = 0;
  peak = 0;
  private limit = 0;
  private heldBitsPerSecond = 0;
  private readonly held: boolean[] = [];
  private lowestFree = 0;
  /** When each channel's MBMS session was, or will be, announced on the MCCH. */
  private readyAt: number[] = [];
  /** While bookings wait for their time, nobody else gets a channel. */
  isPromised = false;
  capacityBitsPerSecond = Infinity;
  /** What new multicasts must fit in, which is less while the carrier waits to shrink. */
  roomBitsPerSecond = Infinity;
  /** Of the carrier in force and the one that is coming, that with the higher MCS. */
  stricterCarrier: Carrier | undefined;

  constructor(public carrier: Carrier | undefined) {
    if (carrier) this.tune(carrier, carrier);
  }

  get freeBitsPerSecond(): number {
    return this.roomBitsPerSecond - this.heldBitsPerSecond;
  }

  /** Whether a viewer decodes what is on the air now. */
  isDecodedBy({ multicastMcs }: RadioState): boolean {
    return multicastMcs >= (this.carrier?.settings.mcs ?? 0);
  }

  /** Whether a viewer can be given a multicast, which may go on under the carrier that is coming. */
  isOpenTo({ multicastMcs }: RadioState): boolean {
    return multicastMcs >= (this.stricterCarrier?.settings.mcs ?? 0);
  }

  /** Puts a carrier in force. `next` is the one that is coming, or else the same. */
  tune(carrier: Carrier, next: Carrier): void {
    this.carrier = carrier;
    this.stricterCarrier = next.settings.mcs > carrier.settings.mcs ? next : carrier;
    this.capacityBitsPerSecond = carrier.usableBitsPerSecond;
    this.roomBitsPerSecond = Math.min(carrier.usableBitsPerSecond, next.usableBitsPerSecond);
  }

  get cap(): number {
    return this.limit;
  }

  set cap(channels: number) {
    this.limit = Math.min(channels, this.carrier?.mostSessions ?? Infinity);
  }

  /** Sets up this many sessions, and ends the idle ones beyond. */
  provide(sessions: number, now: number): void {
    this.readyAt.splice(Math.max(sessions, this.held.lastIndexOf(true) + 1));
    this.announce(sessions, now);
  }

  /** When a channel claimed now would begin to send; Infinity if there is none to be had. */
  earliestStart(bitsPerSecond: number, now: number): number {
    if (this.isPromised || this.inUse >= this.limit) return Infinity;
    return exact(bitsPerSecond) <= this.freeBitsPerSecond
      ? this.readyAtOf(this.lowestFree, now)
      : Infinity;
  }

  /** The first scheduling period, from now on, in which a channel's session is on the MCCH. */
  readyAtOf(channel: number, now: number): number {
    if (!this.carrier) return now;
    const { schedulingPeriod, modificationPeriod } = this.carrier.settings;
    const ready = this.readyAt[channel] ?? nextBoundary(now, modificationPeriod);
    return nextBoundary(Math.max(now, ready), schedulingPeriod);
  }

  announce(sessions: number, now: number): void {
    while (this.carrier && this.readyAt.length < sessions) {
      this.readyAt.push(nextBoundary(now, this.carrier.settings.modificationPeriod));
    }
  }

  claim(bitsPerSecond: number, now: number): number {
    const channel = this.lowestFree;
    this.announce(channel + 1, now);
    this.hold(channel, bitsPerSecond);
    return channel;
  }

  hold(channel: number, bitsPerSecond: number): void {
    invariant(!this.held[channel], 'a channel has one transmission at a time');
    invariant(this.inUse < this.limit, 'the channels in use stay within the cap');
    invariant(this.fits(bitsPerSecond), "multicast stays within the carrier's rate");
    this.held[channel] = true;
    this.heldBitsPerSecond += exact(bitsPerSecond);
    this.peak = Math.max(this.peak, ++this.inUse);
    while (this.held[this.lowestFree]) this.lowestFree++;
  }

  release(channel: number, bitsPerSecond: number): void {
    invariant(this.held[channel] === true, 'only a channel in use is released');
    invariant(
      exact(bitsPerSecond) <= this.heldBitsPerSecond,
      'no more rate is released than was taken',
    );
    this.held[channel] = false;
    this.heldBitsPerSecond -= exact(bitsPerSecond);
    this.inUse--;
    this.lowestFree = Math.min(this.lowestFree, channel);
  }

  snapshot(): ChannelPoolSnapshot {
    return { cap: this.limit, peak: this.peak, readyAt: [...this.readyAt] };
  }

  restore({ cap, peak, readyAt }: ChannelPoolSnapshot): void {
    this.limit = cap;
    this.peak = peak;
    this.readyAt = [...readyAt];
  }

  private fits(bitsPerSecond: number): boolean {
    return this.heldBitsPerSecond + exact(bitsPerSecond) <= this.capacityBitsPerSecond;
  }
}
