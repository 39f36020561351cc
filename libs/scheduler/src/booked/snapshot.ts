import type { SnapshotLinks } from '../scheduler';
import { type BookedFlow, Booking, liveBookingOf, type Place } from './booking';
import type { HeadroomSnapshot } from './headroom';
import type { ScarcitySnapshot } from './scarcity';

// This is a stored format: to change a row, raise the store's format version and add a migration.

type PlaceRow = [channel: number, start: number, end: number, from: number, to: number];
/** `transmission` is a serial, or -1 for one that has not begun. */
type BookingRow = [
  serial: number,
  stream: number,
  takes: number,
  transmission: number,
  ...PlaceRow,
];
/** One that is still to end names its booking; one that is over has its own place. */
type TakeRow = [booking: number] | [booking: number, from: number, to: number] | PlaceRow;

export interface BookedSnapshot {
  serials: number;
  scarcity: ScarcitySnapshot;
  headroom: HeadroomSnapshot;
  bookings: BookingRow[];
}

export type BookedFlowRow = [
  needs: number[],
  promisedTo: number,
  givenTo: number,
  pace: number,
  takes: TakeRow[],
];

function placeRow({ channel, start, end, from, to }: Place): PlaceRow {
  return [channel, start, end, from, to];
}

function placeOf([channel, start, end, from, to]: PlaceRow): Place {
  return { channel, start, end, from, to };
}

export function bookingRow(booking: Booking): BookingRow {
  const { serial, stream, takes, transmission } = booking;
  return [serial, stream.index, takes, transmission?.serial ?? -1, ...placeRow(booking)];
}

export function bookingOf(row: BookingRow, links: SnapshotLinks): Booking {
  const [serial, stream, takes, transmission, ...place] = row;
  const booking = new Booking(serial, links.streams[stream], placeOf(place));
  booking.takes = takes;
  if (transmission >= 0) booking.transmission = links.transmission(transmission);
  return booking;
}

export function bookedFlowRow(flow: BookedFlow): BookedFlowRow {
  const takes = flow.takes.map((take): TakeRow => {
    const booking = liveBookingOf(take);
    const { from, to } = take;
    if (!booking) return placeRow(take);
    return from === booking.from && to === booking.to
      ? [booking.serial]
      : [booking.serial, from, to];
  });
  return [[...flow.needs], flow.promisedTo, flow.givenTo, flow.pace, takes];
}

export function restoreBookedFlow(
  flow: BookedFlow,
  [needs, promisedTo, givenTo, pace, takes]: BookedFlowRow,
  bookings: ReadonlyMap<number, Booking>,
): void {
  Object.assign(flow, { needs, promisedTo, givenTo, pace });
  flow.takes = takes.map((row) => {
    if (row.length === 5) return { booking: undefined, ...placeOf(row) };
    const booking = bookings.get(row[0]) as Booking;
    const [, from = booking.from, to = booking.to] = row;
    return booking.part(from, to);
  });
}
