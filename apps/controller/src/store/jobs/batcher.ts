import type { Answer } from '../../core/answer';
import { type Command, sizeOf } from './commands';
import type { JobAnswers } from './replies';

const JOBS_IN_FLIGHT = 2;
/** Larger jobs cost less for each request, but nothing else runs while one is carried out. */
const REQUESTS_PER_JOB = 2000;

interface Waiting {
  command: Command;
  arrivedMs: number;
  resolve(answers: Answer[]): void;
}

/**
 * Gathers one area's commands into jobs. It adds no delay of its own: a job takes what came in
 * this turn of the event loop, or while the jobs before it were under way.
 */
export class Batcher {
  /** Requests that wait or are under way. */
  depth = 0;
  private readonly waiting: Waiting[] = [];
  private inFlight = 0;
  private scheduled = false;

  /** `send` must not reject. */
  constructor(
    private readonly send: (commands: Command[], arrivedMs: number) => Promise<JobAnswers>,
  ) {}

  submit(command: Command): Promise<Answer[]> {
    this.depth += sizeOf(command);
    this.schedule();
    return new Promise((resolve) =>
      this.waiting.push({ command, arrivedMs: performance.now(), resolve }),
    );
  }

  private schedule(): void {
    if (this.scheduled || this.inFlight >= JOBS_IN_FLIGHT) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      while (this.waiting.length > 0 && this.inFlight < JOBS_IN_FLIGHT) void this.sendNext();
    });
  }

  private async sendNext(): Promise<void> {
    let count = 0;
    let size = 0;
    for (const { command } of this.waiting) {
      if (count > 0 && size + sizeOf(command) > REQUESTS_PER_JOB) break;
      size += sizeOf(command);
      count++;
    }
    const taken = this.waiting.splice(0, count);
    this.inFlight++;
    const reply = await this.send(
      taken.map(({ command }) => command),
      taken[0].arrivedMs,
    );
    this.inFlight--;
    this.depth -= size;
    taken.forEach(({ resolve }, i) => resolve(reply[i]));
    if (this.waiting.length > 0) this.schedule();
  }
}
