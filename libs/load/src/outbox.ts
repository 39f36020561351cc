import type { HttpAnswer, Call, Connections, Target } from './connections';

export interface Errand {
  /** The planned send time, on the clock of `performance.now()`. */
  dueMs: number;
  call(): Call;
  dropped(): void;
  sent?(): void;
  ended(outcome: HttpAnswer | string): void;
}

type OutboxLimits = Pick<Target, 'connections' | 'timeoutSeconds'> & { maxWaiting: number };

/** Calls wait here for a free connection. One that finds no room, or waits too long, is dropped. */
export class Outbox {
  private waiting: Errand[] = [];
  private head = 0;
  private inFlight = 0;

  constructor(
    private readonly connections: Connections,
    private readonly limits: OutboxLimits,
  ) {}

  get idle(): boolean {
    return this.inFlight === 0;
  }

  post(errand: Errand): void {
    if (this.inFlight < this.limits.connections) this.send(errand);
    else if (this.waiting.length - this.head < this.limits.maxWaiting) this.waiting.push(errand);
    else errand.dropped();
  }

  dropWaiting(): void {
    for (const errand of this.waiting.splice(this.head)) errand.dropped();
  }

  private send(errand: Errand): void {
    this.inFlight++;
    errand.sent?.();
    this.connections.send(errand.call(), (outcome) => {
      errand.ended(outcome);
      // The pool frees the connection only after this returns.
      queueMicrotask(() => this.sendNext());
    });
  }

  private sendNext(): void {
    this.inFlight--;
    const staleMs = performance.now() - this.limits.timeoutSeconds * 1000;
    while (this.head < this.waiting.length && this.inFlight < this.limits.connections) {
      const errand = this.waiting[this.head++];
      if (errand.dueMs < staleMs) errand.dropped();
      else this.send(errand);
    }
    if (2 * this.head > this.waiting.length) {
      this.waiting = this.waiting.slice(this.head);
      this.head = 0;
    }
  }
}
