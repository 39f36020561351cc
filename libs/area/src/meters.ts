import { ORIGIN } from '@cellcast/cache';
import { BITS_PER_BYTE, BITS_PER_MEGABIT, sumOf } from '@cellcast/kit';
import type { Carrier } from '@cellcast/radio';
import type { Transmission, Transmitter } from '@cellcast/scheduler';
import { bytesFrom, bytesOf } from '@cellcast/video';

/** What one tier has sent; tier 0 is the origin. */
export interface TierMeter {
  draws: number;
  unicastBytes: number;
  multicastBytes: number;
  /** Sent only so that a cache below could take in a whole unit. */
  fillBytes: number;
}

export interface CellMeter {
  viewers: number;
  requests: number;
  blocked: number;
  outOfCoverage: number;
  blockedByMulticast: number;
  unicastBytes: number;
  cachedBytes: number;
  airtimeSeconds: number;
}

/** A total that grows at a rate which changes now and then. */
export interface Integral {
  total: number;
  rate: number;
  since: number;
}

/** An area's running totals, as plain data. */
export interface Meters {
  levels: TierMeter[];
  cells: CellMeter[];
  /** Megabits times the price of their source. */
  sourceCostSeconds: number;
  plainUnicastCost: Integral;
  hops: number;
  dropped: number;
  droppedOutOfCoverage: number;
  moves: number;
  handovers: number;
  unwatchedBytes: number;
  /** The multicast that was sent before the MCS last changed, and its airtime. */
  beforeMcs: { bytes: number; airtimeSeconds: number };
  replans: number;
}

export function emptyMeters(levels: number, cells: number): Meters {
  return {
    levels: Array.from({ length: levels + 1 }, () => ({
      draws: 0,
      unicastBytes: 0,
      multicastBytes: 0,
      fillBytes: 0,
    })),
    cells: Array.from({ length: cells }, () => ({
      viewers: 0,
      requests: 0,
      blocked: 0,
      outOfCoverage: 0,
      blockedByMulticast: 0,
      unicastBytes: 0,
      cachedBytes: 0,
      airtimeSeconds: 0,
    })),
    sourceCostSeconds: 0,
    plainUnicastCost: { total: 0, rate: 0, since: 0 },
    hops: 0,
    dropped: 0,
    droppedOutOfCoverage: 0,
    moves: 0,
    handovers: 0,
    unwatchedBytes: 0,
    beforeMcs: { bytes: 0, airtimeSeconds: 0 },
    replans: 0,
  };
}

export function copyMeters(meters: Meters): Meters {
  return {
    ...meters,
    levels: meters.levels.map((level) => ({ ...level })),
    cells: meters.cells.map((cell) => ({ ...cell })),
    plainUnicastCost: { ...meters.plainUnicastCost },
  };
}

export function megabitsOf(bytes: number): number {
  return (bytes * BITS_PER_BYTE) / BITS_PER_MEGABIT;
}

export function totalAt({ total, rate, since }: Integral, now: number): number {
  return total + rate * (now - since);
}

export function setRate(integral: Integral, rate: number, now: number): void {
  integral.total = totalAt(integral, now);
  integral.since = now;
  integral.rate = rate;
}

/** Counts this many seconds of video, sent from the transmission's present source. */
export function meterSent(meters: Meters, transmission: Transmission, seconds: number): void {
  const { stream, sourceFrom } = transmission;
  meterBytes(meters, transmission, bytesFrom(stream, sourceFrom, seconds));
}

function meterBytes(meters: Meters, { flow, tier, price }: Transmission, bytes: number): void {
  meters.sourceCostSeconds += price * megabitsOf(bytes);
  if (!flow) {
    meters.levels[tier].multicastBytes += bytes;
    return;
  }
  const { cell, bitsPerAirtime } = flow.viewer;
  meters.levels[tier].unicastBytes += bytes;
  meters.cells[cell].unicastBytes += bytes;
  if (tier !== ORIGIN) meters.cells[cell].cachedBytes += bytes;
  if (bitsPerAirtime > 0)
    meters.cells[cell].airtimeSeconds += (bytes * BITS_PER_BYTE) / bitsPerAirtime;
}

/** The totals with all that is on the air so far, and the rates at this instant. */
export function readMeters(
  meters: Meters,
  { live, now }: Transmitter,
): { totals: Meters; perSecond: Meters } {
  const totals = copyMeters(meters);
  const perSecond = emptyMeters(totals.levels.length - 1, totals.cells.length);
  for (const transmission of live) {
    if (transmission.state !== 'sending') continue;
    meterSent(
      totals,
      transmission,
      Math.max(0, transmission.positionAt(now) - transmission.sourceFrom),
    );
    meterBytes(perSecond, transmission, bytesOf(transmission.stream, transmission.pace));
  }
  return { totals, perSecond };
}

export function multicastBytesOf({ levels }: Meters): number {
  return sumOf(levels, (level) => level.multicastBytes);
}

/** Seconds of each cell's whole carrier. */
export function multicastAirtimeOf(meters: Meters, carrier: Carrier | undefined): number {
  const { bytes, airtimeSeconds } = meters.beforeMcs;
  const bits = (multicastBytesOf(meters) - bytes) * BITS_PER_BYTE;
  return carrier ? airtimeSeconds + bits / carrier.multicastBitsPerAirtime : 0;
}

/** What the origin sends only to fill a cache is part of the cost. */
export function meterFill(meters: Meters, level: number, bytes: number, originPrice: number): void {
  meters.levels[level].fillBytes += bytes;
  if (level === ORIGIN) meters.sourceCostSeconds += originPrice * megabitsOf(bytes);
}
