import { createWriteStream, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '@cellcast/kit';
import type { StoreContents, StoreRecord } from '../backend/contents';
import type { StoreChoice } from '../core/config';
import { replaceFile } from '../core/replace-file';
import { BackupFile, writeBackup } from './backup-file';

/** Stands for standard output in a backup, and for standard input in a restore. */
export const PIPE = '-';

export interface BackupSummary {
  takenAt: string;
  areas: number;
  /** Changes since the areas' snapshots. */
  journalEntries: number;
  /** Idempotency keys that have not expired. */
  keys: number;
}

/** Each store's libraries are loaded only if it is used. */
async function contentsOf({ redisUrl, dataDir }: StoreChoice): Promise<StoreContents> {
  if (redisUrl) return (await import('../backend/redis/redis-contents')).redisContents(redisUrl);
  if (dataDir) return (await import('../backend/embedded/lmdb-contents')).lmdbContents(dataDir);
  throw new InputError('name the store, with --data DIR or --redis URL');
}

/** Counts the records that pass, and leaves out expired keys. */
class RecordTally {
  private readonly areas = new Set<string>();
  private journalEntries = 0;
  private keys = 0;

  async *count(records: AsyncIterable<StoreRecord>): AsyncIterable<StoreRecord> {
    for await (const record of records) {
      if (record.type === 'key' && record.expiresAt <= Date.now()) continue;
      if (record.type === 'key') this.keys++;
      if (record.type === 'journal') this.journalEntries++;
      if (record.type === 'snapshot') this.areas.add(record.area);
      yield record;
    }
  }

  summary(takenAt: string): BackupSummary {
    return {
      takenAt,
      areas: this.areas.size,
      journalEntries: this.journalEntries,
      keys: this.keys,
    };
  }
}

/** An earlier backup at `path` is replaced only by a whole one. */
export async function backUp(store: StoreChoice, path: string): Promise<BackupSummary> {
  const tally = new RecordTally();
  const records = tally.count((await contentsOf(store)).read());
  const takenAt = new Date().toISOString();
  if (path === PIPE) await writeBackup(records, takenAt, process.stdout);
  else await intoFile(path, (draft) => writeBackup(records, takenAt, privateFile(draft)));
  return tally.summary(takenAt);
}

/** Viewers' ids are secrets, so only the user may read a backup. */
function privateFile(path: string): ReturnType<typeof createWriteStream> {
  return createWriteStream(path, { mode: 0o600 });
}

async function intoFile(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  if (/\.mdb(-lock)?$/.test(path) || (existsSync(path) && !statSync(path).isFile()))
    throw new InputError(`${path} cannot be the backup; name a file such as cellcast.backup.gz`);
  const draft = `${path}.${process.pid}.draft`;
  try {
    await write(draft);
    replaceFile(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw new InputError(`cannot write ${path} (${code}); check its folder, and that it has room`);
  }
}

/** The whole backup is checked before the store is touched. */
export async function restore(
  store: StoreChoice,
  path: string,
  replace: boolean,
): Promise<BackupSummary> {
  const contents = await contentsOf(store);
  async function from(file: BackupFile): Promise<BackupSummary> {
    for await (const record of file.records()) void record;
    const tally = new RecordTally();
    await contents.write(tally.count(file.records()), replace);
    return tally.summary(file.takenAt);
  }
  if (path !== PIPE) return from(new BackupFile(path));
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-restore-'));
  try {
    const copy = join(folder, 'backup');
    await pipeline(process.stdin, privateFile(copy));
    return await from(new BackupFile(copy, 'standard input'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
