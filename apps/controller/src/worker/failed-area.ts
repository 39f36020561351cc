import { isInputError, sumOf } from '@cellcast/kit';
import type { Consumer } from '../store/backend/backend';
import { problem } from '../core/answer';
import { LIMITS } from '../core/limits';
import { type AreaJob, type Command, isPlanning, sizeOf } from '../store/jobs/commands';
import { mayChange, UNCONFIRMED } from '../store/jobs/dispatcher';
import type { AreaRecord } from '../store/registry/network';
import type { OwnerContext } from './owner/context';

const LEAST_REST_MS = 3000;
/** So that trying again takes at most a tenth of the process's time. */
const REST_PER_TRY = 10;

/** Stands in for the owner of an area that cannot be opened, and answers its jobs with the cause. */
export class FailedArea {
  error?: Error;
  /** When to try again; infinite during a try. */
  retryMs = Infinity;
  private readonly consumer: Consumer;
  private readonly sinceMs: number;

  constructor(
    readonly record: AreaRecord,
    private readonly context: OwnerContext,
  ) {
    this.sinceMs = context.backend.store.nowMs();
    this.consumer = context.backend.queue.consume<AreaJob>(record.key, (job) => this.refuse(job));
  }

  noteFailure(error: Error, tryMs: number): void {
    if (error.message !== this.error?.message) {
      this.context.log.error(
        { area: this.record.id, err: error },
        'the area cannot be opened, and answers 503; the other areas go on',
      );
    }
    this.error = error;
    this.retryMs = performance.now() + Math.max(LEAST_REST_MS, REST_PER_TRY * tryMs);
  }

  close(): Promise<void> {
    return this.consumer.close();
  }

  private refuse(job: AreaJob): Promise<void> {
    const { replies, metrics } = this.context;
    // Such as a missing plugin, whose message says what to do.
    const advice = isInputError(this.error)
      ? ''
      : '; restore a backup, or delete the area and add it again';
    const answer = problem('area-failed', `${this.error?.message}. Nothing was changed${advice}`);
    metrics.rejected.inc({ reason: 'area-failed' }, sumOf(job.commands, sizeOf));
    // An older job may have been carried out by the owner before.
    const isOld = (command: Command): boolean =>
      job.expiresAt - (isPlanning(command) ? LIMITS.planMs : LIMITS.answerMs) < this.sinceMs;
    return replies.send(
      job,
      job.commands.map((command) => [mayChange(command) && isOld(command) ? UNCONFIRMED : answer]),
    );
  }
}
