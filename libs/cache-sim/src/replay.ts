import type { DemandRequest, RequestBatches } from '@cellcast/demand';
import type { StudyViewers } from './model/viewers';
import { Meter } from './model/meter';
import { NOWHERE, type StudyNetwork } from './network';
import type { MeasuredSpan } from './requests';

/** Something to do before the first request that is past both of these. */
export interface Interruption {
  afterRequests: number;
  atSeconds: number;
  act(): unknown;
}

/** Feeds requests to an audience, counting warm-up apart. */
export class Replay {
  readonly warmup: Meter;
  readonly measured: Meter;
  /** Of the measured requests. */
  firstAt = 0;
  lastAt = 0;
  /** Requests for an area or a cell that the scenario does not have. */
  unrouted = 0;
  private seen = 0;
  private over = false;
  private readonly waiting: Interruption[];

  constructor(
    private readonly audience: StudyViewers,
    private readonly network: StudyNetwork,
    private readonly window: MeasuredSpan,
    layers: number,
    interruptions: readonly Interruption[],
  ) {
    this.warmup = new Meter(layers);
    this.measured = new Meter(layers);
    this.waiting = [...interruptions].sort((a, b) => a.atSeconds - b.atSeconds);
  }

  async run(batches: RequestBatches, onBatch: (seen: number, at: number) => void): Promise<void> {
    for await (const batch of batches) {
      for (let i = 0; (i = this.feed(batch, i)) < batch.length && !this.over;) {
        const due = this.waiting.splice(this.dueAt(batch[i]), 1)[0];
        this.audience.advance(due.atSeconds);
        await due.act();
      }
      if (this.over) break;
      onBatch(this.seen, batch.at(-1)?.at ?? 0);
    }
    this.audience.advance(Infinity);
  }

  private dueAt({ at }: DemandRequest): number {
    return this.waiting.findIndex(
      (next) => this.seen >= next.afterRequests && at >= next.atSeconds,
    );
  }

  /** Goes on until the batch or the run ends or an interruption is due, and says how far it got. */
  private feed(batch: readonly DemandRequest[], from: number): number {
    const { audience, network, measured, waiting } = this;
    const { warmupRequests, warmupSeconds, measuredRequests, endSeconds } = this.window;
    // Nothing is due before both of these, which spares most requests the search.
    const dueRequests = Math.min(...waiting.map((next) => next.afterRequests));
    const dueSeconds = waiting[0]?.atSeconds ?? Infinity;
    for (let i = from; i < batch.length; i++) {
      const request = batch[i];
      const { at } = request;
      this.over = measured.requests >= measuredRequests || at >= endSeconds;
      if (this.over || (this.seen >= dueRequests && at >= dueSeconds && this.dueAt(request) >= 0))
        return i;
      const cell = network.cellOf(request);
      if (cell === NOWHERE) {
        this.unrouted++;
        continue;
      }
      let meter = this.warmup;
      if (this.seen++ >= warmupRequests && at >= warmupSeconds) {
        meter = measured;
        if (meter.requests === 0) this.firstAt = at;
        this.lastAt = at;
      }
      meter.requests++;
      audience.arrive(request, cell, meter);
    }
    return batch.length;
  }
}
