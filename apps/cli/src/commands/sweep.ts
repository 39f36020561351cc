import { type Command, Option } from 'commander';
import { protectInput } from '@cellcast/ingest';
import { counted, InputError } from '@cellcast/kit';
import { formatSweep, sweepCsv, sweepPage } from '@cellcast/report';
import {
  amend,
  gridOf,
  MAX_SEEDS,
  METRIC_NAMES,
  MODES,
  parseAxis,
  readStudy,
  type Study,
  sweep,
} from '@cellcast/sweep';
import { wholeFlag } from '../flags';
import { note, printResult, withProgress } from '../output';
import { withOutputs } from '../page-output';
import { repeatable, type ScenarioOptions, withScenario } from '../scenario-command';
import { withSearchFlags } from '../search-flags';

interface SweepFlags
  extends
    ScenarioOptions,
    Pick<Study, 'title' | 'mode' | 'seeds' | 'metric' | 'blocking' | 'precision'> {
  vary?: string[];
  study?: string;
  threads?: number;
  redis?: string;
  csv?: string;
  html?: string;
}

function studyOf(scenario: string | undefined, options: SweepFlags): Study {
  const { title, mode, seeds, metric, blocking, precision, set: settings = [] } = options;
  const axes = options.vary?.map(parseAxis) ?? [];
  const flags = { title, scenario, mode, seeds, metric, blocking, precision, settings, axes };
  const study = options.study === undefined ? flags : amend(readStudy(options.study), flags);
  if (study.axes.length > 0 || study.seeds !== undefined) return study;
  throw new InputError(
    'nothing to compare; add --vary KEY=A,B,C, such as --vary delivery.channels=100,200, or --study FILE',
  );
}

async function run(file: string | undefined, options: SweepFlags): Promise<void> {
  const study = studyOf(file, options);
  const grid = gridOf(study, note);
  // The workers read these, so this thread has not seen them.
  const tables = grid.points.flatMap(({ scenario }) => [
    scenario.demand.trace,
    scenario.catalog.file,
    scenario.catalog.manifest,
    scenario.radio?.layout?.sites,
    scenario.tiers?.topology,
    ...[scenario.players?.throughput].flat(),
  ]);
  for (const path of new Set(tables)) if (typeof path === 'string') protectInput(path);
  const piped = [options.csv, options.html].filter((path) => path === '-').length;
  if (piped + Number(options.json ?? false) > 1 || (options.csv && options.csv === options.html)) {
    throw new InputError('two outputs would go to one place; give --csv and --html a file each');
  }
  await withOutputs([options.csv, options.html], async ([csv, html]) => {
    const runner =
      options.redis === undefined
        ? undefined
        : await (await import('../remote/remote-runner')).RemoteRunner.open(options.redis);
    try {
      const notes: string[] = [];
      const result = await withProgress('Sweeping', (onProgress) =>
        sweep(study, grid, {
          threads: options.threads,
          runner,
          onProgress,
          onNote: (n) => notes.push(n),
        }),
      );
      notes.forEach(note);
      if (runner?.reused)
        note(`took ${counted(runner.reused, 'run')} that Redis had finished already`);
      csv?.commit(sweepCsv(result));
      html?.commit(sweepPage(result, study, grid.points[0].scenario));
      if (piped === 0) printResult(result, options.json, formatSweep);
      if (result.rows.some((row) => row.lateRequests)) {
        note('some viewers were served late; see lateRequests');
        process.exitCode = 1;
      }
    } finally {
      await runner?.close();
    }
  });
}

export function register(program: Command): void {
  withSearchFlags(withScenario(program.command('sweep')))
    .option('--vary <key=a,b,c>', 'values to try for a scenario key (repeatable)', repeatable)
    .option('--study <file>', 'a file that says what to sweep; flags change it')
    .addOption(
      new Option('--mode <mode>', 'auto plans what it can and simulates the rest').choices(MODES),
    )
    .option('--seeds <n>', 'runs of each simulated point, for intervals', wholeFlag(1, MAX_SEEDS))
    .addOption(new Option('--metric <name>', 'the figure to chart and rank').choices(METRIC_NAMES))
    .option('--threads <n>', 'worker threads (default: one a core)', wholeFlag(1, 256))
    .addOption(
      new Option(
        '--redis <url>',
        'hand the points to `sweep-worker`s, through this Redis',
      ).conflicts('threads'),
    )
    .option('--title <text>', 'the heading of the report')
    .option('--csv <file>', 'write every figure as CSV')
    .option('--html <file>', 'write a self-contained report with charts')
    .action(run);
}
