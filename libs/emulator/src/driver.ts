import { type DemandRequest, playbackEventsOf, scheduleEvents } from '@cellcast/demand';
import { VirtualClock } from '@cellcast/kit';
import type { Video } from '@cellcast/video';
import { AuditedArea } from './audited-area';

/** Plays requests, and what their viewers then do, into the areas in time order. */
export class Driver {
  private readonly clock = new VirtualClock();
  private requests = 0;

  constructor(private readonly videos: readonly Video[]) {}

  request(run: AuditedArea, request: DemandRequest): void {
    const { at, video, cell, quality, from } = request;
    this.advance(at);
    const id = `r${++this.requests}`;
    const { id: videoId, lengthSeconds } = this.videos[video];
    const { area } = run;
    const refusal = area.request({ id, video: videoId, cell, quality, from }, at);
    if (refusal && !refusal.blocked)
      throw new Error(`A checked request was refused: ${refusal.message}`);
    run.auditIfDue();
    if (refusal) return;
    scheduleEvents(
      this.clock,
      playbackEventsOf(request, lengthSeconds),
      (after) => at + after,
      ({ kind, position }, now, goOn) => {
        const refused =
          kind === 'leave' || kind === 'pause'
            ? area[kind](id, now)
            : area.resume(id, now, position);
        if (!refused) goOn();
        run.auditIfDue();
      },
    );
  }

  advance(time: number): void {
    this.clock.advance(time);
  }
}
