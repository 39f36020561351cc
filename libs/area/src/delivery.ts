import { invariant, sumOf } from '@cellcast/kit';
import { carrierOf, type Plan } from '@cellcast/planner';
import type { Carrier } from '@cellcast/radio';
import {
  airtimeUnits,
  BookedFlow,
  BookedScheduler,
  bookingLimitsOf,
  ChannelPool,
  Flow,
  HybridScheduler,
  type Layout,
  listensUntil,
  plainLayout,
  PooledScheduler,
  type Range,
  slotSeconds,
  type Transmission,
  Transmitter,
  WHOLE_CARRIER,
} from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';
import type { RateLearner } from './rate-learner';
import type { AreaSetup } from './setup';
import type { Sources } from './sources';
import { UnicastBudget, type UnicastOutlook } from './unicast-budget';
import type { Viewer, ViewerLink } from './viewer';

export function unitsFor(streams: readonly Stream[], { bitsPerAirtime }: Viewer): number {
  return sumOf(streams, ({ bitsPerSecond }) => airtimeUnits(bitsPerSecond, bitsPerAirtime));
}

export function unicastUnitsOf(carrier: Carrier | undefined): number {
  return carrier ? Math.round(WHOLE_CARRIER * carrier.unicastAirtimeLimit) : Infinity;
}

/** The schedulers on their shared channels, and the cells' unicast budgets. */
export class Delivery implements UnicastOutlook {
  carrier: Carrier | undefined;
  readonly air: Transmitter;
  readonly hybrid: HybridScheduler;
  readonly pooled: PooledScheduler;
  readonly booked: BookedScheduler;
  readonly slotSeconds: number;
  /** None without a radio. */
  readonly budgets: readonly UnicastBudget[];
  /** A cell's airtime for unicast. New viewers must also fit the carrier that is coming. */
  private units = { now: Infinity, forNew: Infinity };
  private mcsForNew = 0;
  private books = false;
  private readonly layouts: (Layout | null | undefined)[] = [];

  constructor({ settings, cells, siteMap }: AreaSetup, sources: Sources, learner: RateLearner) {
    const { delivery, terminal, radio } = settings;
    const carrier = carrierOf({ settings, linkShares: siteMap?.linkShares });
    this.slotSeconds = slotSeconds(delivery.segment, radio);
    this.air = new Transmitter(new ChannelPool(carrier), sources);
    this.hybrid = new HybridScheduler(this.air);
    this.pooled = new PooledScheduler(this.air, this.slotSeconds, terminal, sources);
    this.budgets = carrier ? cells.map(() => new UnicastBudget()) : [];
    this.booked = new BookedScheduler(this.air, {
      cells: this.budgets.length,
      slotSeconds: this.slotSeconds,
      schedulingPeriod: radio?.schedulingPeriod ?? this.slotSeconds,
      memorySeconds: delivery.memory,
      limits: bookingLimitsOf(terminal, delivery.ahead),
      prices: sources,
      rateOf: ({ index }) => learner.cautiousRate(index, this.air.now),
      limitOf: (cell) => this.units.now - this.keptIn(cell),
    });
    if (carrier) this.tune(carrier, carrier);
  }

  /** Puts a carrier in force. `next` is the one that is coming, or else the same. */
  tune(carrier: Carrier, next: Carrier): void {
    const stricter = next.settings.mcs > carrier.settings.mcs ? next : carrier;
    const now = unicastUnitsOf(carrier);
    this.carrier = carrier;
    this.units = { now, forNew: Math.min(now, unicastUnitsOf(next)) };
    this.mcsForNew = stricter.settings.mcs;
    this.air.channels.tune(carrier, next);
    this.booked.valuer.tune(stricter);
  }

  /** Tells the schedulers that decide as they run what a plan expects of them. */
  follow({ watching, settings, books = false }: Plan): void {
    this.books = books;
    this.pooled.expect(watching);
    this.booked.valuer.expect(watching, settings.delivery.without);
  }

  /** New viewers follow this layout from now on; the others keep the one that they came under. */
  assign(stream: Stream, layout: Layout | null | undefined): void {
    this.layouts[stream.index] = layout;
    this.hybrid.assign(stream, layout ?? plainLayout('UNI', stream.lengthSeconds));
  }

  /** Whether it decodes what is on the air now. */
  decodes({ multicastMcs }: ViewerLink): boolean {
    return multicastMcs >= (this.carrier?.settings.mcs ?? 0);
  }

  /** Whether it can be given a multicast, which may go on under the carrier that is coming. */
  mayListen({ multicastMcs }: ViewerLink): boolean {
    return multicastMcs >= this.mcsForNew;
  }

  /** Whether a viewer counts on a multicast that was not booked. */
  listens(viewer: Viewer): boolean {
    return viewer
      .flows()
      .some(
        (flow) =>
          !(flow instanceof BookedFlow) &&
          (flow.scheme === 'POOLED' || flow.tuned.some((channel) => this.takes(flow, channel))),
      );
  }

  /** Whether a flow that is not booked may yet get something from a channel. */
  takes({ scheme, stream, tuned, viewer }: Flow, channel: Transmission): boolean {
    if (channel.kind === 'pooled') return scheme === 'POOLED' && channel.stream === stream;
    return (
      channel.state !== 'done' &&
      tuned.includes(channel) &&
      listensUntil(channel, viewer) > this.air.now
    );
  }

  offersMulticast({ index }: Stream): boolean {
    return (this.layouts[index]?.scheme ?? 'UNI') !== 'UNI';
  }

