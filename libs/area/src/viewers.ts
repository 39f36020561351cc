import { BITS_PER_MEGABIT, quoted, Random, TimerHeap } from '@cellcast/kit';
import { type Flow, unitsFor, unitsOf, WHOLE_CARRIER } from '@cellcast/scheduler';
import { bytesOf, type Stream, type Unfinished, type Watching, WatchTally } from '@cellcast/video';
import type { Catalogue } from './catalogue';
import type { Delivery } from './delivery';
import { Locator, type RadioLink } from './locator';
import type { AreaObserver, Refusal, RefusalReason, ViewRequest, Whereabouts } from './messages';
import { setRate } from './meters';
import { viewingOf } from './reception';
import type { AreaSetup } from './setup';
import type { Sources } from './sources';
import { Viewer, type ViewerLink } from './viewer';

const LONGEST_PAUSE_SECONDS = 86_400;
const BLOCKING: readonly RefusalReason[] = ['cell-down', 'no-coverage', 'cell-full'];

function refusal(reason: RefusalReason, message: string): Refusal {
  return { reason, blocked: BLOCKING.includes(reason), message };
}

function checkPosition({ video, lengthSeconds }: Stream, position: number): Refusal | undefined {
  if (position >= 0 && position <= lengthSeconds) return undefined;
  return refusal(
    'bad-position',
    `${quoted(video)} has no position ${position}; give one from 0 to ${lengthSeconds} seconds`,
  );
}

/** Admits viewers, and follows each through pauses and seeks to its end. */
export class Viewers {
  readonly byId = new Map<string, Viewer>();
  readonly random: Random;
  /** Of the viewers who have gone. */
  watched = new WatchTally();
  serials = 0;
  downCells: ReadonlySet<string> = new Set();
  private readonly endings = new TimerHeap<Viewer>();
  readonly locator: Locator;
  /** For those who have moved since they last began to play: the link that they began on. */
  readonly firstLinks = new Map<Viewer, ViewerLink>();
  /** Hears of each viewer who is admitted, and of each who is gone. */
  follower?: {
    admitted(viewer: Viewer, request: ViewRequest, link: RadioLink): void;
    gone(viewer: Viewer): void;
  };

  constructor(
    private readonly setup: AreaSetup,
    private readonly catalogue: Catalogue,
    private readonly delivery: Delivery,
    private readonly sources: Sources,
    private readonly observer: AreaObserver,
  ) {
    this.random = new Random(setup.seed, `viewers of ${setup.id}`);
    this.locator = new Locator(setup, delivery.carrier, this.random);
  }

  get nextWakeAt(): number {
    return this.endings.nextAt;
  }

  /** In no particular order. */
  get all(): readonly Viewer[] {
    return this.endings.items;
  }

  /** In the order in which they last began to play. */
  inOrder(): Viewer[] {
    return this.all.toSorted((a, b) => a.serial - b.serial);
  }

  /** The watch curve of all viewers so far. */
  learntWatching(): Watching | undefined {
    const all = this.watched.bandsWith(this.unfinished());
    return all && { all };
  }

  wake(): void {
    this.remove(this.endings.first);
  }

  admit(request: ViewRequest): Refusal | undefined {
    const { id, video, from = 0 } = request;
    const stream = this.catalogue.topStream(request);
    if (!stream)
      return refusal(
        'unknown-video',
        `the catalogue has no video ${quoted(video)}; add it, or ask for one that it has`,
      );
    if (this.byId.has(id))
      return refusal('duplicate-id', `viewer ${quoted(id)} is here already; use another id`);
    const unsound = this.checkWhereabouts(request) ?? checkPosition(stream, from);
    if (unsound) return unsound;

    const link = this.locator.locate(request);
    const viewer = new Viewer(id, 0, stream, link.cell, link.bitsPerAirtime, link.multicastMcs);
    const meter = this.sources.meters.cells[viewer.cell];
    const refused = link.isElsewhere
      ? refusal(
          'no-coverage',
          `that position is outside area ${quoted(this.setup.id)}; check it, or name another area`,
        )
      : this.play(viewer, from);
    if (refused) {
      meter.blocked++;
      if (refused.reason === 'no-coverage') meter.outOfCoverage++;
      else if (refused.reason === 'cell-full' && this.plainUnicastHasRoom(viewer))
        meter.blockedByMulticast++;
      return refused;
    }
    meter.requests++;
    meter.viewers++;
    this.byId.set(viewer.id, viewer);
    this.follower?.admitted(viewer, request, link);
    return undefined;
  }

