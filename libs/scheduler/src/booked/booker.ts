import { firstIndex } from '@cellcast/kit';
import type { Carrier } from '@cellcast/radio';
import { type Stream, watchCurveOf, type Watching } from '@cellcast/video';
import { type BidPrices, LEAST_PRICE, type SourceQuote } from '../prices';
import type { Transmitter } from '../transmitter';
import { Appraisal, PieceGrid } from './appraisal';
import { type BookedFlow, type Booking, bySeniority } from './booking';
import type { Bookings, Lanes } from './bookings';
import type { CellQueues } from './cell-queues';
import type { Shortfall } from './due-work';
import type { BookingLimits } from './limits';
import { Scarcity } from './scarcity';
import { canTake, takeFrom } from './takes';
import { unitsOf } from '../airtime-units';

/** Each can be turned off, to measure what it gains. */
export const AIRTIME_IDEAS = ['weights', 'merging', 'rescue', 'filling', 'headroom'] as const;
export type AirtimeIdea = (typeof AIRTIME_IDEAS)[number];

/** `pooled` saves traffic and wants fine pieces; `airtime` gains little from more than these. */
const MOST_PIECES = { AIRTIME: 120, other: 1024 };
const MOST_GRIDS_KEPT = 4096;
/** Enough of those who wait for a stream to tell what a multicast is worth. */
const MOST_APPRAISED = 64;
/** A piece is sent no earlier than this share of its wait before its deadline. */
const MOST_EARLINESS = 0.5;
/** Dearer room serves more viewers as pieces that pay. */
const MOST_SURCHARGE_FOR_RESCUE = 0.2;
/** Rescue aims a little short, since it tries again and each piece costs much. */
const RESCUED_SHARE = 0.9;

export interface BookerSetup {
  cells: number;
  slotSeconds: number;
  memorySeconds: number;
  limits: BookingLimits;
  prices: BidPrices;
  /** Requests a second for a stream, as learnt so far. */
  rateOf(stream: Stream): number;
}

/** Chooses the pieces to multicast: `airtime` by the airtime that they save, and `pooled` by the cost. */
export class Booker {
  readonly scarcity: Scarcity;
  without: readonly AirtimeIdea[] = [];
  /** For each stream, the flows that may need unicast, in falling order of deadline. */
  private readonly waiting = new Map<number, BookedFlow[]>();
  private readonly appraisal = new Appraisal();
  private readonly grids = new Map<number, PieceGrid>();
  private watching: Watching | undefined;
  private coverage = 0;
  private meanAirtime = 0;
  private breakEven = 0;
  private mcs = 0;

  constructor(
    private readonly air: Transmitter,
    private readonly bookings: Bookings,
    private readonly queues: CellQueues,
    private readonly setup: BookerSetup,
  ) {
    this.scarcity = new Scarcity(setup.memorySeconds);
  }

  /** New takes are for viewers who decode this carrier. */
  tune(carrier: Carrier): void {
    this.mcs = carrier.settings.mcs;
    this.coverage = carrier.coverage;
    // Where the model has nobody who decodes it, requests may still name such SINRs.
    this.meanAirtime = carrier.meanUnicastAirtime('covered') || 1 / carrier.multicastBitsPerAirtime;
    this.breakEven = this.setup.cells / carrier.multicastBitsPerAirtime / this.meanAirtime;
  }

  expect(watching: Watching | undefined, without: readonly AirtimeIdea[] = []): void {
    this.without = without;
    this.watching = watching;
    this.grids.clear();
  }

  hears({ viewer }: BookedFlow): boolean {
    return viewer.multicastMcs >= this.mcs && this.setup.limits.channels > 0;
  }

  /** Lets later multicasts take over what the flow needs. */
  enlist(flow: BookedFlow): void {
    const flows = this.waiting.get(flow.stream.index) ?? [];
    const place = firstIndex(0, flows.length, (i) => byDeadline(flows[i], flow) >= 0);
    if (flow.needs.length === 0 || flows[place] === flow) return;
    flows.splice(place, 0, flow);
    this.waiting.set(flow.stream.index, flows);
  }

  delist(flow: BookedFlow): void {
    const flows = this.waiting.get(flow.stream.index) ?? [];
    const place = firstIndex(0, flows.length, (i) => byDeadline(flows[i], flow) >= 0);
    if (flows[place] === flow) flows.splice(place, 1);
    if (flows.length === 0) this.waiting.delete(flow.stream.index);
  }

  /** The flow takes what is booked already, and books what pays. New bookings are added to `made`. */
  provide(flow: BookedFlow, made: Booking[]): void {
    if (!this.hears(flow)) return;
    takeFrom(flow, this.bookings.of(flow.stream), this.setup.limits, this.air.now);
    const grid = this.gridOf(flow);
    const lanes = flow.needs.length > 0 && this.lanesOf(flow, grid);
    if (!lanes) return;
    const { appraisal } = this;
    const { now } = this.air;
    const neededAt = this.audienceNeeded(flow);
    if (!this.appraise(flow, grid, flow.scheme === 'AIRTIME' ? neededAt(0) : 1)) return;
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
    if (this.hears(flow))
      takeFrom(
        flow,
        onAir.sort((a, b) => a.from - b.from),
        this.setup.limits,
        this.air.now,
      );
  }

