import type { Command } from 'commander';
import { InputError } from '@cellcast/kit';
import { backUp, PIPE, readStoreChoice, StoreError } from '../../../controller/src/store/backup';
import { note, printResult } from '../output';
import { contentsText, reportStoreError, type TransferFlags, withStore } from '../store-transfer';

async function backup(file: string, flags: TransferFlags): Promise<void> {
  if (file === PIPE && (flags.json || process.stdout.isTTY))
    throw new InputError(
      'with "-" the backup goes to standard output; redirect it, without --json',
    );
  // A reader that stops early ends other commands quietly, but here it means that there is no backup.
  if (file === PIPE) process.stdout.removeAllListeners('error');
  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interruption.abort());
  const summary = await backUp(
    readStoreChoice(flags, process.env),
    file,
    interruption.signal,
  ).catch((error: Error) => {
    throw interruption.signal.aborted ? new StoreError('the backup was interrupted') : error;
  });
  const text = `Saved ${contentsText(summary)}`;
  if (file === PIPE) note(`${text}.`);
  else printResult({ file, ...summary }, flags.json, () => `${text} to ${file}.`);
}

export function register(program: Command): void {
  withStore(
    program.command('backup').argument('<file>', 'where to write it, or - for a pipe'),
  ).action((file: string, flags: TransferFlags) => backup(file, flags).catch(reportStoreError));
}
