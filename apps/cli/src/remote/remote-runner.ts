import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { printable, type Sealed, unseal } from '@cellcast/kit';
import type { PlainTask, TaskResult, TaskRunner } from '@cellcast/sweep';
import { note } from '../output';
import { connect, queueComplaints } from './connection';
import { inputsKey, shipInputs } from './inputs';
import {
  callRoll,
  hashOf,
  KEPT_SECONDS,
  participant,
  PREFIX,
  queueName,
  ROLL_CALL_MS,
  type SweepJob,
} from './queue';

const POLL_MS = { first: 50, most: 1000 };

/** Hands a sweep's tasks to workers, through Redis. A task's id is its hash, so one that is done is not run again. */
export class RemoteRunner implements TaskRunner {
  readonly lanes = 512;
  /** Tasks whose result was there before they were asked for. */
  reused = 0;
  private readonly self = participant('sweep');
  private readonly queue: Queue<SweepJob, Sealed<TaskResult>, string>;
  private readonly shipped = new Map<string, Promise<string>>();
  private shipping: Promise<unknown> = Promise.resolve();
  private readonly pending = new Set<string>();
  private readonly said = new Set<string>();
  private readonly closing = new AbortController();
  private readonly rollCalls: NodeJS.Timeout;

  static async open(url: string): Promise<RemoteRunner> {
    const runner = new RemoteRunner(await connect(url));
    await runner.lookForWorkers();
    return runner;
  }

  private constructor(private readonly redis: Redis) {
    this.queue = new Queue(queueName(this.self.version), { connection: redis, prefix: PREFIX });
    this.queue.on('error', queueComplaints());
    this.rollCalls = setInterval(() => void this.lookForWorkers(), ROLL_CALL_MS);
  }

  async run(task: PlainTask, onProgress: (share: number) => void): Promise<TaskResult> {
    const data = { task, inputs: await this.inputsOf(task) };
    const jobId = hashOf(JSON.stringify(data));
    this.pending.add(jobId);
    for (let waitMs = 0; !this.closing.signal.aborted;) {
      let job = await this.queue.getJob(jobId);
      if (job?.finishedOn && job.returnvalue && 'value' in job.returnvalue) {
        if (waitMs === 0) this.reused++;
        this.pending.delete(jobId);
        return job.returnvalue.value;
      }
      if (job?.finishedOn) {
        await job.remove();
        // A failure from before this sweep deserves another try: its worker may have had too little memory.
        if (waitMs > 0 && job.returnvalue) unseal(job.returnvalue);
        if (waitMs > 0) throw new Error(`A worker could not run a task: ${job.failedReason}`);
        job = undefined;
      }
      if (job) onProgress(Number(job.progress));
      else
        await this.queue.add('task', data, {
          jobId,
          removeOnComplete: { age: KEPT_SECONDS },
          removeOnFail: { age: KEPT_SECONDS },
        });
      await sleep((waitMs = Math.min(POLL_MS.most, Math.max(POLL_MS.first, 1.5 * waitMs))));
    }
    throw new Error('The sweep has ended');
  }

  /** Withdraws the tasks that no worker has begun. */
  async close(): Promise<void> {
    this.closing.abort();
    clearInterval(this.rollCalls);
    if (this.redis.status === 'ready') {
      for (const jobId of this.pending)
        if ((await this.queue.getJobState(jobId)) === 'waiting') await this.queue.remove(jobId);
    }
    await this.queue.close();
    this.redis.disconnect();
  }

  private inputsOf({ scenario }: PlainTask): Promise<string> {
    const key = inputsKey(scenario);
    let list = this.shipped.get(key);
    if (!list) {
      this.shipping = list = this.shipping.then(() => shipInputs(this.redis, scenario));
      this.shipped.set(key, list);
    }
    return list;
  }

  private async lookForWorkers(): Promise<void> {
    const { self, said } = this;
    const notes = await callRoll(this.redis, self).then(
      (all) => {
        const workers = all.filter(({ role }) => role === 'worker');
        const others = workers.filter(({ version }) => version !== self.version);
        return [
          ...others.map(
            ({ name, version }) =>
              `the worker ${printable(name, 300)} is refused: it runs version ${printable(version)}, and this sweep ${self.version}`,
          ),
          ...(others.length === workers.length
            ? ['no worker is there; waiting for `cellcast sweep-worker` on the same Redis']
            : []),
        ];
      },
      (error: Error) =>
        this.closing.signal.aborted ? [] : [`cannot list the workers: ${error.message}`],
    );
    for (const text of notes) if (said.size < said.add(text).size) note(text);
  }
}
