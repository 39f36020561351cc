import { type Answer, decodeAnswers, encodeAnswers } from '../../core/answer';
import type { Bus } from '../backend/backend';
import type { AreaJob } from './commands';

/** For each command of a job, its answers. */
export type JobAnswers = Answer[][];

const SEPARATOR = '\n\n';

/** Carries a job's answers from the area's owner to the process that sent it. */
export class Replies {
  private readonly awaited = new Map<string, (reply: JobAnswers | undefined) => void>();

  constructor(
    private readonly bus: Bus,
    readonly address: string,
  ) {}

  listen(): Promise<void> {
    return this.bus.subscribe(`reply:${this.address}`, (message) => {
      const [jobId, ...answers] = message.split(SEPARATOR);
      this.awaited.get(jobId)?.(answers.map(decodeAnswers));
    });
  }

  /** Undefined if no reply comes in time. */
  expect(jobId: string, timeoutMs: number): Promise<JobAnswers | undefined> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.abandon(jobId), timeoutMs);
      this.awaited.set(jobId, (reply) => {
        clearTimeout(timer);
        this.awaited.delete(jobId);
        resolve(reply);
      });
    });
  }

  async send({ id, replyTo }: AreaJob, reply: JobAnswers): Promise<void> {
    if (replyTo === this.address) this.awaited.get(id)?.(reply);
    else
      await this.bus.publish(`reply:${replyTo}`, [id, ...reply.map(encodeAnswers)].join(SEPARATOR));
  }

  abandon(jobId: string): void {
    this.awaited.get(jobId)?.(undefined);
  }

  abandonAll(): void {
    for (const settle of [...this.awaited.values()]) settle(undefined);
  }
}
