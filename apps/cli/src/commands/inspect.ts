import type { Command } from 'commander';
import { inspectWorkload } from '@cellcast/demand';
import { keyReadingFile } from '@cellcast/ingest';
import { formatInspection } from '@cellcast/report';
import { printResult } from '../output';
import { readInputs, type ScenarioOptions, withScenario } from '../scenario-command';

export function register(program: Command): void {
  withScenario(program.command('inspect'))
    .description(
      'Show how the inputs are read, the popularity curve and the busiest hour. A request log (- for standard input) or a manifest may stand in place of the scenario; for a catalogue, use --set catalog.file=FILE.',
    )
    .action(async (file: string | undefined, options: ScenarioOptions) => {
      const key = file === undefined ? undefined : keyReadingFile(file);
      const set = key ? [`${key}=${JSON.stringify(file)}`, ...(options.set ?? [])] : options.set;
      const { scenario, workload } = await readInputs(key ? undefined : file, { ...options, set });
      printResult(await inspectWorkload(scenario, workload), options.json, formatInspection);
    });
}
