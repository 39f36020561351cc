import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { InputError } from '@cellcast/kit';
import { checkRoom, prepareDirectory } from './disk';
import { checkHead } from './file-check';
import { storeFileIn } from './lmdb-file';

/**
 * Keeps other processes out of a data directory, and answers with the way to let go.
 * LMDB's table of readers is backed by the system's file locks, so a killed holder leaves no lock.
 */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  prepareDirectory(directory);
  const path = join(directory, 'owner.mdb');
  const files = [path, storeFileIn(directory)].flatMap((file) => [file, `${file}-lock`]);
  if (!files.every(existsSync)) checkRoom(directory);
  checkHead(path, 'delete it, as it holds no data');
  const lock = open({ path });
  const inUse = (by: string): InputError =>
    new InputError(
      `${directory} is in use by ${by}; stop that server, choose another --data directory, or share one Redis with --redis`,
    );
  try {
    const reading = lock.useReadTransaction();
    lock.readerCheck();
    const readers = lock.readerList().match(/^\s*\d+/gm) ?? [];
    const other = readers.map(Number).find((pid) => pid !== process.pid);
    if (other === undefined) {
      return () => {
        reading.done();
        return lock.close();
      };
    }
    reading.done();
    throw inUse(`process ${other}`);
  } catch (error) {
    await lock.close();
    // In another container the holder can have our own process id; LMDB then refuses the reader.
    throw error instanceof InputError ? error : inUse('another process');
  }
}
