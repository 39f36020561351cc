import type { Command } from 'commander';
import { formatEstimate, formatPercent } from '@cellcast/kit';
import { capacityPage, capacityText } from '@cellcast/report';
import { type CapacityProgress, findCapacity, type SearchFlags } from '@cellcast/sweep';
import { limitHeapGrowth } from '../heap';
import { withProgress } from '../output';
import { printWithPage } from '../page-output';
import { readInputs, type ScenarioOptions, withScenario } from '../scenario-command';
import { withSearchFlags } from '../search-flags';

interface CapacityFlags extends ScenarioOptions, SearchFlags {
  html?: string;
}

function progressText({ subject, rate, spread }: CapacityProgress): string {
  const found = `${formatEstimate(rate)} requests/s`;
  return `${subject}: ${spread && spread < 2 ? `${found} ± ${formatPercent(spread - 1)}` : `trying ${found}`}`;
}

async function run(file: string | undefined, options: CapacityFlags): Promise<void> {
  limitHeapGrowth(70);
  const { scenario, workload } = await readInputs(file, options);
  const { blocking, precision, html } = options;
  await printWithPage(options, capacityText, async () => {
    const result = await withProgress('Searching', (report) =>
      findCapacity(scenario, workload, {
        blocking,
        precision,
        wideCurve: html !== undefined,
        onProgress: (progress) => report(progress.done, progressText(progress)),
      }),
    );
    if (result.lateRequests > 0) process.exitCode = 1;
    return { result, page: () => capacityPage(result, scenario) };
  });
}

export function register(program: Command): void {
  withSearchFlags(withScenario(program.command('capacity')))
    .option('--html <file>', 'write a report that plots blocking against demand')
    .action(run);
}