  checkWhereabouts({ cell, place }: Whereabouts): Refusal | undefined {
    if (cell !== undefined && !this.locator.hasCell(cell)) {
      return refusal(
        'unknown-cell',
        `area ${quoted(this.setup.id)} has no cell ${quoted(cell)}; name one such as ${quoted(this.setup.cells[0].id)}, or none`,
      );
    }
    const objection = this.locator.objectionTo(place);
    return objection === undefined ? undefined : refusal('invalid-input', objection);
  }

  /** Applies a playback event to a viewer, or refuses if there is no such viewer. */
  withViewer(id: string, action: (viewer: Viewer) => Refusal | undefined): Refusal | undefined {
    const viewer = this.byId.get(id);
    return viewer
      ? action(viewer)
      : refusal(
          'unknown-viewer',
          `there is no viewer ${quoted(id)}; it may have ended, left or been dropped`,
        );
  }

  pause(viewer: Viewer): undefined {
    if (!viewer.flow) return;
    const { now } = this.delivery.air;
    const position = viewer.positionAt(now);
    this.stop(viewer);
    viewer.at = now;
    viewer.from = position;
    viewer.resumptions++;
    this.endings.schedule(viewer, now + LONGEST_PAUSE_SECONDS);
  }

  /** A viewer whom its cell cannot take back is dropped. */
  resume(viewer: Viewer, position: number | undefined): Refusal | undefined {
    if (viewer.flow && position === undefined) return undefined;
    const outside = checkPosition(viewer.stream, position ?? 0);
    if (outside) return outside;
    this.pause(viewer);
    const refused = this.play(viewer, position ?? viewer.from);
    if (refused) this.drop(viewer);
    return refused;
  }

  /** For one who no longer decodes the multicast. The caller has found room for it. */
  restartByUnicast(viewer: Viewer): void {
    this.pause(viewer);
    this.begin(viewer, viewer.from);
    viewer.flow = this.delivery.plain.open(viewer, this.catalogue.streamsFor(viewer.stream));
    this.started(viewer);
  }

  remove(viewer: Viewer): undefined {
    this.stop(viewer);
    this.watched.requested(viewer.stream.lengthSeconds);
    this.endings.remove(viewer);
    this.byId.delete(viewer.id);
    this.follower?.gone(viewer);
    this.sources.meters.cells[viewer.cell].viewers--;
  }

  setDownCells(cells: ReadonlySet<string>): void {
    const newlyDown = [...cells].some((id) => !this.downCells.has(id));
    this.downCells = cells;
    if (!newlyDown) return;
    for (const viewer of this.inOrder())
      if (cells.has(this.setup.cells[viewer.cell].id)) this.drop(viewer);
  }

  /** Drops, the newest first, as many of these flows' viewers as their cells cannot now carry by unicast. */
  shed(flows: Iterable<Flow>): void {
    const viewers = new Set([...flows].map((flow) => flow.viewer as Viewer));
    for (const viewer of [...viewers].sort((a, b) => b.serial - a.serial)) {
      if (!this.delivery.cells.of(viewer).holds()) this.drop(viewer);
    }
  }

  drop(viewer: Viewer): void {
    const { meters } = this.sources;
    this.remove(viewer);
    this.observer.drop?.({
      id: viewer.id,
      at: this.delivery.air.now,
      cell: this.setup.cells[viewer.cell].id,
    });
    meters.dropped++;
    if (!this.delivery.cells.of(viewer).reaches(viewer)) meters.droppedOutOfCoverage++;
  }

