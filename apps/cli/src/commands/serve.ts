import type { Command } from 'commander';
import type { Scenario } from '@cellcast/scenario';
import { notesOnMedia } from '@cellcast/sender';
import { notesOnUnusedSizes } from '@cellcast/video';
import {
  type Config,
  Controller,
  DEFAULT_PORT,
  DEMO_SPEED,
  type Flags,
  LIMITS,
  readConfig,
} from '../../../controller/src';
import { keepLargeHeapTight } from '../heap';
import { note, printResult } from '../output';
import { readInputs, type ScenarioOptions, withScenario } from '../scenario-command';
import { reportStoreError } from '../store-transfer';

const DEMO_CELLS = 7;

const TOKENS_HELP = `
Each flag from --host on, but --demo, can also be a variable: CELLCAST_HOST, CELLCAST_QUEUE_LIMIT
and so on, with CELLCAST_DATA_DIR for --data and REDIS_URL for --redis. Tokens are variables only:
  CELLCAST_OPERATOR_TOKEN  opens every route; needed on any address but loopback
  CELLCAST_REQUEST_TOKEN   opens /v1/requests, and reading the catalogue
  CELLCAST_READ_TOKEN      opens every GET, /metrics and plan previews`;

export function register(program: Command): void {
  withScenario(program.command('serve'))
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1)')
    .option('--port <n>', `0 for any free port (default: ${DEFAULT_PORT}, or a free one if taken)`)
    .option('--data <dir>', 'keep the state in this directory; without a store, nothing is kept')
    .option('--redis <url>', 'keep the state and the queues in this Redis')
    .option('--role <role>', 'with Redis: all, api or worker (default: all)')
    .option('--demo', "feed the controller the scenario's own demand, with hours of history")
    .option(
      '--speed <x>',
      `run the clock this much faster (default: 1, or ${DEMO_SPEED} in a demo without --flute)`,
    )
    .option(
      '--flute <address:port>',
      'send real packets, from this group or loopback address and this port upward',
    )
    .option(
      '--flute-interface <address>',
      "with a group: the address of the interface to send on (default: the system's choice)",
    )
    .option('--flute-ttl <n>', 'with a group: the TTL of the packets (default: 1)')
    .option('--queue-limit <n>', 'requests that may wait for one area (default: 10000)')
    .option('--max-viewers <n>', 'viewers that one process holds (default: 2000000, if they fit)')
    .option('--key-retention <time>', 'how long an Idempotency-Key is kept (default: 1h)')
    .option('--lease <time>', 'how long a silent worker keeps its areas (default: 2s)')
    .option(
      '--drain-delay <time>',
      'how long to go on answering after a signal to stop (default: 5s; 0 on loopback)',
    )
    .option('--log-level <level>', 'debug, info, warn, error or silent (default: info)')
    .addHelpText('after', TOKENS_HELP)
    .action(serve);
}

function announce(config: Config, url: string, port: number, json: boolean | undefined): void {
  const { dataDir, redisUrl, role, demo, speed } = config;
  const flute = config.flute && `${config.flute.address}:${config.flute.port}`;
  const store = redisUrl ? 'redis' : 'embedded';
  const kept = Boolean(redisUrl ?? dataDir);
  printResult({ url, port, pid: process.pid, role, store, kept, demo, speed, flute }, json, () =>
    [
      `Cellcast is listening on ${url}`,
      config.anyPort && port !== config.port && `Port ${config.port} was taken.`,
      demo &&
        `This is a demo: its viewers are made up${speed === 1 ? '' : `, and its clock runs ${speed} times as fast`}.`,
      flute && role !== 'api' && `FLUTE packets go to ${flute} and upward.`,
      dataDir && `State is kept in ${dataDir}.`,
      !kept && 'Nothing is kept after it stops; --data DIR or --redis URL keeps the state.',
      role !== 'worker' &&
        'Open that address for the dashboard, or /docs for the API. Ctrl-C stops it.',
    ]
      .filter(Boolean)
      .join('\n'),
  );
}

/** Gives the dashboard several cells to show, where that changes neither plan nor cost. */
function withDemoCells(scenario: Scenario): Scenario {
  if (scenario.radio || scenario.tiers || scenario.demand.trace) return scenario;
  return {
    ...scenario,
    areas: scenario.areas.map((area) => ({ ...area, cells: area.cells ?? DEMO_CELLS })),
  };
}

async function serve(file: string | undefined, options: Flags & ScenarioOptions): Promise<void> {
  keepLargeHeapTight();
  const config = readConfig(options, process.env);
  const { scenario, workload } = await readInputs(file, options);
  notesOnUnusedSizes(workload.videos).forEach(note);
  if (config.flute) notesOnMedia(workload).forEach(note);
  const controller = await Controller.create(
    config,
    config.demo && !file ? withDemoCells(scenario) : scenario,
    workload,
    undefined,
    note,
  );
  // npm passes Ctrl-C on as a second signal, so a repeated one must not cut the drain short.
  const signalled = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  try {
    const started = controller
      .start()
      .then(({ url, port }) => announce(config, url, port, options.json));
    await Promise.race([signalled, started.then(() => signalled)]);
  } catch (error) {
    reportStoreError(error);
  } finally {
    setTimeout(() => {
      note('the drain took too long; all that was acknowledged is stored all the same');
      process.exit(1);
    }, config.drainDelayMs + LIMITS.drainMs).unref();
    await controller.stop();
  }
}
