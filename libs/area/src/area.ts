import type {
  CacheSettings,
  DeliverySettings,
  Plan,
  PlanRequest,
  PlanSettings,
} from '@cellcast/planner';
import { InputError, requirePlugins } from '@cellcast/kit';
import type { RadioSettings } from '@cellcast/radio';
import type { Stream, Video } from '@cellcast/video';
import type {
  ActiveFault,
  AreaObserver,
  Burst,
  CacheContent,
  ChannelOnAir,
  Fault,
  Reception,
  Refusal,
  ViewRequest,
  Whereabouts,
} from './messages';
import { migratePlan, migrateSnapshot, type StoredSnapshot } from './migrate';
import { type AreaParts, assemble } from './parts';
import { burstsOnAir, cacheContents, channelsOnAir, statusOf } from './readings';
import { receptionOf } from './reception';
import { restoreParts } from './restore';
import type { AreaSetup } from './setup';
import type { StreamedSnapshot } from './snapshot';
import type { AreaStatus } from './status';
import { snapshotOf } from './take-snapshot';
import type { Viewer } from './viewer';

export interface PlanChanges {
  delivery?: Partial<Omit<DeliverySettings, 'segment' | 'memory' | 'ahead'>>;
  cache?: Partial<CacheSettings>;
  radio?: Partial<Pick<RadioSettings, 'subframes' | 'mcs'>>;
}

export interface CatalogueEntry {
  video: Video;
  requestsPerSecond: number;
}

/**
 * One MBSFN area, as a pure state machine: the same commands at the same times give the same
 * transmissions, whoever drives it and however often it is advanced or read in between.
 * Its clock starts at 0 and never goes back. All is unicast until it adopts a plan.
 */
export class Area {
  private readonly parts: AreaParts;

  constructor(setup: AreaSetup, observer: AreaObserver = {}) {
    this.parts = assemble(setup, observer);
  }

  /** Uses the snapshot up. Throws an InputError if it needs a plugin that is not loaded. */
  static restore(stored: StoredSnapshot, observer?: AreaObserver): Area {
    const snapshot = migrateSnapshot(stored);
    requirePlugins(snapshot.plan?.plugins);
    const area = new Area({ ...snapshot.setup, videos: [], rates: [], faults: [] }, observer);
    restoreParts(area.parts, snapshot);
    return area;
  }

  get id(): string {
    return this.parts.setup.id;
  }

  get now(): number {
    return this.parts.delivery.air.now;
  }

  get viewerCount(): number {
    return this.parts.viewers.byId.size;
  }

  get plan(): Plan | undefined {
    return this.parts.plan;
  }

  get settings(): PlanSettings {
    return { ...this.parts.setup.settings, ...this.parts.plan?.settings };
  }

  /** By index, as bursts and viewings name them. */
  get streams(): readonly Stream[] {
    return this.parts.catalogue.streams;
  }

  /** When something next happens by itself. */
  get nextWakeAt(): number {
    return Math.min(this.parts.delivery.air.nextWakeAt, this.nextDecisionAt());
  }

  advance(now: number): void {
    const { air } = this.parts.delivery;
    for (let next = this.nextDecisionAt(); next <= now; next = this.nextDecisionAt()) {
      air.advance(next);
      this.decide(next);
    }
    air.advance(now);
  }

  request(request: ViewRequest, now: number): Refusal | undefined {
    const { viewers, learner, catalogue, plan, setup, delivery } = this.parts;
    const refusal = this.command(now, () => viewers.admit(request));
    const { replan } = (plan?.settings ?? setup.settings).delivery;
    const learns = replan !== undefined || delivery.inForce.readsRates;
    // Blocked requests are demand too, and a better plan may make room for them.
    if (learns && (!refusal || refusal.blocked)) {
      for (const { index } of catalogue.streamsFor(catalogue.topStream(request) as Stream))
        learner.record(index, this.now);
    }
    return refusal;
  }

  leave(id: string, now: number): Refusal | undefined {
    return this.act(id, now, (viewer) => this.parts.viewers.remove(viewer));
  }

  pause(id: string, now: number): Refusal | undefined {
    return this.act(id, now, (viewer) => this.parts.viewers.pause(viewer));
  }

