import { sumOf } from '@cellcast/kit';
import type { Carrier } from '@cellcast/radio';
import type { Stream } from '@cellcast/video';
import { unitsOf } from '../airtime-units';
import type { Cell } from '../cell/cell';
import type { SchedulerContext } from '../cell/context';
import { aheadShare } from '../cell/limits';
import { rangesOf, secondsOf, SLIVER } from '../cell/needs';
import type { LayoutScheme } from '../layout';
import type {
  ExtraUnicast,
  Flow,
  FlowReception,
  Guidance,
  Scheduler,
  SnapshotLinks,
  Terminal,
} from '../scheduler';
import type { Range, Transmission } from '../transmission';
import { Booker } from './booker';
import { BookedFlow, type Booking, liveBookingOf, type Take } from './booking';
import { Bookings } from './bookings';
import { RESCUE } from './format-3';
import { Headroom } from './headroom';
import { bookedUnicastOf, bookedWindowsOf } from './reception';
import {
  type BookedFlowRow,
  bookedFlowRow,
  type BookedSnapshot,
  bookingOf,
  bookingRow,
  restoreBookedFlow,
} from './snapshot';
import { giveUp, needsWithout } from './takes';
import { Valuer } from './valuer';

type Loss = (booking: Booking, flow: BookedFlow) => boolean;

/**
 * Promises a viewer's whole delivery when it is admitted: multicasts in a calendar, and the rest by
 * unicast from its cell's queue.
 */
export class BookedScheduler implements Scheduler {
  readonly readsRates = true;
  /** In the order in which they began. */
  private readonly flows = new Set<BookedFlow>();
  private readonly bookings: Bookings;
  private readonly valuer: Valuer;
  private readonly booker: Booker;
  private readonly headroom: Headroom;

  constructor(private readonly context: SchedulerContext) {
    const { air, cells, slotSeconds, schedulingPeriod, memorySeconds } = context;
    this.bookings = new Bookings(air, slotSeconds, schedulingPeriod);
    this.headroom = new Headroom(cells.all.length, memorySeconds);
    this.valuer = new Valuer(context);
    this.booker = new Booker(context, this.bookings, this.valuer);
  }

  get nextWakeAt(): number {
    return this.bookings.timers.nextAt;
  }

  wake(): void {
    this.bookings.launch(this);
  }

  follow(plan: Guidance): void {
    this.valuer.follow(plan);
  }

  /** Even one who decodes no multicast gains by its cell's queue. */
  suits(): boolean {
    return true;
  }

  newFlow(viewer: Terminal, stream: Stream, scheme: LayoutScheme, below?: Flow): BookedFlow {
    return new BookedFlow(this, viewer, stream, scheme, below);
  }

  admit(viewer: Terminal, streams: readonly Stream[]): Flow | undefined {
    const { air, cells, schemeOf } = this.context;
    const planned = schemeOf(streams[0]);
    const scheme = planned === 'POOLED' && !air.channels.isOpenTo(viewer) ? 'UNI' : planned;
    const flows: BookedFlow[] = [];
    const made: Booking[] = [];
    for (const stream of streams) {
      const flow = this.newFlow(viewer, stream, scheme, flows.at(-1));
      if (stream.lengthSeconds - viewer.from > SLIVER)
        flow.needs = [viewer.from, stream.lengthSeconds];
      flow.patchTo = viewer.from;
      flows.push(flow);
      this.enlist(flow);
      this.booker.provide(flow, made);
    }
    const cell = cells.of(viewer);
    const fits = this.fits(flows, cell, made);
    for (const flow of flows) {
      if (fits) {
        cell.reschedule(flow);
        this.booker.offer(made, flow.stream);
      } else {
        this.forget(flow);
      }
    }
    return fits ? flows.at(-1) : undefined;
  }

