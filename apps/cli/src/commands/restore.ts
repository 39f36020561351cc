import type { Command } from 'commander';
import { readStoreChoice, restore } from '../../../controller/src/store/backup';
import { printResult } from '../output';
import { contentsText, reportStoreError, type TransferFlags, withStore } from '../store-transfer';

interface RestoreFlags extends TransferFlags {
  replace?: boolean;
}

async function run(file: string, flags: RestoreFlags): Promise<void> {
  const summary = await restore(readStoreChoice(flags, process.env), file, flags.replace ?? false);
  printResult(
    { file, ...summary },
    flags.json,
    () => `Restored ${contentsText(summary)}, as of ${summary.takenAt}.`,
  );
}

export function register(program: Command): void {
  withStore(program.command('restore').argument('<file>', 'a backup, or - for a pipe'))
    .option('--replace', 'replace the network that the store holds')
    .action((file: string, flags: RestoreFlags) => run(file, flags).catch(reportStoreError));
}