  /** With a position, this is a seek. */
  resume(id: string, now: number, position?: number): Refusal | undefined {
    return this.act(id, now, (viewer) => this.parts.viewers.resume(viewer, position));
  }

  /** A refusal that is `blocked` means that the viewer could not be kept, and was dropped. */
  move(id: string, now: number, to: Whereabouts): Refusal | undefined {
    const { viewers, movement } = this.parts;
    return this.act(id, now, (viewer) => {
      const refusal = movement.move(viewer, to);
      // A viewer with nothing in hand runs out at this very instant.
      this.advance(now);
      if (refusal || viewers.byId.has(id)) return refusal;
      return viewers.unreachable(viewer) ?? viewers.cellFull(viewer);
    });
  }

  /** A new or changed video goes by unicast until the next plan. Those watching the old one finish it. */
  putVideo(video: Video, requestsPerSecond: number, now: number): void {
    this.advance(now);
    for (const stream of this.parts.catalogue.put(video, requestsPerSecond))
      this.parts.delivery.assign(stream, null);
  }

  removeVideo(id: string, now: number): boolean {
    this.advance(now);
    const streams = this.parts.catalogue.remove(id);
    for (const stream of streams) this.parts.delivery.assign(stream, null);
    return streams.length > 0;
  }

  /** What to make the next plan from. With `changes`, the plan is one to preview or to apply outright. */
  planRequest(changes?: PlanChanges): PlanRequest {
    const { setup, plan, catalogue, faults, learner } = this.parts;
    const { segment, memory, ahead } = setup.settings.delivery;
    const { radio } = this.settings;
    if (!radio && Object.keys(changes?.radio ?? {}).length > 0)
      throw new InputError('radio: this area has none, so there are no subframes or MCS to change');
    const settings = {
      ...this.settings,
      delivery: { ...this.settings.delivery, ...changes?.delivery, segment, memory, ahead },
      cache: { ...this.settings.cache, ...changes?.cache },
      radio: radio && { ...radio, ...changes?.radio },
    };
    const learns =
      this.settings.delivery.replan !== undefined && settings.delivery.replan !== undefined;
    const streams = [...catalogue.streams];
    return {
      seed: setup.seed,
      settings,
      tiers: setup.tiers,
      cells: setup.cells.length,
      linkShares: setup.siteMap?.linkShares,
      // Only a plan that will be made again can afford to follow a fault.
      channelCap: learns ? faults.capUnder(settings.delivery.channels) : settings.delivery.channels,
      streams,
      rates: learns
        ? streams.map((stream) =>
            catalogue.isRetired(stream) ? 0 : learner.rate(stream.index, this.now),
          )
        : catalogue.declaredRates(setup.qualities),
      watching: learns ? this.parts.viewers.learntWatching() : setup.watching,
      retired: streams.filter((stream) => catalogue.isRetired(stream)).map(({ index }) => index),
      current:
        learns && plan && !changes
          ? { layouts: plan.layouts, contents: plan.contents, mbsfn: plan.mbsfn }
          : undefined,
    };
  }

  /** Viewers keep the channels they have; new layouts get channels as those come free. */
  adopt(given: Plan, now: number): void {
    const plan = migratePlan(given);
    requirePlugins(plan.plugins);
    this.advance(now);
    const { catalogue, delivery, sources, retuning } = this.parts;
    const isFirst = this.parts.plan === undefined;
    this.parts.plan = plan;
    if (!isFirst) sources.meters.replans++;
    delivery.air.reroute(() => sources.install(plan.contents, !isFirst));
    delivery.follow(plan);
    if (plan.mbsfn) retuning.aim(plan.mbsfn, this.now);
    for (const stream of catalogue.streams) {
      delivery.assign(stream, catalogue.isRetired(stream) ? null : plan.layouts[stream.index]);
    }
    delivery.air.channels.provide(plan.summary.channelsUsed, this.now);
    this.applyCap();
    this.advance(now);
  }

  /** Throws an InputError if the fault names no part of this area. */
  fault(fault: Fault, now: number): ActiveFault {
    return this.command(now, () => {
      const active = this.parts.faults.inject(fault, this.now);
      this.applyFaults();
      return active;
    });
  }

  clearFault(faultId: number, now: number): boolean {
    return this.command(now, () => {
      const cleared = this.parts.faults.clear(faultId);
      if (cleared) this.applyFaults();
      return cleared;
    });
  }

