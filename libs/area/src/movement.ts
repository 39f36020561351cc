import type { Track } from '@cellcast/radio';
import { slotOf } from '@cellcast/scheduler';
import type { Delivery } from './delivery';
import type { RadioLink } from './locator';
import type { AreaObserver, Refusal, ViewRequest, Whereabouts } from './messages';
import { linkReportOf } from './reception';
import type { AreaSetup } from './setup';
import type { Sources } from './sources';
import type { Viewer, ViewerLink } from './viewer';
import type { Viewers } from './viewers';

/** In a town, shadowing changes within some tens of metres, so each step has new shadows. */
const STEP_METRES = 100;

/** Moves viewers: where they say that they are, or along tracks of their own. */
export class Movement {
  /** Of the viewers who move by themselves, in order of admission. They all step at once. */
  readonly tracks = new Map<Viewer, Track>();
  /** The last step taken. */
  step = 0;
  private readonly stepSeconds: number;

  constructor(
    private readonly setup: AreaSetup,
    private readonly viewers: Viewers,
    private readonly delivery: Delivery,
    private readonly sources: Sources,
    private readonly observer: AreaObserver,
  ) {
    this.stepSeconds = STEP_METRES / (setup.moving?.metresPerSecond ?? 0);
    if (setup.moving) viewers.follower = this;
  }

  get nextWakeAt(): number {
    return this.tracks.size > 0 ? (this.step + 1) * this.stepSeconds : Infinity;
  }

  /** One who says where it is will say so again when it moves. */
  admitted(viewer: Viewer, { place, sinrDb }: ViewRequest, { signal }: RadioLink): void {
    const { random } = this.viewers;
    if (place || sinrDb !== undefined || random.next() >= (this.setup.moving?.share ?? 0)) return;
    if (this.tracks.size === 0) this.step = slotOf(this.delivery.air.now, this.stepSeconds);
    const { x = 0, y = 0, cell = 0 } = signal ?? {};
    this.tracks.set(viewer, { x, y, cell, heading: 2 * Math.PI * random.next() });
  }

  gone(viewer: Viewer): void {
    this.tracks.delete(viewer);
  }

  wake(): void {
    this.step++;
    for (const [viewer, track] of this.tracks)
      this.relink(viewer, this.viewers.locator.walk(track, viewer.cell, STEP_METRES));
  }

  /** A refusal that is `blocked` means that the viewer was dropped. */
  move(viewer: Viewer, to: Whereabouts): Refusal | undefined {
    const unsound = this.viewers.checkWhereabouts(to);
    if (unsound) return unsound;
    this.tracks.delete(viewer);
    return this.relink(viewer, this.viewers.locator.locate(to, viewer.cell));
  }

  private relink(viewer: Viewer, link: ViewerLink): Refusal | undefined {
    const { viewers, delivery } = this;
    this.sources.meters.moves++;
    const scheduler = viewer.flow?.scheduler;
    if (scheduler?.mustRestart(viewer, link)) {
      viewers.pause(viewer);
      this.assign(viewer, link);
      return viewers.resume(viewer, undefined);
    }
    const { cell, bitsPerAirtime, multicastMcs } = viewer;
    let isKept = true;
    if (scheduler) {
      if (!viewers.firstLinks.has(viewer))
        viewers.firstLinks.set(viewer, { cell, bitsPerAirtime, multicastMcs });
      viewers.countPlainUnicast(viewer, -1);
      isKept = scheduler.relink(viewer, () => this.assign(viewer, link));
      viewers.countPlainUnicast(viewer, 1);
      this.observer.move?.({
        id: viewer.viewingId,
        at: delivery.air.now,
        ...linkReportOf(viewer, this.setup),
      });
    } else {
      this.assign(viewer, link);
    }
    // One who is paused, or whom its scheduler keeps, may outlast a place with no signal.
    const unreachable = viewers.unreachable(viewer);
    if (isKept && unreachable?.reason !== 'cell-down') return undefined;
    viewers.drop(viewer);
    return unreachable ?? viewers.cellFull(viewer);
  }

  private assign(viewer: Viewer, { cell, bitsPerAirtime, multicastMcs }: ViewerLink): void {
    const { meters } = this.sources;
    if (cell !== viewer.cell) meters.handovers++;
    meters.cells[viewer.cell].viewers--;
    meters.cells[cell].viewers++;
    viewer.cell = cell;
    viewer.bitsPerAirtime = bitsPerAirtime;
    viewer.multicastMcs = multicastMcs;
  }
}