  /** While there is room to spare, books pieces that do not pay, to make up what the flow's cell is short of. */
  rescue(flow: BookedFlow, shortfall: Shortfall, made: Booking[]): boolean {
    const { now } = this.air;
    if (this.without.includes('rescue') || this.scarcity.surcharge(now) > MOST_SURCHARGE_FOR_RESCUE)
      return false;
    const grid = this.gridOf(flow);
    const lanes = this.hears(flow) && this.lanesOf(flow, grid);
    if (!lanes) return false;
    let owed = RESCUED_SHARE * shortfall.unitSeconds;
    // The latest pieces have the longest time in which to gain other listeners.
    for (const piece of piecesNeeded(flow, grid).reverse()) {
      const latest = flow.playsAt(grid.startOf(piece));
      if (latest < now + shortfall.lead && this.book(flow, piece, now, latest, lanes, made))
        owed -= grid.seconds * unitsOf(flow);
      if (owed <= 0) return true;
    }
    return false;
  }

  /** Lets the others who need these new bookings take them in place of unicast. */
  offer(made: readonly Booking[], stream: Stream): void {
    const own = made.filter((booking) => booking.stream === stream).sort((a, b) => a.from - b.from);
    if (own.length === 0 || this.without.includes('merging')) return;
    for (const flow of this.waitingFor(stream)) {
      const given = flow.givenTo;
      const first = flow.takes.length;
      if (!this.hears(flow) || !takeFrom(flow, own, this.setup.limits, this.air.now)) continue;
      // A limited terminal must slow its unicast to listen.
      if (
        flow.takes[first].from < given ||
        !flow.isPromised ||
        this.setup.limits.receive < Infinity
      )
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
    const { limits } = this.setup;
    const grid = this.gridOf(flow);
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

  /** The listeners that a multicast of a position must have, to pay for itself and for its room. */
  private audienceNeeded({ scheme, stream }: BookedFlow): (position: number) => number {
    const surcharge = this.scarcity.surcharge(this.air.now);
    if (scheme === 'AIRTIME') return () => this.breakEven * (1 + surcharge);
    const { prices } = this.setup;
    const room = surcharge * (prices.originPrice + prices.multicastAirPrice + LEAST_PRICE);
    let quote: SourceQuote | undefined;
    return (position) => {
      if (!quote || position >= quote.until) quote = prices.sourcePrices(stream, position);
      const multicast = quote.multicast + prices.multicastAirPrice + LEAST_PRICE + room;
      return Math.max(1, multicast / (quote.unicast + prices.unicastAirPrice + LEAST_PRICE));
    };
  }

  /** False, with nothing appraised, where no piece can have more than `least` listeners. */
  private appraise(flow: BookedFlow, grid: PieceGrid, least: number): boolean {
    const { now } = this.air;
    const { multicastAhead } = this.setup.limits;
    const arrivals = this.setup.rateOf(flow.stream) * this.coverage;
    const others = this.without.includes('merging') ? [flow] : this.waitingFor(flow.stream);
    const own = others.indexOf(flow);
    const near = others
      .slice(Math.max(0, own - MOST_APPRAISED), own + MOST_APPRAISED)
      .filter((one) => this.hears(one) && Math.abs(one.zeroAt - flow.zeroAt) <= multicastAhead);
    const weights = near.map((one) => this.weightOf(one));
    let most = arrivals * Math.min(multicastAhead, flow.stream.lengthSeconds) * grid.mostPlays;
    for (const weight of weights) most += weight;
    if (most <= least) return false;
    this.appraisal.begin(grid, arrivals, multicastAhead, now);
    near.forEach((one, i) => this.appraisal.count(one, weights[i], one.zeroAt <= flow.zeroAt));
    return true;
  }

  /** A listener counts by the airtime that its unicast would take. */
  private weightOf({ scheme, viewer }: BookedFlow): number {
    if (scheme !== 'AIRTIME' || this.without.includes('weights') || viewer.bitsPerAirtime === 0)
      return 1;
    return 1 / viewer.bitsPerAirtime / this.meanAirtime;
  }

  private waitingFor({ index }: Stream): readonly BookedFlow[] {
    const flows = this.waiting.get(index) ?? [];
    let kept = 0;
    for (const flow of flows) {
      flow.catchUp(this.air.now);
      if (flow.needs.length > 0) flows[kept++] = flow;
    }
    flows.length = kept;
    return flows;
  }

  private lanesOf({ stream }: BookedFlow, grid: PieceGrid): Lanes | undefined {
    return this.bookings.lanesOf(stream, grid.seconds, !this.without.includes('filling'));
  }

  private gridOf({ scheme, stream }: BookedFlow): PieceGrid {
    const isCoarse = scheme === 'AIRTIME';
    const key = 2 * stream.index + Number(isCoarse);
    let grid = this.grids.get(key);
    if (!grid) {
      const most = isCoarse ? MOST_PIECES.AIRTIME : MOST_PIECES.other;
      grid = new PieceGrid(
        stream,
        this.setup.slotSeconds,
        most,
        watchCurveOf(this.watching, stream),
      );
      if (this.grids.size >= MOST_GRIDS_KEPT) this.grids.clear();
      this.grids.set(key, grid);
    }
    return grid;
  }
}

function byDeadline(a: BookedFlow, b: BookedFlow): number {
  return b.zeroAt - a.zeroAt || bySeniority(a, b);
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
