import type { Command } from 'commander';
import { InputError } from '@cellcast/kit';
import {
  controllerUrl,
  LOAD_DEFAULTS,
  type LoadOptions,
  MAX_BATCH,
  parseThreshold,
  type Progress,
  runLoad,
} from '@cellcast/load';
import { formatLoad, formatLoadProgress } from '@cellcast/report';
import { perSecond, seconds } from '@cellcast/units';
import { quantityFlag, wholeFlag } from '../flags';
import { note, printResult } from '../output';
import { readInputs, repeatable, type ScenarioOptions, withScenario } from '../scenario-command';

/** The other flags have the names of their options. */
interface LoadFlags extends ScenarioOptions, Omit<LoadOptions, 'url'> {
  duration?: number;
  warmup?: number;
  batchWait: number;
  timeout: number;
  threshold?: string[];
}

const WEEK_SECONDS = 7 * 86_400;
const LOGGED_EVERY_SECONDS = 10;

const rate = quantityFlag(perSecond, (n) => n <= 1e6, 'up to 1000000 a second, as 500 or 36/min');
const wait = quantityFlag(seconds, (n) => n <= WEEK_SECONDS, 'a time of at most 7d, such as 30s');
const span = quantityFlag(
  seconds,
  (n) => n > 0 && n <= WEEK_SECONDS,
  'a time above 0 and of at most 7d, such as 30s',
);

/** One line that a terminal redraws; a log gets it now and then. */
function progressLine(): (progress: Progress) => void {
  let loggedAt = 0;
  return (progress) => {
    if (process.stderr.isTTY) process.stderr.write(`\r${formatLoadProgress(progress)}\x1b[K`);
    else if (progress.seconds >= loggedAt + LOGGED_EVERY_SECONDS) {
      loggedAt = progress.seconds;
      note(formatLoadProgress(progress));
    }
  };
}

async function load(url: string, file: string | undefined, options: LoadFlags): Promise<void> {
  const { username, password } = controllerUrl(url);
  if (options.rate === 0 && !options.rampTo) {
    throw new InputError('--rate: 0 sends nothing; give more, or ramp up from it with --ramp-to');
  }
  const thresholds = options.threshold?.map(parseThreshold);
  const { scenario, workload } = await readInputs(file, options);
  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interruption.abort());
  const { CELLCAST_TOKEN, CELLCAST_OPERATOR_TOKEN, CELLCAST_REQUEST_TOKEN } = process.env;
  const token = CELLCAST_TOKEN || CELLCAST_OPERATOR_TOKEN || CELLCAST_REQUEST_TOKEN;
  if (token && (username || password))
    note("the URL's user and password are not sent, since the token takes the same header");
  const result = await runLoad(scenario, workload, {
    ...options,
    url,
    token,
    durationSeconds: options.duration,
    warmupSeconds: options.warmup,
    batchWaitSeconds: options.batchWait,
    timeoutSeconds: options.timeout,
    thresholds,
    signal: interruption.signal,
    onProgress: progressLine(),
  }).finally(() => process.stderr.isTTY && process.stderr.write('\r\x1b[K'));
  printResult(result, options.json, formatLoad);
  if (result.planned === 0) note('no request fell due; raise --rate or --duration');
  if ('404 unknown-video' in result.errors) {
    note("the controller lacks some of these videos; give `load` the controller's own scenario");
  }
  if (!result.passed) process.exitCode = 1;
}

export function register(program: Command): void {
  const defaults = LOAD_DEFAULTS;
  withScenario(program.command('load').argument('<url>', "the controller's address"))
    .option('--rate <n>', "mean requests a second; without it, the scenario's own pace", rate)
    .option('--ramp-to <n>', 'move evenly from --rate (or 0) to this rate', rate)
    .option('--duration <time>', `how long to send (default: ${defaults.durationSeconds}s)`, span)
    .option('--requests <n>', 'end after this many requests', wholeFlag(1, 1e10))
    .option('--warmup <time>', 'time left out of the latencies and the cost', wait)
    .option('--batch <n>', 'requests in one call', wholeFlag(1, MAX_BATCH), defaults.batch)
    .option('--batch-wait <time>', 'longest wait to fill a batch', wait, defaults.batchWaitSeconds)
    .option('--minimal', 'ask for short answers, without how to receive each video')
    .option('--connections <n>', 'calls in flight', wholeFlag(1, 10_000), defaults.connections)
    .option(
      '--max-waiting <n>',
      'calls that may wait for a connection; more are dropped',
      wholeFlag(0, 1e6),
      defaults.maxWaiting,
    )
    .option('--timeout <time>', 'longest wait for an answer', span, defaults.timeoutSeconds)
    .option('--threshold <rule>', "exit 1 unless, say, 'p99<50ms' holds (repeatable)", repeatable)
    .addHelpText('after', '\nA token is read from CELLCAST_TOKEN.')
    .action(load);
}
