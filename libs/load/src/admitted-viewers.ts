import { type PlaybackEvent, scheduleEvents } from '@cellcast/demand';
import { VirtualClock } from '@cellcast/kit';
import type { Outbox } from './outbox';
import { eventCall, failureOf } from './protocol';
import type { Tally } from './tally';

/** Admitted viewers who have yet to leave, pause or seek. */
export class AdmittedViewers {
  /** Wakes their events. In milliseconds. */
  readonly clock = new VirtualClock();

  constructor(
    private readonly outbox: Outbox,
    private readonly tally: Tally,
    private readonly speed: number,
  ) {}

  admit(id: string, requestedMs: number, events: PlaybackEvent[]): void {
    const { acts, actErrors } = this.tally;
    const timeOf = (after: number): number => requestedMs + (1000 * after) / this.speed;
    scheduleEvents(this.clock, events, timeOf, (event, dueMs, goOn) =>
      this.outbox.post({
        dueMs,
        call: () => eventCall(id, event),
        dropped: () => acts.dropped++,
        ended: (outcome) => {
          const failure = failureOf(outcome);
          if (failure === undefined) {
            acts[event.kind]++;
            goOn();
          } else if (failure.startsWith('404')) acts.gone++;
          else actErrors.add(failure);
        },
      }),
    );
  }
}
