import { type DemandRequest, playbackEventsOf } from '@cellcast/demand';
import type { Video } from '@cellcast/video';
import type { AdmittedViewers } from './admitted-viewers';
import type { HttpAnswer } from './connections';
import type { Outbox } from './outbox';
import { admissionsOf, requestCall } from './protocol';
import type { Tally } from './tally';

export interface SenderSettings {
  videos: readonly Video[];
  /** Requests in one call; 1 uses the single route. */
  batch: number;
  batchWaitMs: number;
  /** Latency counts for calls due from this time on. */
  warmedUpMs: number;
}

/** Gathers requests into calls, and books each request's fate. */
export class Sender {
  private gathered: DemandRequest[] = [];
  /** When the open batch goes out, full or not. */
  closesMs = Infinity;

  constructor(
    private readonly outbox: Outbox,
    private readonly audience: AdmittedViewers,
    private readonly tally: Tally,
    private readonly settings: SenderSettings,
  ) {}

  add(request: DemandRequest, dueMs: number): void {
    this.flushIfDue(dueMs);
    this.tally.counts.planned++;
    if (this.gathered.push(request) === 1) this.closesMs = dueMs + this.settings.batchWaitMs;
    if (this.gathered.length === this.settings.batch) this.flush(dueMs);
  }

  flushIfDue(nowMs: number): void {
    if (this.closesMs <= nowMs) this.flush(this.closesMs);
  }

  flush(dueMs: number): void {
    const { gathered: requests, tally, settings } = this;
    if (requests.length === 0) return;
    this.gathered = [];
    this.closesMs = Infinity;
    if (dueMs >= settings.warmedUpMs) {
      tally.sendDelay.record(performance.now() - dueMs, requests.length);
    }
    this.outbox.post({
      dueMs,
      call: () => requestCall(requests, settings.videos, settings.batch > 1),
      dropped: () => (tally.counts.dropped += requests.length),
      sent: () => (tally.counts.sent += requests.length),
      ended: (outcome) => this.book(requests, dueMs, outcome),
    });
  }

  private book(requests: DemandRequest[], dueMs: number, outcome: HttpAnswer | string): void {
    const { tally, settings } = this;
    const latencyMs = performance.now() - dueMs;
    let accepted = 0;
    admissionsOf(outcome, requests.length, settings.batch > 1).forEach((admission, i) => {
      if (typeof admission === 'string') return tally.errors.add(admission);
      accepted++;
      const events = playbackEventsOf(
        requests[i],
        settings.videos[requests[i].video].lengthSeconds,
      );
      if (events.length > 0) this.audience.admit(admission.id, dueMs, events);
    });
    tally.counts.accepted += accepted;
    tally.counts.failed += requests.length - accepted;
    if (dueMs < settings.warmedUpMs || typeof outcome === 'string') return;
    tally.latency.record(latencyMs, accepted);
    tally.refusalLatency.record(latencyMs, requests.length - accepted);
  }
}
