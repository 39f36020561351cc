import type { TimeSource } from '../../apps/controller/src/core/time';

/** Time that passes only when `seconds` is set. A timer that has come due then fires once, as after a stall. */
export class ManualTime implements TimeSource {
  private nowMs = 0;
  private readonly timers = new Set<{ ms: number; dueMs: number; work: () => void }>();

  constructor(private readonly startWallMs = 0) {}

  get seconds() {
    return this.nowMs / 1000;
  }

  set seconds(seconds: number) {
    this.nowMs = Math.round(1000 * seconds);
    for (const timer of this.timers) {
      if (timer.dueMs > this.nowMs) continue;
      timer.dueMs = this.nowMs + timer.ms;
      timer.work();
    }
  }

  wallMs() {
    return this.startWallMs + this.nowMs;
  }

  steadyMs() {
    return this.nowMs;
  }

  every(ms: number, work: () => void) {
    const timer = { ms, dueMs: this.nowMs + ms, work };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  }
}
