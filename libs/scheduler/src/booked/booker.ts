import type { Stream } from '@cellcast/video';
import type { Cells } from '../cell/cells';
import type { SchedulerContext } from '../cell/context';
import type { Shortfall } from '../cell/due-work';
import type { BookingLimits } from '../cell/limits';
import type { Transmitter } from '../transmitter';
import type { PieceGrid } from './appraisal';
import type { BookedFlow, Booking } from './booking';
import type { Bookings, Lanes } from './bookings';
import { piecesToRescue, RESCUE } from './format-3';
import { Scarcity } from './scarcity';
import { canTake, takeFrom } from './takes';
import type { Valuer } from './valuer';

/** A piece is sent no earlier than this share of its wait before its deadline. */
const MOST_EARLINESS = 0.5;

/** Books the multicasts that pay, and gives flows their takes of them. */
export class Booker {
  readonly scarcity: Scarcity;
  private readonly air: Transmitter;
  private readonly cells: Cells;
  private readonly limits: BookingLimits;

  constructor(
    { air, cells, limits, memorySeconds }: SchedulerContext,
    private readonly bookings: Bookings,
    private readonly valuer: Valuer,
  ) {
    this.air = air;
    this.cells = cells;
    this.limits = limits;
    this.scarcity = new Scarcity(memorySeconds);
  }

  /** The flow takes what is booked already, and books what pays. New bookings are added to `made`. */
  provide(flow: BookedFlow, made: Booking[]): void {
    if (!this.valuer.hears(flow)) return;
    takeFrom(flow, this.bookings.of(flow.stream), this.limits, this.air.now);
    const grid = this.valuer.gridOf(flow);
    const lanes = flow.needs.length > 0 && this.lanesOf(flow, grid);
    if (!lanes) return;
    const { appraisal } = this.valuer;
    const { now } = this.air;
    const neededAt = this.valuer.audienceNeeded(flow, this.scarcity.surcharge(now));
    if (!this.valuer.appraise(flow, grid, flow.scheme === 'AIRTIME' ? neededAt(0) : 1, now)) return;
    for (const piece of grid.neededBy(flow)) {
      const needed = neededAt(grid.startOf(piece));
      if (appraisal.audience[piece] <= needed) continue;
      const latest = appraisal.latest[piece];
      const earliest = Math.max(
        appraisal.earliest(piece, needed),
        latest - MOST_EARLINESS * (latest - now),
      );
      const isBooked = this.book(flow, piece, earliest, latest, lanes, made);
      // One listener's share of a multicast that found no place counts, or a full calendar would not raise the price.
      if (!isBooked && latest - earliest > grid.seconds)
        this.scarcity.ask(lanes.seconds / lanes.count / needed, now);
    }
  }

  /** For one who comes back into coverage. A new viewer would only cut up pieces that it can still get whole. */
  joinOnAir(flow: BookedFlow): void {
    const onAir = this.bookings.onAir.filter(({ stream }) => stream === flow.stream);
    if (this.valuer.hears(flow))
      takeFrom(
        flow,
        onAir.sort((a, b) => a.from - b.from),
        this.limits,
        this.air.now,
      );
  }

  /** Only under a plan of store format 3. */
  rescue(flow: BookedFlow, shortfall: Shortfall, made: Booking[]): boolean {
    const { valuer, air } = this;
    if (!valuer.uses('rescue') || this.scarcity.surcharge(air.now) > RESCUE.mostSurcharge)
      return false;
    const grid = valuer.gridOf(flow);
    const lanes = valuer.hears(flow) && this.lanesOf(flow, grid);
    const pieces = lanes && piecesToRescue(flow, grid, shortfall, air.now);
    return (
      !!pieces && pieces.every((piece) => this.book(flow, piece, air.now, Infinity, lanes, made))
    );
  }

  /** Lets the others who need these new bookings take them in place of unicast. */
  offer(made: readonly Booking[], stream: Stream): void {
    const own = made.filter((booking) => booking.stream === stream).sort((a, b) => a.from - b.from);
    if (own.length === 0 || !this.valuer.uses('merging')) return;
    for (const flow of this.valuer.waiting.of(stream, this.air.now)) {
      const given = flow.givenTo;
      const first = flow.takes.length;
      if (!this.valuer.hears(flow) || !takeFrom(flow, own, this.limits, this.air.now)) continue;
      // A limited terminal must slow its unicast to listen.
      if (flow.takes[first].from < given || !flow.isPromised || this.limits.receive < Infinity)
        this.cells.of(flow.viewer).reschedule(flow);
    }
  }

  cancel(booking: Booking): void {
    if (!booking.transmission) this.scarcity.ask(-this.roomSecondsOf(booking), this.air.now);
    this.bookings.cancel(booking);
  }

  private book(
    flow: BookedFlow,
    piece: number,
    earliest: number,
    latest: number,
    lanes: Lanes,
    made: Booking[],
  ): boolean {
    const { limits } = this;
    const grid = this.valuer.gridOf(flow);
    const [from, to] = [grid.startOf(piece), grid.startOf(piece + 1)];
    const due = flow.playsAt(from);
    const wanted = {
      from,
      to,
      earliest: Math.max(earliest, due - limits.multicastAhead),
      latest: Math.min(latest, due),
    };
    const booking = this.bookings.book(flow.stream, wanted, lanes, (place) =>
      canTake(flow, place, limits),
    );
    if (!booking) return false;
    takeFrom(flow, [booking], limits, this.air.now);
    this.scarcity.ask(this.roomSecondsOf(booking), this.air.now);
    made.push(booking);
    return true;
  }

  /** The time for which it would fill all the room, if the other channels were like it. */
  private roomSecondsOf({ start, end, bitsPerSecond }: Booking): number {
    const { cap, roomBitsPerSecond } = this.air.channels;
    return (
      (end - start) / Math.max(1, Math.min(cap, Math.floor(roomBitsPerSecond / bitsPerSecond)))
    );
  }

  private lanesOf({ stream }: BookedFlow, grid: PieceGrid): Lanes | undefined {
    return this.bookings.lanesOf(stream, grid.seconds, this.valuer.uses('filling'));
  }
}
