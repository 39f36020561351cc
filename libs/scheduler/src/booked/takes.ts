import { type BookedFlow, type Booking, liveBookingOf, type Place, type Take } from './booking';
import type { BookingLimits } from '../cell/limits';
import { type Needs, SLIVER, withRange } from '../cell/needs';

/** Whether a multicast comes in time for the flow, and within its terminal's limits. */
export function canTake(flow: BookedFlow, place: Place, limits: BookingLimits): boolean {
  const firstLead = flow.zeroAt + place.from - place.start;
  const lastLead = flow.zeroAt + place.to - place.end;
  if (Math.min(firstLead, lastLead) < -SLIVER) return false;
  if (Math.max(firstLead, lastLead) > limits.multicastAhead) return false;
  if (limits.channels === Infinity) return true;
  let overlapping = 0;
  for (const { start, end } of flow.takes)
    if (start < place.end && end > place.start) overlapping++;
  return overlapping < limits.channels;
}

/** Moves what these bookings bring from a flow's needs to its takes. They come in order of position. */
export function takeFrom(
  flow: BookedFlow,
  bookings: readonly Booking[],
  limits: BookingLimits,
  now: number,
): boolean {
  const { needs, takes } = flow;
  const before = takes.length;
  const left: Needs = [];
  for (let i = 0, next = 0; i < needs.length; i += 2) {
    let reached = needs[i];
    const until = needs[i + 1];
    while (next < bookings.length && bookings[next].to <= reached + SLIVER) next++;
    for (let j = next; j < bookings.length && bookings[j].from < until - SLIVER; j++) {
      const booking = bookings[j];
      const from = Math.max(reached, booking.start < now ? booking.positionAt(now) : booking.from);
      const to = Math.min(until, booking.to);
      if (to - from <= SLIVER || !canTake(flow, booking, limits)) continue;
      if (from - reached > SLIVER) left.push(reached, from);
      takes.push(booking.part(from, to));
      booking.takes++;
      reached = to;
    }
    if (until - reached > SLIVER) left.push(reached, until);
  }
  if (takes.length > before) flow.needs = left;
  return takes.length > before;
}

/** What the flow would need by unicast if these bookings brought it nothing more. */
export function needsWithout(
  flow: BookedFlow,
  isLost: (booking: Booking) => boolean,
  now: number,
): Needs {
  let { needs } = flow;
  for (const take of flow.takes) {
    const booking = liveBookingOf(take);
    if (booking && take.end > now && isLost(booking))
      needs = withRange(needs, Math.max(take.from, booking.positionAt(now)), take.to);
  }
  return needs;
}

/** Cuts a flow's takes of these bookings short at `now`, and answers with those that nobody now takes. */
export function giveUp(
  flow: BookedFlow,
  isLost: (booking: Booking) => boolean,
  now: number,
): Booking[] {
  const unheard: Booking[] = [];
  const kept: Take[] = [];
  for (const take of flow.takes) {
    const booking = liveBookingOf(take);
    if (!booking || !isLost(booking)) {
      kept.push(take);
      continue;
    }
    if (--booking.takes === 0) unheard.push(booking);
    const { channel, start, end, from } = take;
    const to = Math.min(take.to, booking.positionAt(now));
    if (start < now)
      kept.push({ booking: undefined, channel, start, end: Math.min(end, now), from, to });
  }
  flow.takes = kept;
  return unheard;
}
