import type { Command } from 'commander';
import { simulate } from '@cellcast/emulator';
import { counted, InputError, repeated } from '@cellcast/kit';
import { simulationPage, simulationText } from '@cellcast/report';
import { notesOnMedia } from '@cellcast/sender';
import { limitHeapGrowth } from '../heap';
import { note, printResult, withProgress } from '../output';
import { withOutputs } from '../page-output';
import { PcapOutput, pcapText } from '../pcap-output';
import { readInputs, type ScenarioOptions, withScenario } from '../scenario-command';

interface SimulateFlags extends ScenarioOptions {
  log?: string;
  html?: string;
  pcap?: string;
}

async function run(file: string | undefined, options: SimulateFlags): Promise<void> {
  limitHeapGrowth(70);
  const { scenario, workload } = await readInputs(file, options);
  const paths = [options.pcap, options.log, options.html];
  if (repeated(paths.filter((path) => path !== undefined)) !== undefined) {
    const flags = options.pcap === undefined ? '--log and --html' : '--pcap, --log and --html';
    throw new InputError(`two outputs would go to one place; give ${flags} a file each`);
  }
  if (options.pcap !== undefined) notesOnMedia(workload).forEach(note);
  await withOutputs(paths, async ([pcapFile, log, html]) => {
    const capture = pcapFile && new PcapOutput(pcapFile, scenario);
    const result = await withProgress('Simulating', (onProgress) =>
      simulate(scenario, workload, {
        onProgress,
        onMulticast: capture?.onMulticast,
        onLine: log && ((line) => log.write(`${JSON.stringify(line)}\n`)),
      }),
    );
    result.warnings.forEach(note);
    const pcap = await capture?.write();
    log?.commit();
    html?.commit(simulationPage(result, scenario));
    for (const [reason, rows] of Object.entries(result.skippedRows)) {
      const isNews = workload.trace?.skippedRows[reason] === undefined;
      if (isNews) note(`skipped ${counted(rows, 'row')}: ${reason}; list it under areas`);
    }
    if (pcap && pcapFile?.isStandardOutput) note(pcapText(pcap));
    else
      printResult({ ...result, pcap }, options.json, () =>
        [simulationText(result), ...(pcap ? [pcapText(pcap)] : [])].join('\n\n'),
      );
    if (result.lateRequests + result.terminal.requestsOverLimit > 0) process.exitCode = 1;
  });
}

export function register(program: Command): void {
  withScenario(program.command('simulate'))
    .option('--log <file>', 'write every request and burst as JSON Lines')
    .option('--html <file>', 'write a report with charts, as one self-contained page')
    .option('--pcap <file>', 'write the multicast packets, in virtual time; - for standard output')
    .action(run);
}
