import type { Command } from 'commander';
import { counted } from '@cellcast/kit';
import type { Flags } from '../../controller/src/core/config';
import { type BackupSummary, StoreError } from '../../controller/src/store/backup';
import { note } from './output';

export type TransferFlags = Pick<Flags, 'data' | 'redis'> & { json?: boolean };

export function withStore(command: Command): Command {
  return command
    .option('--data <dir>', 'the directory of an embedded store (or CELLCAST_DATA_DIR)')
    .option('--redis <url>', 'a Redis (or REDIS_URL)')
    .option('--json', 'print the result as JSON');
}

export function contentsText({ areas, damagedAreas, keys }: BackupSummary): string {
  const damaged = damagedAreas > 0 ? ` (${damagedAreas} damaged)` : '';
  return `the catalogue, ${counted(areas, 'area')}${damaged} and ${counted(keys, 'idempotency key')}`;
}

/** A store that fails is no bad input and no fault of the program, so it gets one line and exit code 1. */
export function reportStoreError(error: unknown): void {
  if (!(error instanceof StoreError)) throw error;
  note(error.message);
  process.exitCode = 1;
}
