import { sumOf } from '@cellcast/kit';
import type { Carrier } from '@cellcast/radio';
import type { Transmitter } from '../transmitter';
import { Booker } from './booker';
import { type BookedFlow, type Booking, liveBookingOf } from './booking';
import { Bookings } from './bookings';
import { CellQueues, runsOutAt } from './cell-queues';
import { unitsOf } from '../airtime-units';
import { Headroom } from './headroom';
import { aheadShare } from './limits';
import { secondsOf, SLIVER } from './needs';
import { giveUp, needsWithout } from './takes';
import { Valuer, type ValuerSetup } from './valuer';

/** A cell may be short at several times, and each try makes up for the worst. */
const RESCUE_TRIES = 4;

export interface BookedSetup extends ValuerSetup {
  memorySeconds: number;
  schedulingPeriod: number;
  /** The airtime units of a cell that other schedulers' flows leave. */
  limitOf(cell: number): number;
}

type Loss = (booking: Booking, flow: BookedFlow) => boolean;

/**
 * Promises a viewer's whole delivery when it is admitted: multicasts in a calendar, and the rest by
 * unicast from its cell. Call `queues.flush` after any change, before time goes on.
 */
export class BookedScheduler {
  /** In the order in which they began. */
  readonly flows = new Set<BookedFlow>();
  readonly bookings: Bookings;
  readonly queues: CellQueues;
  readonly valuer: Valuer;
  readonly booker: Booker;
  readonly headroom: Headroom;

  constructor(
    private readonly air: Transmitter,
    private readonly setup: BookedSetup,
  ) {
    this.bookings = new Bookings(air, setup.slotSeconds, setup.schedulingPeriod);
    this.queues = new CellQueues(air, setup.cells, setup.limits, setup.limitOf);
    this.headroom = new Headroom(setup.cells, setup.memorySeconds);
    this.valuer = new Valuer(setup);
    this.booker = new Booker(
      air,
      this.bookings,
      this.queues,
      this.valuer,
      setup.limits,
      setup.memorySeconds,
    );
  }

  get nextWakeAt(): number {
    return Math.min(this.bookings.timers.nextAt, this.queues.timers.nextAt);
  }

  /** Opens all of a viewer's flows if every deadline in its cell can then be kept with these airtime units, or else none. */
  admit(flows: readonly BookedFlow[], units: number): boolean {
    const { booker, queues } = this;
    const { cell, from } = flows[0].viewer;
    const made: Booking[] = [];
    for (const flow of flows) {
      flow.needs =
        flow.stream.lengthSeconds - from > SLIVER ? [from, flow.stream.lengthSeconds] : [];
      flow.patchTo = from;
      this.enlist(flow);
      booker.provide(flow, made);
    }
    const unicast = sumOf(flows, (flow) => unitsOf(flow) * secondsOf(flow.needs));
    const kept = this.headroom.unitsFor(unicast, this.air.now);
    const keeps = flows[0].scheme === 'AIRTIME' && !this.valuer.without.includes('headroom');
    // Free airtime is worth keeping only as far as it can be sent ahead with.
    const share = aheadShare(this.setup.limits.promisedAhead, flows[0].stream.lengthSeconds);
    const limit = keeps ? units - share * kept : units;
    // Those who are here come first, with all that they have not yet been promised.
    let shortfall = queues.shortfall(cell, { limit, whole: true });
    for (let tries = 0; shortfall && tries < RESCUE_TRIES; tries++) {
      const short = shortfall;
      if (!flows.some((flow) => booker.rescue(flow, short, made))) break;
      shortfall = queues.shortfall(cell, { limit, whole: true });
    }
    for (const flow of flows) {
      if (shortfall) {
        this.forget(flow);
      } else {
        queues.touch(flow);
        booker.offer(made, flow.stream);
      }
    }
    return !shortfall;
  }

  /** Answers with the seconds that went by unicast and will never be played. */
  close(flow: BookedFlow, position: number): number {
    this.queues.halt(flow);
    const byMulticast = sumOf(flow.takes, ({ from, to }) =>
      Math.max(0, to - Math.max(from, position)),
    );
    const unwatched = flow.stream.lengthSeconds - position - secondsOf(flow.needs) - byMulticast;
    this.forget(flow);
    return unwatched > 10 * SLIVER ? unwatched : 0;
  }

  /** Counts a flow that is opened, or restored. */
  enlist(flow: BookedFlow): void {
    this.flows.add(flow);
    this.queues.enter(flow);
    this.valuer.waiting.enlist(flow);
  }

  /** Call before the viewer's link changes, and `arrive` after. */
  depart(flow: BookedFlow): void {
    this.queues.halt(flow);
    this.queues.leave(flow);
  }

  /** `decodes` is whether it decodes the multicast that is on the air. */
  arrive(flow: BookedFlow, decodes: boolean, couldTake: boolean): void {
    flow.promisedTo = 0;
    if (!decodes) this.lose(flow, () => true);
    this.queues.enter(flow);
    if (!couldTake) {
      this.booker.joinOnAir(flow);
      this.provide(flow);
    }
    this.promise(flow);
  }