  /** Why the viewer's cell cannot serve it, where that is not for want of room. */
  unreachable(viewer: Viewer): Refusal | undefined {
    const cell = this.setup.cells[viewer.cell].id;
    if (this.downCells.has(cell))
      return refusal('cell-down', `cell ${quoted(cell)} is down; try another cell, or later`);
    if (this.delivery.cells.of(viewer).reaches(viewer)) return undefined;
    return refusal(
      'no-coverage',
      `the viewer's signal from cell ${quoted(cell)} is too weak for any MCS, so nothing can reach it`,
    );
  }

  cellFull({ cell }: Viewer): Refusal {
    return refusal(
      'cell-full',
      `cell ${quoted(this.setup.cells[cell].id)} has too little unicast airtime left; try a lower quality, or later`,
    );
  }

  /** Adds a viewer's flows to the cost and the airtime of plain unicast, or takes them out. */
  countPlainUnicast(viewer: Viewer, sign: 1 | -1): void {
    const { origin, airtime } = this.setup.settings.cost;
    const { plainUnicastCost } = this.sources.meters;
    const onAir = viewer.bitsPerAirtime > 0 ? airtime / viewer.bitsPerAirtime : 0;
    for (let flow = viewer.flow; flow; flow = flow.below) {
      this.delivery.cells.of(viewer).plainUnits += sign * unitsOf(flow);
      const rate =
        plainUnicastCost.rate +
        sign * flow.stream.bitsPerSecond * (origin / BITS_PER_MEGABIT + onAir);
      setRate(plainUnicastCost, rate < 1e-9 ? 0 : rate, this.delivery.air.now);
    }
  }

  /** Takes back a viewer from a snapshot, with its flows. */
  restore(viewer: Viewer): void {
    for (const flow of viewer.flows()) this.delivery.cells.of(viewer).plainUnits += unitsOf(flow);
    this.byId.set(viewer.id, viewer);
    this.endings.schedule(viewer, viewer.wakeAt);
  }

  private *unfinished(): Generator<Unfinished> {
    const { now } = this.delivery.air;
    // The order is fixed, so that the sums are the same after a restore.
    for (const viewer of this.inOrder()) {
      const {
        from,
        stream: { lengthSeconds },
      } = viewer;
      yield { from, position: viewer.positionAt(now), lengthSeconds };
    }
  }

  /** Whether the cell's whole carrier would hold this viewer and all its others as plain unicast. */
  private plainUnicastHasRoom(viewer: Viewer): boolean {
    const units = unitsFor(this.catalogue.streamsFor(viewer.stream), viewer);
    return this.delivery.cells.of(viewer).plainUnits + units <= WHOLE_CARRIER;
  }

  private play(viewer: Viewer, from: number): Refusal | undefined {
    const refused = this.unreachable(viewer);
    if (refused) return refused;
    this.begin(viewer, from);
    viewer.flow = this.delivery.admit(viewer, this.catalogue.streamsFor(viewer.stream));
    if (!viewer.flow) return this.cellFull(viewer);
    this.started(viewer);
    return undefined;
  }

  private begin(viewer: Viewer, from: number): void {
    viewer.serial = this.serials++;
    viewer.at = this.delivery.air.now;
    viewer.from = from;
  }

  private started(viewer: Viewer): void {
    this.countPlainUnicast(viewer, 1);
    this.endings.schedule(viewer, viewer.at + (viewer.stream.lengthSeconds - viewer.from));
  }

  private stop(viewer: Viewer): void {
    if (!viewer.flow) return;
    const position = viewer.positionAt(this.delivery.air.now);
    const first = this.firstLinks.size > 0 ? this.firstLinks.get(viewer) : undefined;
    if (first) this.firstLinks.delete(viewer);
    this.watched.played(viewer.from, position, viewer.stream.lengthSeconds);
    this.countPlainUnicast(viewer, -1);
    for (let flow: Flow | undefined = viewer.flow; flow; flow = flow.below) {
      this.sources.meters.unwatchedBytes += bytesOf(
        flow.stream,
        flow.scheduler.close(flow, position),
      );
      this.observer.viewing?.(viewingOf(flow, position, first ?? viewer, this.setup));
    }
    viewer.flow = undefined;
  }
}
