import { availableParallelism } from 'node:os';
import { isSteady } from '@cellcast/demand';
import { addsTraffic } from '@cellcast/flute';
import { counted, InputError, listed } from '@cellcast/kit';
import { pluginPartsFor } from '@cellcast/planner';
import { hashOfPlugin } from '@cellcast/plugins';
import type { Scenario } from '@cellcast/scenario';
import { blame, type Grid, type Point } from './grid';
import { CAPACITY_METRICS, METRIC_NAMES, type MetricName, METRICS } from './metrics';
import type { Method, Mode, SweepResult, SweepRow } from './result';
import { rank, rowOf } from './rows';
import { StandardInputCopy } from './standard-input';
import type { SearchFlags, Study } from './study';
import type { TaskResult } from './worker';
import { type TaskRunner, Workers } from './workers';

export interface SweepOptions {
  threads?: number;
  /** Takes the place of threads. Whoever opened it closes it. */
  runner?: TaskRunner;
  onProgress?(share: number): void;
  onNote?(note: string): void;
}

interface Job {
  point: Point;
  method: Method;
  search: SearchFlags;
  /** By seed, so that the means do not depend on which thread ends first. */
  runs: TaskResult[];
}

const USUAL_METRICS: Partial<Record<Mode, MetricName>> = {
  cache: 'byteHitRatio',
  capacity: 'requestsPerSecond',
};

function modeOf({ mode = 'auto', metric, blocking, precision }: Study): Mode {
  const setsSearch = (blocking ?? precision) !== undefined;
  const asksCapacity = metric ? CAPACITY_METRICS.includes(metric) : setsSearch;
  const chosen = mode === 'auto' && asksCapacity ? 'capacity' : mode;
  if (!setsSearch || chosen === 'capacity') return chosen;
  throw new InputError(
    '--blocking and --precision are for a capacity search; set --mode capacity, or take them out',
  );
}

function firstMethod(mode: Mode, scenario: Scenario): Method {
  const { demand, delivery, faults, flute } = scenario;
  const isPlannable =
    isSteady(demand) && delivery.replan === undefined && faults.length === 0 && !addsTraffic(flute);
  if (mode === 'auto') return isPlannable ? 'planned' : 'simulated';
  return (
    { plan: 'planned', simulate: 'simulated', cache: 'cache', capacity: 'capacity' } as const
  )[mode];
}

/** Works through the items in order, so many at a time. */
async function inLanes<T>(
  lanes: number,
  queue: Iterator<T>,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const lane = async (): Promise<void> => {
    for (let next = queue.next(); !next.done; next = queue.next()) await work(next.value);
  };
  await Promise.all(Array.from({ length: lanes }, lane));
}

async function runJobs(
  jobs: Job[],
  seeds: number,
  workers: TaskRunner,
  options: SweepOptions,
): Promise<void> {
  let done = 0;
  function* runs(): Generator<[Job, number]> {
    for (let offset = 0; offset < seeds; offset++) for (const job of jobs) yield [job, offset];
  }
  await inLanes(workers.lanes, runs(), async ([job, offset]) => {
    const { method, search } = job;
    const { scenario, settings } = job.point;
    const plugins = pluginPartsFor(scenario).map((one) => ({
      ...one,
      hash: hashOfPlugin(one.plugin),
    }));
    let mine = 0;
    const advance = (share: number): void => {
      done += share - mine;
      mine = share;
      options.onProgress?.(done / (jobs.length * seeds));
    };
    job.runs[offset] = await workers
      .run(
        { scenario: { ...scenario, seed: scenario.seed + offset }, method, search, plugins },
        advance,
      )
      .catch((error: unknown) => Promise.reject(blame(error, settings)));
    advance(1);
    job.runs[offset].notes.forEach((note) => options.onNote?.(note));
  });
}

/** Falls back on a figure that the runs have, so that a wrong --metric wastes none of them. */
function shownMetric(wanted: MetricName, rows: SweepRow[], options: SweepOptions): MetricName {
  const given = METRIC_NAMES.filter((name) => rows.some((row) => name in row));
  if (given.includes(wanted)) return wanted;
  options.onNote?.(`these runs give no ${wanted}, only ${listed(given, 'and')}`);
  return given[0] ?? wanted;
}

export async function sweep(
  study: Study,
  { axes, points }: Grid,
  { threads = availableParallelism(), runner, ...given }: SweepOptions = {},
): Promise<SweepResult> {
  const { seeds = 1, blocking, precision } = study;
  const mode = modeOf(study);
  const wanted = study.metric ?? USUAL_METRICS[mode] ?? 'cost';
  if (seeds > 1 && axes.some(({ name }) => name === 'seed')) {
    throw new InputError('--seeds averages over seeds and `seed` is varied too; keep one of them');
  }
  const said = new Set<string>();
  const options: SweepOptions = {
    ...given,
    onNote: (note) => said.size < said.add(note).size && given.onNote?.(note),
  };

  const jobs = points.map((point): Job => ({
    point,
    method: firstMethod(mode, point.scenario),
    search: { blocking, precision },
    runs: [],
  }));
  const spool = new StandardInputCopy();
  const workers = runner ?? new Workers(threads);
  try {
    for (const { scenario } of points) await spool.redirect(scenario);
    const plans = jobs.filter((job) => job.method === 'planned');
    // A plan depends on the seed only where that draws the videos' lengths.
    const drawn = plans.some((job) => typeof job.point.scenario.catalog.length === 'object');
    await runJobs(plans, drawn ? seeds : 1, workers, options);
    const open = plans.filter((job) => job.runs[0].figures[wanted] === undefined);
    if (mode === 'auto') for (const job of open) job.method = 'simulated';
    else if (open.length > 0) {
      options.onNote?.(`${counted(open.length, 'point')} need --mode simulate for a ${wanted}`);
    }
    const random = jobs.filter((job) => job.method !== 'planned');
    await runJobs(random, seeds, workers, options);
    if (seeds > 1 && random.length === 0 && !drawn) {
      options.onNote?.('every point was planned, so --seeds did nothing; add --mode simulate');
    }
  } finally {
    if (!runner) await workers.close();
    spool.remove();
  }

  const rows = jobs.map(({ point, method, runs }) => rowOf(point.settings, method, runs));
  const metric = shownMetric(wanted, rows, options);
  const compared = axes.find(({ positions, labels }) => !positions && labels.length > 1)?.name;
  if (compared) rank(rows, compared, metric);
  const names = axes.map(({ name }) => name);
  const title =
    study.title ?? `${METRICS[metric].label} by ${listed(names.length ? names : ['seed'], 'and')}`;
  const pointsWithUnknownBlocking = jobs.filter(
    ({ point, method }) => method === 'planned' && point.scenario.radio,
  ).length;
  return { title, metric, axes, compared: compared ?? null, pointsWithUnknownBlocking, rows };
}