  /** Answers with the flows that have run out, which must be closed. */
  wake(): BookedFlow[] {
    const { bookings, queues } = this;
    if (bookings.timers.nextAt <= queues.timers.nextAt) {
      bookings.launch();
      return [];
    }
    const cell = queues.timers.first.serial;
    queues.touchCell(cell);
    return queues
      .waitingIn(cell)
      .filter((flow) => !flow.isPromised)
      .filter((flow) => {
        this.provide(flow);
        this.promise(flow);
        return runsOutAt(flow) <= this.air.now + SLIVER;
      });
  }

  /** Cancels what the cap no longer allows. Unicast takes over as far as the cells have room. */
  keepCap(): void {
    const { cap, capacityBitsPerSecond } = this.air.channels;
    if (this.flows.size === 0) return;
    const lost = this.beyond(capacityBitsPerSecond, cap);
    if (lost.size > 0) this.suffer((booking) => lost.has(booking));
  }

  /** Whether every promise could be kept on this carrier, where each cell has `limitOf` units for them. */
  fitsOn(carrier: Carrier, limitOf: (cell: number) => number): boolean {
    const { now } = this.air;
    const isLost = this.lossOn(carrier);
    const losers = this.queues.cells.map((): BookedFlow[] => []);
    for (const flow of this.losers(isLost)) losers[flow.viewer.cell].push(flow);
    const needsOf = (flow: BookedFlow): number[] =>
      needsWithout(flow, (booking) => isLost(booking, flow), now);
    return losers.every(
      (others, cell) =>
        others.every(({ viewer }) => viewer.bitsPerAirtime > 0) &&
        !this.queues.shortfall(cell, {
          limit: limitOf(cell),
          needsOf,
          others,
          whole: others.length > 0,
        }),
    );
  }

  /** Call once the cells have this carrier's airtime. */
  moveTo(carrier: Carrier): void {
    this.suffer(this.lossOn(carrier));
    for (const { serial } of this.queues.cells) this.queues.touchCell(serial);
  }

  private beyond(bitsPerSecond: number, channels: number): Set<Booking> {
    const others = this.bookings.heldByOthers();
    return this.bookings.beyond(
      Math.max(0, bitsPerSecond - others.bitsPerSecond),
      channels - others.channels,
    );
  }

  private lossOn({ usableBitsPerSecond, settings }: Carrier): Loss {
    const lost = this.beyond(usableBitsPerSecond, this.air.channels.cap);
    return (booking, { viewer }) => viewer.multicastMcs < settings.mcs || lost.has(booking);
  }

  private losers(isLost: Loss): BookedFlow[] {
    return [...this.flows].filter((flow) =>
      flow.takes.map(liveBookingOf).some((booking) => booking && isLost(booking, flow)),
    );
  }

  private suffer(isLost: Loss): void {
    const losers = this.losers(isLost);
    for (const flow of losers) {
      this.queues.halt(flow);
      this.lose(flow, (booking) => isLost(booking, flow));
    }
    for (const flow of losers) this.promise(flow);
  }

  /** Turns takes back into needs, which nobody has yet promised. The flow's unicast must be halted. */
  private lose(flow: BookedFlow, isLost: (booking: Booking) => boolean): void {
    const { now } = this.air;
    const needs = needsWithout(flow, isLost, now);
    const changed = needs.findIndex((position, i) => position !== flow.needs[i]);
    if (changed >= 0)
      flow.promisedTo = Math.min(flow.promisedTo, needs[changed], flow.needs[changed] ?? Infinity);
    flow.needs = needs;
    for (const booking of giveUp(flow, isLost, now)) this.booker.cancel(booking);
    this.enlist(flow);
  }

  private provide(flow: BookedFlow): void {
    if (flow.needs.length === 0) return;
    const made: Booking[] = [];
    this.booker.provide(flow, made);
    this.booker.offer(made, flow.stream);
  }

  /** Promises as much more of a flow's needs as its cell has room for, by halves. */
  private promise(flow: BookedFlow): void {
    const { lengthSeconds } = flow.stream;
    if (flow.needs.length > 0) this.queues.touch(flow);
    if (flow.isPromised) flow.promisedTo = lengthSeconds;
    if (flow.isPromised || flow.viewer.bitsPerAirtime === 0) return;
    const before = flow.promisedTo;
    const first = Math.max(before, runsOutAt(flow) - flow.zeroAt);
    flow.promisedTo = lengthSeconds;
    while (this.queues.shortfall(flow.viewer.cell)) {
      const half = (flow.promisedTo - first) / 2;
      flow.promisedTo = half < this.setup.slotSeconds / 2 ? before : first + half;
      if (flow.promisedTo === before) return;
    }
  }

  private forget(flow: BookedFlow): void {
    this.flows.delete(flow);
    this.queues.leave(flow);
    this.valuer.waiting.delist(flow);
    for (const booking of giveUp(flow, () => true, this.air.now)) this.booker.cancel(booking);
  }
}
