import { availableParallelism } from 'node:os';
import { type Job, Worker } from 'bullmq';
import { type Command, Option } from 'commander';
import { withPaths } from '@cellcast/ingest';
import { counted, printable, seal, type Sealed } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { type TaskResult, Workers } from '@cellcast/sweep';
import { wholeFlag } from '../flags';
import { note } from '../output';
import { connect, onceInARow, queueComplaints } from '../remote/connection';
import { InputFolders } from '../remote/input-folders';
import { placeIn } from '../remote/inputs';
import {
  callRoll,
  participant,
  PREFIX,
  queueName,
  ROLL_CALL_MS,
  type SweepJob,
} from '../remote/queue';
import { withPlugins } from '../scenario-command';

interface WorkerFlags {
  redis: string;
  threads?: number;
  name?: string;
}

/** A killed worker's task is another's after these two. One that has killed three workers fails. */
const RECOVERY = { lockDuration: 8000, stalledInterval: 2000, maxStalledCount: 3 };

async function runTask(
  job: Job<SweepJob>,
  threads: Workers,
  folder: string,
  workerName: string,
): Promise<Sealed<TaskResult>> {
  const { task } = job.data;
  const scenario = withPaths(task.scenario, (path) => placeIn(folder, path)) as Scenario;
  const complain = onceInARow((message) => `progress is lost: ${message}`);
  const report = (share: number): void => void job.updateProgress(share).catch(complain);
  const outcome = await seal(() => threads.run({ ...task, scenario }, report));
  // Messages name the files as the sweep's user knows them.
  const asNamed = (text: string): string => text.replaceAll(folder, '');
  if ('refusal' in outcome)
    return { refusal: `${asNamed(outcome.refusal)} (on the worker ${printable(workerName, 300)})` };
  return { value: { ...outcome.value, notes: outcome.value.notes.map(asNamed) } };
}

async function run(flags: WorkerFlags): Promise<void> {
  const { redis: url, threads: count = availableParallelism() } = flags;
  const self = participant('worker', flags.name);
  const redis = await connect(url);
  const threads = new Workers(count);
  const folders = new InputFolders(redis);
  process.once('exit', () => folders.remove());
  const worker = new Worker<SweepJob, Sealed<TaskResult>>(
    queueName(self.version),
    (job) => folders.use(job.data.inputs, (folder) => runTask(job, threads, folder, self.name)),
    { connection: redis, prefix: PREFIX, concurrency: count, ...RECOVERY },
  );
  const shortId = (job?: Job): string | undefined => job?.id?.slice(0, 8);
  worker.on('error', queueComplaints());
  worker.on('active', (job) => console.log(`Began task ${shortId(job)}`));
  worker.on('completed', (job) => console.log(`Finished task ${shortId(job)}`));
  worker.on('failed', (job, { message }) => note(`task ${shortId(job)} failed: ${message}`));

  const refusers = new Set<string>();
  const answerRoll = async (): Promise<void> => {
    for (const { role, name: sweep, version } of await callRoll(redis, self)) {
      if (role === 'sweep' && version !== self.version && refusers.size < refusers.add(sweep).size)
        note(
          `the sweep ${printable(sweep, 300)} refuses this worker: it runs version ${printable(version)}, and this ${self.version}`,
        );
    }
  };
  await answerRoll();
  const complain = onceInARow(
    (message) => `cannot tell Redis that this worker is here: ${message}`,
  );
  setInterval(() => void answerRoll().catch(complain), ROLL_CALL_MS).unref();

  let isLeaving = false;
  const leave = (): void => {
    if (isLeaving || redis.status !== 'ready') process.exit();
    isLeaving = true;
    note('leaving after the tasks under way; signal again to leave now');
    void worker.close().finally(() => process.exit());
  };
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, leave);
  console.log(
    `Worker ${self.name}, version ${self.version}, is ready with ${counted(count, 'thread')}.`,
  );
}

export function register(program: Command): void {
  withPlugins(program.command('sweep-worker'))
    .addOption(
      new Option('--redis <url>', "the sweep's Redis").env('REDIS_URL').makeOptionMandatory(),
    )
    .option('--threads <n>', 'tasks at a time (default: one a core)', wholeFlag(1, 256))
    .option('--name <text>', 'how a sweep names this worker (default: host and process id)')
    .action(run);
}
