import { accessSync, constants, mkdirSync, statfsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@cellcast/kit';
import { checkFormat, STORE_FORMAT } from '../backend';
import { WritesRefusedError } from '../store-errors';
import type { LmdbRoot } from './lmdb-file';

/** With less than this free, a disk counts as full. */
export const LEAST_ROOM_BYTES = 2 ** 20;
const CAUSE_MS = 100;

export function prepareDirectory(directory: string): void {
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    accessSync(directory, constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `cannot keep data in ${directory} (${code}); give --data a directory that this user may write`,
    );
  }
}

/** False also where that cannot be told, which a write will then show. */
export function isDiskFull(directory: string): boolean {
  try {
    const { bavail, bsize, blocks } = statfsSync(directory);
    return blocks > 0 && bavail * bsize < LEAST_ROOM_BYTES;
  } catch {
    return false;
  }
}

/** LMDB maps a new lock file before it has any blocks, and a full disk then raises SIGBUS. */
export function checkRoom(directory: string): void {
  if (isDiskFull(directory))
    throw new InputError(`the disk of ${directory} is full; make room on it`);
}

/** Runs `writes` as one flushed transaction. Fails with a WritesRefusedError that names the cause. */
export async function commit(root: LmdbRoot, directory: string, writes: () => void): Promise<void> {
  try {
    await root.batch(writes);
  } catch (error) {
    // The cause comes as the rejection of a second promise, which may never settle.
    const { commitError } = error as { commitError?: Promise<never> };
    if (!commitError) throw error;
    const cause = commitError.catch((inner: Error) => inner);
    const { message } = await Promise.race([cause, sleep(CAUSE_MS, error as Error)]);
    // LMDB calls a write that only partly fitted an input/output error.
    const full = /space|quota|too large/i.test(message) || isDiskFull(directory);
    throw new WritesRefusedError(
      full
        ? "the store's disk is full; make room on it"
        : "the store's disk takes no writes; see the log",
      message,
    );
  }
}

export async function markFormat(root: LmdbRoot, directory: string): Promise<void> {
  const format = root.get('format');
  checkFormat(format, directory);
  if (format !== String(STORE_FORMAT))
    await commit(root, directory, () => void root.put('format', String(STORE_FORMAT)));
}
