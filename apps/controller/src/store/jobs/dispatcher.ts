import { randomBytes } from 'node:crypto';
import { sumOf } from '@cellcast/kit';
import { type Answer, problem } from '../../core/answer';
import type { Backend } from '../backend/backend';
import { StoreError } from '../backend/store-errors';
import { LIMITS } from '../../core/limits';
import type { Logger } from '../../core/log';
import type { ProcessMetrics } from '../../core/process-metrics';
import type { NetworkRegistry } from '../registry/registry';
import { Batcher } from './batcher';
import { type Command, isAction, isPlanning, type AreaJob, sizeOf } from './commands';
import type { Replies, JobAnswers } from './replies';

/** Room in the queue that viewers cannot take, so that an overloaded area can still be run. */
const OPERATOR_ROOM = 1000;

const OVERLOADED = problem(
  'overloaded',
  "the area's queue is full, and the request was not taken; send it again after a pause",
);

export function notTaken(reason: string): Answer {
  return problem(
    'unavailable',
    `${reason}. Nothing was changed; send the request again after a pause`,
  );
}

export const NOT_TAKEN = notTaken("the area's owner cannot be reached");
export const UNCONFIRMED = problem(
  'unconfirmed',
  'the answer was lost, so the request may have taken effect; repeat it with the same Idempotency-Key',
);

export function mayChange(command: Command): boolean {
  return isAction(command) || command.op === 'replan';
}

/** Sends commands to the areas' owners. A lone answer to a view stands for all its requests. */
export class Dispatcher {
  /** Set while no job could be taken. */
  closedBecause?: string;
  private readonly batchers = new Map<string, Batcher>();
  private readonly jobPrefix = `j${randomBytes(9).toString('base64url')}`;
  private jobs = 0;
  private plansInFlight = 0;

  constructor(
    private readonly backend: Backend,
    private readonly registry: NetworkRegistry,
    private readonly replies: Replies,
    private readonly metrics: ProcessMetrics,
    private readonly log: Logger,
    private readonly queueLimit: number,
  ) {}

  get depth(): number {
    return sumOf(this.batchers.values(), (batcher) => batcher.depth) + this.plansInFlight;
  }

  submit(area: string, command: Command): Promise<Answer[]> {
    if (isPlanning(command)) return this.plan(area, command);
    let batcher = this.batchers.get(area);
    if (!batcher) {
      batcher = new Batcher((commands, arrivedMs) => this.sendBatch(area, commands, arrivedMs));
      this.batchers.set(area, batcher);
    }
    const room = this.queueLimit + (command.op === 'view' ? 0 : OPERATOR_ROOM);
    if (batcher.depth > 0 && batcher.depth + sizeOf(command) > room)
      return this.overloaded(command);
    return batcher.submit(command);
  }

  /** Ends the wait of all that is under way. */
  close(reason: string): void {
    this.closedBecause = reason;
    this.replies.abandonAll();
  }

  forget(area: string): void {
    this.batchers.delete(area);
  }

  private async overloaded(command: Command): Promise<Answer[]> {
    this.metrics.rejected.inc({ reason: 'overloaded' }, sizeOf(command));
    return [OVERLOADED];
  }

  private async plan(area: string, command: Command): Promise<Answer[]> {
    if (this.plansInFlight >= LIMITS.areas) return this.overloaded(command);
    this.plansInFlight++;
    const [answers] = await this.send(area, [command], LIMITS.planMs);
    this.plansInFlight--;
    return answers;
  }

  private async sendBatch(
    area: string,
    commands: Command[],
    arrivedMs: number,
  ): Promise<JobAnswers> {
    const reply = await this.send(area, commands, arrivedMs + LIMITS.answerMs - performance.now());
    this.metrics.queueLag.observe((performance.now() - arrivedMs) / 1000);
    this.metrics.jobRequests.observe(sumOf(commands, sizeOf));
    return reply;
  }

  private async send(area: string, commands: Command[], timeoutMs: number): Promise<JobAnswers> {
    const sent = this.closedBecause === undefined && timeoutMs > 0;
    if (sent) {
      const job: AreaJob = {
        id: `${this.jobPrefix}${(this.jobs++).toString(36)}`,
        expiresAt: Math.round(this.backend.store.nowMs() + timeoutMs),
        replyTo: this.replies.address,
        revision: this.registry.revision,
        commands,
      };
      const expected = this.replies.expect(job.id, timeoutMs);
      this.backend.queue.add(area, job).catch((error: Error) => {
        // What concerns the whole store is logged once, as its outage.
        if (!(error instanceof StoreError))
          this.log.error(
            { err: error, area: this.registry.areaWithKey(area)?.id },
            'a job was not queued',
          );
        this.replies.abandon(job.id);
      });
      const reply = await expected;
      if (reply) return reply;
    }
    this.metrics.rejected.inc({ reason: 'unavailable' }, sumOf(commands, sizeOf));
    const refusal = this.closedBecause === undefined ? NOT_TAKEN : notTaken(this.closedBecause);
    return commands.map((command) => [sent && mayChange(command) ? UNCONFIRMED : refusal]);
  }
}
