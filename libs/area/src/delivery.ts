import { invariant } from '@cellcast/kit';
import { carrierOf, type Plan } from '@cellcast/planner';
import type { Carrier } from '@cellcast/radio';
import {
  bookingLimitsOf,
  Cells,
  ChannelPool,
  type Flow,
  type Layout,
  type LayoutScheme,
  PLAIN_SCHEDULER,
  plainLayout,
  type PlainScheduler,
  type Scheduler,
  type SchedulerContext,
  SCHEDULERS,
  slotSeconds,
  Transmitter,
} from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';
import type { RateLearner } from './rate-learner';
import type { AreaSetup } from './setup';
import type { Sources } from './sources';
import type { Viewer } from './viewer';

/** The schedulers, on the channels and the cells that they share. */
export class Delivery {
  readonly air: Transmitter;
  readonly cells: Cells;
  /** In the order of `SCHEDULERS.names`. */
  readonly schedulers: readonly Scheduler[];
  /** For viewers who get no multicast. */
  readonly plain: PlainScheduler;
  /** The one that the plan in force names. */
  inForce: Scheduler;
  private readonly schemes: LayoutScheme[] = [];

  constructor({ settings, cells, siteMap }: AreaSetup, sources: Sources, learner: RateLearner) {
    const { delivery, terminal, radio } = settings;
    const carrier = carrierOf({ settings, linkShares: siteMap?.linkShares });
    const air = (this.air = new Transmitter(new ChannelPool(carrier), sources));
    const shared = {
      air,
      slotSeconds: slotSeconds(delivery.segment, radio),
      limits: bookingLimitsOf(terminal, delivery.ahead),
    };
    this.cells = new Cells(cells.length, shared);
    const context: SchedulerContext = {
      ...shared,
      cells: this.cells,
      prices: sources,
      terminal,
      schedulingPeriod: radio?.schedulingPeriod ?? shared.slotSeconds,
      memorySeconds: delivery.memory,
      schemeOf: (stream) => this.schemeOf(stream),
      rateOf: ({ index }) => learner.cautiousRate(index, air.now),
    };
    this.schedulers = SCHEDULERS.names.map((name) => SCHEDULERS.get(name)(context));
    this.inForce = this.plain = this.named(PLAIN_SCHEDULER) as PlainScheduler;
    if (carrier) this.tune(carrier, carrier);
  }

  get carrier(): Carrier | undefined {
    return this.air.channels.carrier;
  }

  /** When a scheduler or a cell next acts by itself. */
  get nextWakeAt(): number {
    let next = this.cells.nextWakeAt;
    for (const scheduler of this.schedulers) next = Math.min(next, scheduler.nextWakeAt);
    return next;
  }

  /** Answers with the viewers who have run out of video. */
  wake(now: number): Viewer[] {
    const due = this.schedulers.find(({ nextWakeAt }) => nextWakeAt === now);
    due?.wake?.();
    return due ? [] : (this.cells.endRound() as Viewer[]);
  }

  /** Throws an InputError for that of a plugin which is not loaded. */
  named(name: string): Scheduler {
    SCHEDULERS.get(name);
    return this.schedulers[SCHEDULERS.names.indexOf(name)];
  }

  /** Puts a carrier in force. `next` is the one that is coming, or else the same. */
  tune(carrier: Carrier, next: Carrier): void {
    this.cells.tune(carrier, next);
    this.air.channels.tune(carrier, next);
  }

  follow({ scheduler, watching, settings, isOfFormat3 = false }: Plan): void {
    this.inForce = this.named(scheduler);
    const { without = [] } = settings.delivery;
    for (const one of this.schedulers) one.follow?.({ watching, without, isOfFormat3 });
  }

  /** New viewers follow this layout from now on; the others keep the one that they came under. */
  assign(stream: Stream, planned: Layout | null | undefined): void {
    const layout = planned ?? plainLayout('UNI', stream.lengthSeconds);
    this.schemes[stream.index] = layout.scheme;
    for (const scheduler of this.schedulers) scheduler.assign?.(stream, layout);
  }

  /** Answers with the viewer's top flow, unless its cell cannot promise what it needs. */
  admit(viewer: Viewer, streams: readonly Stream[]): Flow | undefined {
    const isShared = streams.some((stream) => this.schemeOf(stream) !== 'UNI');
    const scheduler = isShared && this.inForce.suits(viewer) ? this.inForce : this.plain;
    return scheduler.admit(viewer, streams);
  }

  /** Takes multicasts off the air until the cap holds, and answers with the flows that lose by it. */
  setCap(cap: number): Flow[] {
    const { channels, owners } = this.air;
    channels.cap = cap;
    for (const scheduler of this.schedulers) scheduler.keepCap?.();
    const affected = this.air.multicasts
      .sort((a, b) => b.serial - a.serial)
      .slice(0, Math.max(0, channels.inUse - channels.cap))
      .flatMap((one) => owners[one.channel].preempt(one));
    invariant(channels.inUse <= channels.cap, 'a lower cap holds at once');
    return affected;
  }

  private schemeOf({ index }: Stream): LayoutScheme {
    return this.schemes[index] ?? 'UNI';
  }
}
