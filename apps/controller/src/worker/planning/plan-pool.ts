import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Piscina } from 'piscina';
import type { AreaSetup } from '@cellcast/area';
import { unseal } from '@cellcast/kit';
import type { Plan, PlanRequest } from '@cellcast/planner';
import { LIMITS } from '../../core/limits';
import { ProcessMetrics } from '../../core/process-metrics';

const TASK_FILES = {
  plan: join(__dirname, 'plan-thread.js'),
  simulatedCost: join(__dirname, 'trial-thread.js'),
};

/** Plans and short simulations, queued for threads of their own. */
@Injectable()
export class PlanPool {
  private readonly threads = new Piscina({ minThreads: 0, maxThreads: 2, idleTimeout: 30_000 });

  private readonly tasks = new Set<AbortController>();
  closed = false;

  constructor(private readonly metrics: ProcessMetrics) {}

  async plan(request: PlanRequest): Promise<Plan> {
    const stop = this.metrics.planDuration.startTimer();
    const plan = await this.run<Plan>('plan', request);
    stop();
    return plan;
  }

  /** Rejects with an AbortError if it takes longer than anyone would wait. */
  simulatedCost(setup: AreaSetup): Promise<number> {
    return this.run('simulatedCost', setup, LIMITS.planMs / 2);
  }

  /** Work under way, and any that comes later, is rejected. */
  close(): Promise<void> {
    this.closed = true;
    for (const task of this.tasks) task.abort();
    return this.threads.destroy();
  }

  private async run<T>(
    name: keyof typeof TASK_FILES,
    input: unknown,
    timeoutMs?: number,
  ): Promise<T> {
    if (this.closed) throw new Error('the server is shutting down');
    const task = new AbortController();
    const timer = timeoutMs && setTimeout(() => task.abort(), timeoutMs);
    this.tasks.add(task);
    try {
      return unseal<T>(
        await this.threads.run(input, { filename: TASK_FILES[name], name, signal: task.signal }),
      );
    } finally {
      clearTimeout(timer);
      this.tasks.delete(task);
    }
  }
}
