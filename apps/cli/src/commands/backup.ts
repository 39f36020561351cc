import type { Command } from 'commander';
import { InputError } from '@cellcast/kit';
import { backUp, PIPE, readStoreChoice } from '../../../controller/src/backup';
import { note, printResult } from '../output';
import { contentsText, reportStoreError, type TransferFlags, withStore } from '../store-transfer';

async function backup(file: string, flags: TransferFlags): Promise<void> {
  if (file === PIPE && (flags.json || process.stdout.isTTY))
    throw new InputError(
      'with "-" the backup goes to standard output; redirect it, without --json',
    );
  const summary = await backUp(readStoreChoice(flags, process.env), file);
  const text = `Saved ${contentsText(summary)}`;
  if (file === PIPE) note(`${text}.`);
  else printResult({ file, ...summary }, flags.json, () => `${text} to ${file}.`);
}

export function register(program: Command): void {
  withStore(program.command('backup').argument('<file>', 'where to write it, or - for a pipe'))
    .description("save a controller's store, also while it runs")
    .action((file: string, flags: TransferFlags) => backup(file, flags).catch(reportStoreError));
}