  /** Gives the viewer a flow of each stream, unless its cell cannot promise what they need. */
  open(viewer: Viewer, streams: readonly Stream[]): boolean {
    if (this.books && this.offersMulticast(viewer.stream)) return this.book(viewer, streams);
    if (!this.holds(viewer.cell, this.units.forNew - unitsFor(streams, viewer))) return false;
    this.openUnchecked(viewer, streams, this.mayListen(viewer));
    return true;
  }

  openUnchecked(viewer: Viewer, streams: readonly Stream[], listens: boolean): void {
    for (const stream of streams) {
      const scheme = (listens && this.layouts[stream.index]?.scheme) || 'UNI';
      const flow = (viewer.flow = new Flow(viewer, stream, scheme, viewer.flow));
      (scheme === 'POOLED' ? this.pooled : this.hybrid).open(flow);
      this.enter(flow);
    }
    this.squeeze(viewer.cell);
  }

  /** Whether the cell can still keep all that it has promised. */
  holds(cell: number, units = this.units.now): boolean {
    if (!this.carrier) return true;
    return (
      this.budgets[cell].staysWithin(units, this.air.now, this) &&
      (!this.hasBooked(cell) ||
        !this.booked.queues.shortfall(cell, { limit: units - this.keptIn(cell) }))
    );
  }

  /** The most airtime that the cell's flows that are not booked may yet need. */
  keptIn(cell: number): number {
    return this.budgets[cell].peak(this.air.now, this);
  }

  /** Whether the cell's whole carrier would hold these streams and all its viewers' as plain unicast. */
  plainUnicastHasRoom(viewer: Viewer, streams: readonly Stream[]): boolean {
    return this.budgets[viewer.cell].plainUnits + unitsFor(streams, viewer) <= WHOLE_CARRIER;
  }

  /** Counts a flow that is opened, or restored, in its cell's budget. */
  enter(flow: Flow): void {
    if (this.carrier) this.budgets[flow.viewer.cell].enter(flow);
  }

  /** Answers with the seconds of it that were sent ahead by unicast, and will never be played. */
  close(flow: Flow, position: number): number {
    flow.closed = true;
    if (this.carrier) this.budgets[flow.viewer.cell].leave(flow);
    if (flow instanceof BookedFlow) return this.booked.close(flow, position);
    this.air.endUnicast(flow);
    (flow.scheme === 'POOLED' ? this.pooled : this.hybrid).close(flow);
    return 0;
  }

  /** Carries a viewer's unicast across a change of its link, which `change` makes. */
  handOver(viewer: Viewer, change: () => void): void {
    const { air, booked } = this;
    const couldListen = this.mayListen(viewer);
    const flows = viewer.flows();
    const unsent = flows.map((flow) => {
      if (this.carrier) this.budgets[viewer.cell].leave(flow);
      if (flow instanceof BookedFlow) return void booked.depart(flow);
      const ranges = flow.pendingUnicast();
      if (flow.unicast?.state === 'sending') ranges[0][0] = flow.unicast.positionAt(air.now);
      air.endUnicast(flow);
      return ranges;
    });
    change();
    flows.forEach((flow, i) => {
      for (const [from, to] of unsent[i] ?? []) air.unicast(flow, from, to);
      this.enter(flow);
      if (flow instanceof BookedFlow) booked.arrive(flow, this.decodes(viewer), couldListen);
      else this.squeeze(viewer.cell);
    });
  }

  mayNeed(flow: Flow): Range[] {
    return [
      ...flow.pendingUnicast(),
      ...(flow.scheme === 'POOLED' ? this.pooled.lacking(flow) : []),
    ];
  }

  /** Takes multicasts off the air until the cap holds, and answers with the flows not booked that lose by it. */
  setCap(channels: number): Set<Flow> {
    const pool = this.air.channels;
    pool.cap = channels;
    this.booked.keepCap();
    const affected = this.preempt(
      pool.inUse > pool.cap ? this.unbooked().slice(0, pool.inUse - pool.cap) : [],
    );
    invariant(pool.inUse <= pool.cap, 'a lower cap holds at once');
    return affected;
  }

  /** The multicasts that were not booked, the newest first. */
  unbooked(): Transmission[] {
    return this.air.multicasts
      .filter((one) => !this.booked.bookings.owns(one))
      .sort((a, b) => b.serial - a.serial);
  }

  /** Answers with the flows that get the rest of these by unicast. */
  preempt(channels: readonly Transmission[]): Set<Flow> {
    const affected = new Set<Flow>();
    for (const channel of channels) {
      for (const flow of (channel.kind === 'pooled' ? this.pooled : this.hybrid).preempt(channel)) {
        affected.add(flow);
        this.budgets[flow.viewer.cell]?.track(flow);
        this.squeeze(flow.viewer.cell);
      }
    }
    return affected;
  }

  private book(viewer: Viewer, streams: readonly Stream[]): boolean {
    const { scheme } = this.layouts[viewer.stream.index] as Layout;
    const name = scheme === 'POOLED' && !this.mayListen(viewer) ? 'UNI' : scheme;
    const flows: BookedFlow[] = [];
    for (const stream of streams) flows.push(new BookedFlow(viewer, stream, name, flows.at(-1)));
    if (!this.booked.admit(flows, this.units.forNew - this.keptIn(viewer.cell))) return false;
    viewer.flow = flows.at(-1);
    for (const flow of flows) this.enter(flow);
    return true;
  }

  private hasBooked(cell: number): boolean {
    return this.carrier !== undefined && this.booked.queues.cells[cell].flows.length > 0;
  }

  /** The booked flows of a cell must make room for more of the others. */
  private squeeze(cell: number): void {
    if (this.hasBooked(cell)) this.booked.queues.touchCell(cell);
  }
}