  /** Runs until the last viewer is served, and ends the channels that are always on. */
  finish(): void {
    const { viewers, catalogue, delivery } = this.parts;
    while (viewers.byId.size > 0) this.advance(viewers.nextWakeAt);
    for (const stream of catalogue.streams) delivery.assign(stream, null);
  }

  viewer(id: string): Reception | undefined {
    const viewer = this.parts.viewers.byId.get(id);
    return viewer && receptionOf(viewer, this.parts.setup, false);
  }

  /** As `viewer`. Where multicasts are announced slot by slot, it also lists those of this slot. */
  listener(id: string): Reception | undefined {
    const viewer = this.parts.viewers.byId.get(id);
    return viewer && receptionOf(viewer, this.parts.setup, true);
  }

  /** In the order in which they last began to play. */
  viewerIds(): string[] {
    return this.parts.viewers.inOrder().map(({ id }) => id);
  }

  video(id: string): CatalogueEntry | undefined {
    const title = this.parts.catalogue.titles.get(id);
    return title && { video: title.video, requestsPerSecond: title.requestsPerSecond };
  }

  videos(): CatalogueEntry[] {
    return [...this.parts.catalogue.titles.keys()].map((id) => this.video(id) as CatalogueEntry);
  }

  faults(): ActiveFault[] {
    return this.parts.faults.active;
  }

  status(): AreaStatus {
    return statusOf(this.parts);
  }

  channels(): ChannelOnAir[] {
    return channelsOnAir(this.parts);
  }

  cached(): CacheContent[] {
    return cacheContents(this.parts);
  }

  /** The passes under way, of one video or all, with the ends now planned. */
  onAir(video?: string): Burst[] {
    const { live } = this.parts.delivery.air;
    return burstsOnAir(
      this.parts,
      video === undefined ? live : live.filter(({ stream }) => stream.video === video),
    );
  }

  multicastOnAir(): Burst[] {
    return burstsOnAir(this.parts, this.parts.delivery.air.multicasts);
  }

  /** JSON data, once its tables are written out as arrays. */
  snapshot(): StreamedSnapshot {
    return snapshotOf(this.parts);
  }

  private act(
    id: string,
    now: number,
    action: (viewer: Viewer) => Refusal | undefined,
  ): Refusal | undefined {
    return this.command(now, () => this.parts.viewers.withViewer(id, action));
  }

  /** A changed cell is due at once. It is woken here, so that whoever reads next finds its unicast. */
  private command<Result>(now: number, action: () => Result): Result {
    this.advance(now);
    const result = action();
    this.parts.delivery.cells.beginRounds();
    return result;
  }

  private nextDecisionAt(): number {
    const { delivery, viewers, faults, movement, retuning } = this.parts;
    return Math.min(
      viewers.nextWakeAt,
      faults.nextWakeAt,
      retuning.nextWakeAt,
      movement.nextWakeAt,
      delivery.nextWakeAt,
    );
  }

  private decide(now: number): void {
    const { delivery, viewers, faults, movement, retuning } = this.parts;
    if (delivery.cells.haveChanged) {
      delivery.cells.beginRounds();
    } else if (viewers.nextWakeAt === now) {
      viewers.wake();
    } else if (faults.nextWakeAt === now) {
      faults.wake(now);
      this.applyFaults();
    } else if (retuning.nextWakeAt === now) {
      if (retuning.wake(now)) this.applyCap();
    } else if (movement.nextWakeAt === now) {
      movement.wake();
    } else {
      for (const viewer of delivery.wake(now)) if (viewer.flow) viewers.drop(viewer);
    }
  }

  private applyFaults(): void {
    const { faults, viewers, delivery, sources } = this.parts;
    viewers.setDownCells(faults.broken('cell'));
    const lost = faults.broken('cache');
    if (lost.size !== sources.lost.size || [...lost].some((name) => !sources.lost.has(name)))
      delivery.air.reroute(() => sources.setLost(lost));
    this.applyCap();
  }

  private applyCap(): void {
    const { faults, viewers, delivery } = this.parts;
    viewers.shed(delivery.setCap(faults.capUnder(this.settings.delivery.channels)));
    for (const scheduler of delivery.schedulers) scheduler.fillCap?.();
  }
}
