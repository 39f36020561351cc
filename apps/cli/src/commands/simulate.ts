import type { Command } from 'commander';
import { simulate } from '@cellcast/emulator';
import { OutputFile } from '@cellcast/ingest';
import { counted, InputError } from '@cellcast/kit';
import { simulationPage, simulationText } from '@cellcast/report';
import { limitHeapGrowth } from '../heap';
import { note, printResult, withProgress } from '../output';
import { readInputs, type ScenarioOptions, withScenario } from '../scenario-command';

interface SimulateFlags extends ScenarioOptions {
  log?: string;
  html?: string;
}

async function run(file: string | undefined, options: SimulateFlags): Promise<void> {
  limitHeapGrowth(70);
  const { scenario, workload } = await readInputs(file, options);
  if (options.log !== undefined && options.log === options.html) {
    throw new InputError('two outputs would go to one place; give --log and --html a file each');
  }
  let log: OutputFile | undefined;
  let html: OutputFile | undefined;
  try {
    if (options.log !== undefined) log = new OutputFile(options.log);
    if (options.html !== undefined) html = new OutputFile(options.html);
    const result = await withProgress('Simulating', (onProgress) =>
      simulate(scenario, workload, {
        onProgress,
        onLine: log && ((line) => log?.write(`${JSON.stringify(line)}\n`)),
      }),
    );
    result.warnings.forEach(note);
    log?.commit();
    html?.commit(simulationPage(result, scenario));
    for (const [reason, rows] of Object.entries(result.skippedRows)) {
      const isNews = workload.trace?.skippedRows[reason] === undefined;
      if (isNews) note(`skipped ${counted(rows, 'row')}: ${reason}; list it under areas`);
    }
    printResult(result, options.json, simulationText);
    if (result.lateRequests + result.terminal.requestsOverLimit > 0) process.exitCode = 1;
  } finally {
    log?.discard();
    html?.discard();
  }
}

export function register(program: Command): void {
  withScenario(program.command('simulate'))
    .description('run the delivery plane in virtual time, and audit every viewer')
    .option('--log <file>', 'write every request and burst as JSON Lines')
    .option('--html <file>', 'write a report with charts, as one self-contained page')
    .action(run);
}