  close(flow: BookedFlow, position: number): number {
    this.cellOf(flow).halt(flow);
    const byMulticast = sumOf(flow.takes, ({ from, to }) =>
      Math.max(0, to - Math.max(from, position)),
    );
    const unwatched = flow.stream.lengthSeconds - position - secondsOf(flow.needs) - byMulticast;
    this.forget(flow);
    return unwatched > 10 * SLIVER ? unwatched : 0;
  }

  mustRestart(): boolean {
    return false;
  }

  /** The viewer plays on with what it has, so it may outlast a bad place. */
  relink(viewer: Terminal, change: () => void): boolean {
    const { channels } = this.context.air;
    const flows = viewer.flows() as BookedFlow[];
    const couldListen = channels.isOpenTo(viewer);
    for (const flow of flows) {
      this.cellOf(flow).halt(flow);
      this.cellOf(flow).dequeue(flow);
    }
    change();
    for (const flow of flows) {
      flow.promisedTo = 0;
      if (!channels.isDecodedBy(viewer)) this.lose(flow, () => true);
      this.cellOf(flow).enqueue(flow);
      if (couldListen) {
        this.promise(flow);
      } else {
        this.booker.joinOnAir(flow);
        this.retry(flow);
      }
    }
    return true;
  }

  mayNeed(flow: BookedFlow): Range[] {
    return rangesOf(flow.needs);
  }

  retry(flow: BookedFlow): void {
    if (flow.needs.length > 0) {
      const made: Booking[] = [];
      this.booker.provide(flow, made);
      this.booker.offer(made, flow.stream);
    }
    this.promise(flow);
  }

  keepCap(): void {
    if (this.flows.size === 0) return;
    const lost = this.beyond(this.context.air.channels.capacityBitsPerSecond);
    if (lost.size > 0) this.withdraw((booking) => lost.has(booking));
  }

  /** No cell is overfilled, since each promises only what it has room for. */
  preempt(channel: Transmission): Flow[] {
    this.withdraw(({ transmission }) => transmission === channel);
    return [];
  }

  retune(next: Carrier, _viewers: readonly Terminal[], extra: ExtraUnicast[]): () => Terminal[] {
    const { now } = this.context.air;
    const isLost = this.lossOn(next);
    for (const flow of this.losers(isLost)) {
      flow.catchUp(now);
      const needs = needsWithout(flow, (booking) => isLost(booking, flow), now);
      extra[flow.viewer.cell].needs.set(flow, needs);
    }
    return () => {
      this.withdraw(this.lossOn(next));
      return [];
    };
  }

  reception(flow: BookedFlow): FlowReception {
    return {
      unicast: bookedUnicastOf(flow),
      multicast: bookedWindowsOf(flow),
      segmentSeconds: flow.scheme === 'POOLED' ? this.context.slotSeconds : undefined,
      runsOutAt: flow.runsOutAt,
    };
  }

  taken(flow: BookedFlow): Take[] {
    return flow.takes;
  }

  snapshot(): BookedSnapshot {
    return {
      serials: this.bookings.serials,
      scarcity: this.booker.scarcity.snapshot(),
      headroom: this.headroom.snapshot(),
      bookings: this.bookings.all.map(bookingRow),
    };
  }

  snapshotFlow(flow: BookedFlow): BookedFlowRow {
    return bookedFlowRow(flow);
  }

  restore(state: BookedSnapshot, links: SnapshotLinks): (flow: Flow, row: unknown) => void {
    this.bookings.serials = state.serials;
    this.headroom.restore(state.headroom);
    this.booker.scarcity.restore(state.scarcity);
    const bySerial = new Map(
      state.bookings.map((row) => [row[0], this.bookings.enter(bookingOf(row, links))]),
    );
    return (flow, row) => {
      restoreBookedFlow(flow as BookedFlow, row as BookedFlowRow, bySerial);
      this.enlist(flow as BookedFlow);
    };
  }

  private cellOf({ viewer }: Flow): Cell {
    return this.context.cells.of(viewer);
  }

