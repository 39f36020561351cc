import type { Stream } from '@cellcast/video';
import type { Transmission } from '../transmission';
import type { BookedScheduler } from './booked';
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
  wakes: [cell: number, at: number][];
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

export function bookedSnapshot({
  bookings,
  queues,
  booker,
  headroom,
}: BookedScheduler): BookedSnapshot {
  return {
    serials: bookings.serials,
    scarcity: booker.scarcity.snapshot(),
    headroom: headroom.snapshot(),
    bookings: bookings.all.map((one) => [
      one.serial,
      one.stream.index,
      one.takes,
      one.transmission?.serial ?? -1,
      ...placeRow(one),
    ]),
    wakes: queues.timers.items.map(({ serial, wakeAt }) => [serial, wakeAt]),
  };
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

/** Answers with the way to take back each flow. They must come in the order in which they began. */
export function restoreBooked(
  scheduler: BookedScheduler,
  snapshot: BookedSnapshot,
  streams: readonly Stream[],
  find: (serial: number) => Transmission,
): (flow: BookedFlow, row: BookedFlowRow) => void {
  const { bookings, queues, booker } = scheduler;
  const bySerial = new Map<number, Booking>();
  bookings.serials = snapshot.serials;
  scheduler.headroom.restore(snapshot.headroom);
  booker.scarcity.restore(snapshot.scarcity);
  for (const [serial, stream, takes, transmission, ...place] of snapshot.bookings) {
    const booking = new Booking(serial, streams[stream], placeOf(place));
    booking.takes = takes;
    if (transmission >= 0) booking.transmission = find(transmission);
    bySerial.set(serial, bookings.enter(booking));
  }
  for (const [cell, at] of snapshot.wakes) queues.timers.schedule(queues.cells[cell], at);

  return (flow, [needs, promisedTo, givenTo, pace, takes]) => {
    Object.assign(flow, { needs, promisedTo, givenTo, pace });
    flow.takes = takes.map((row) => {
      if (row.length === 5) return { booking: undefined, ...placeOf(row) };
      const booking = bySerial.get(row[0]) as Booking;
      const [, from = booking.from, to = booking.to] = row;
      return booking.part(from, to);
    });
    scheduler.enlist(flow);
  };
}
