import type { Command } from 'commander';
import { formatEstimate, formatPercent } from '@cellcast/kit';
import { capacityPage, capacityText } from '@cellcast/report';
import {
  BLOCKING_RANGE,
  blockingTarget,
  type CapacityProgress,
  findCapacity,
} from '@cellcast/sweep';
import { share } from '@cellcast/units';
import { quantityFlag } from '../flags';
import { limitHeapGrowth } from '../heap';
import { withProgress } from '../output';
import { printWithPage } from '../page-output';
import { readInputs, type ScenarioOptions, withScenario } from '../scenario-command';

interface CapacityFlags extends ScenarioOptions {
  blocking?: number;
  precision?: number;
  html?: string;
}

export const blockingFlag = quantityFlag(
  blockingTarget,
  () => true,
  `a share ${BLOCKING_RANGE}, such as 1%`,
);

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
  withScenario(program.command('capacity'))
    .description('find the most demand that the network holds, beside plain unicast')
    .option(
      '--blocking <share>',
      'the share of requests that may be blocked (default: 1%)',
      blockingFlag,
    )
    .option(
      '--precision <share>',
      'stop when the 95% interval is within this; half takes four times as long (default: 2%)',
      quantityFlag(share, (value) => value >= 0.002 && value <= 0.2, 'a share from 0.2% to 20%'),
    )
    .option('--html <file>', 'write a report that plots blocking against demand')
    .action(run);
}