  /** Whether every deadline in the cell can be kept with these new flows, and their headroom. */
  private fits(flows: readonly BookedFlow[], cell: Cell, made: Booking[]): boolean {
    const { air, limits } = this.context;
    const [{ goesAhead, stream }] = flows;
    const unicast = sumOf(flows, (flow) => unitsOf(flow) * secondsOf(flow.needs));
    const kept = this.headroom.unitsFor(unicast, air.now);
    let units = cell.unitsForNew - cell.reservedUnits;
    // Free airtime is worth keeping only as far as it can be sent ahead with.
    if (goesAhead && this.valuer.uses('headroom'))
      units -= aheadShare(limits.promisedAhead, stream.lengthSeconds) * kept;
    for (let tries = 0; ; tries++) {
      // Those who are here come first, with all that they have not yet been promised.
      const shortfall = cell.shortfall(units, true);
      if (!shortfall) return true;
      if (tries === RESCUE.tries || !flows.some((one) => this.booker.rescue(one, shortfall, made)))
        return false;
    }
  }

  private enlist(flow: BookedFlow): void {
    this.flows.add(flow);
    this.cellOf(flow).enqueue(flow);
    this.valuer.waiting.enlist(flow);
  }

  /** The bookings that do not fit this rate and the cap, beside other schedulers' channels. */
  private beyond(bitsPerSecond: number): Set<Booking> {
    const others = this.bookings.heldByOthers();
    return this.bookings.beyond(
      Math.max(0, bitsPerSecond - others.bitsPerSecond),
      this.context.air.channels.cap - others.channels,
    );
  }

  private lossOn({ usableBitsPerSecond, settings }: Carrier): Loss {
    const lost = this.beyond(usableBitsPerSecond);
    return (booking, { viewer }) => viewer.multicastMcs < settings.mcs || lost.has(booking);
  }

  private losers(isLost: Loss): BookedFlow[] {
    return [...this.flows].filter((flow) =>
      flow.takes.map(liveBookingOf).some((booking) => booking && isLost(booking, flow)),
    );
  }

  /** Unicast takes over from these bookings, as far as the cells have room. */
  private withdraw(isLost: Loss): void {
    const losers = this.losers(isLost);
    for (const flow of losers) {
      this.cellOf(flow).halt(flow);
      this.lose(flow, (booking) => isLost(booking, flow));
    }
    for (const flow of losers) this.promise(flow);
  }

  /** Turns takes back into needs, which nobody has yet promised. The flow's unicast must be halted. */
  private lose(flow: BookedFlow, isLost: (booking: Booking) => boolean): void {
    const { now } = this.context.air;
    const needs = needsWithout(flow, isLost, now);
    const changed = needs.findIndex((position, i) => position !== flow.needs[i]);
    if (changed >= 0)
      flow.promisedTo = Math.min(flow.promisedTo, needs[changed], flow.needs[changed] ?? Infinity);
    flow.needs = needs;
    for (const booking of giveUp(flow, isLost, now)) this.booker.cancel(booking);
    this.enlist(flow);
  }

  /** Promises as much more of a flow's needs as its cell has room for, by halves. */
  private promise(flow: BookedFlow): void {
    const { lengthSeconds } = flow.stream;
    const cell = this.cellOf(flow);
    if (flow.needs.length > 0) cell.reschedule(flow);
    if (flow.isPromised) flow.promisedTo = lengthSeconds;
    if (flow.isPromised || !cell.reaches(flow.viewer)) return;
    const before = flow.promisedTo;
    const first = Math.max(before, flow.runsOutAt - flow.zeroAt);
    flow.promisedTo = lengthSeconds;
    while (cell.shortfall()) {
      const half = (flow.promisedTo - first) / 2;
      flow.promisedTo = half < this.context.slotSeconds / 2 ? before : first + half;
      if (flow.promisedTo === before) return;
    }
  }

  private forget(flow: BookedFlow): void {
    this.flows.delete(flow);
    this.cellOf(flow).dequeue(flow);
    this.valuer.waiting.delist(flow);
    for (const booking of giveUp(flow, () => true, this.context.air.now))
      this.booker.cancel(booking);
  }
}
