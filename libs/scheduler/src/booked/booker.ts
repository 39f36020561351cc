import type { Stream } from '@cellcast/video';
import { unitsOf } from '../airtime-units';
import type { Transmitter } from '../transmitter';
import type { PieceGrid } from './appraisal';
import type { BookedFlow, Booking } from './booking';
import type { Bookings, Lanes } from './bookings';
import type { CellQueues } from './cell-queues';
import type { Shortfall } from './due-work';
import type { BookingLimits } from './limits';
import { Scarcity } from './scarcity';
import { canTake, takeFrom } from './takes';
import type { Valuer } from './valuer';

/** A piece is sent no earlier than this share of its wait before its deadline. */
const MOST_EARLINESS = 0.5;
/** Dearer room serves more viewers as pieces that pay. */
const MOST_SURCHARGE_FOR_RESCUE = 0.2;
/** Rescue aims a little short, since it tries again and each piece costs much. */
const RESCUED_SHARE = 0.9;

/** Books the multicasts that pay, and gives flows their takes of them. */
export class Booker {
  readonly scarcity: Scarcity;
  constructor(
    private readonly air: Transmitter,
    private readonly bookings: Bookings,
    private readonly queues: CellQueues,
    private readonly valuer: Valuer,
    private readonly limits: BookingLimits,
    memorySeconds: number,
  ) {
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
    for (const piece of piecesNeeded(flow, grid)) {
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

  /** While there is room to spare, books pieces that do not pay, to make up what the flow's cell is short of. */
  rescue(flow: BookedFlow, shortfall: Shortfall, made: Booking[]): boolean {
    const { now } = this.air;
    if (
      this.valuer.without.includes('rescue') ||
      this.scarcity.surcharge(now) > MOST_SURCHARGE_FOR_RESCUE
    )
      return false;
    const grid = this.valuer.gridOf(flow);
    const lanes = this.valuer.hears(flow) && this.lanesOf(flow, grid);
    if (!lanes) return false;
    const count = Math.ceil(
      (RESCUED_SHARE * shortfall.unitSeconds) / (grid.seconds * unitsOf(flow)),
    );
    const dueAt = (piece: number): number => flow.playsAt(grid.startOf(piece));
    const inTime = piecesNeeded(flow, grid).filter((piece) => dueAt(piece) < now + shortfall.lead);
    // The latest pieces have the longest in which to gain listeners. The first of them is the likeliest to fail.
    return (
      count <= inTime.length &&
      inTime.slice(-count).every((piece) => this.book(flow, piece, now, dueAt(piece), lanes, made))
    );
  }

  /** Lets the others who need these new bookings take them in place of unicast. */
  offer(made: readonly Booking[], stream: Stream): void {
    const own = made.filter((booking) => booking.stream === stream).sort((a, b) => a.from - b.from);
    if (own.length === 0 || this.valuer.without.includes('merging')) return;
    for (const flow of this.valuer.waiting.of(stream, this.air.now)) {
      const given = flow.givenTo;
      const first = flow.takes.length;
      if (!this.valuer.hears(flow) || !takeFrom(flow, own, this.limits, this.air.now)) continue;
      // A limited terminal must slow its unicast to listen.
      if (flow.takes[first].from < given || !flow.isPromised || this.limits.receive < Infinity)
        this.queues.touch(flow);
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
    return this.bookings.lanesOf(stream, grid.seconds, !this.valuer.without.includes('filling'));
  }
}

/** The pieces that the flow needs whole, in order. */
function piecesNeeded({ needs }: BookedFlow, grid: PieceGrid): number[] {
  const pieces: number[] = [];
  for (let i = 0; i < needs.length; i += 2) {
    const after = grid.countTo(needs[i + 1]);
    for (let piece = grid.firstFrom(needs[i]); piece < after; piece++) pieces.push(piece);
  }
  return pieces;
}
