import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdtempSync,
  openSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { InputError } from '@cellcast/kit';
import { LOST_PART, sizeOfRecord, type StoreContents, type StoreRecord } from '../backend/contents';
import type { StoreChoice } from '../../core/config';
import { replaceFile } from '../../core/replace-file';
import { BackupFile, writeBackup } from './backup-file';

/** Stands for standard output in a backup, and for standard input in a restore. */
export const PIPE = '-';
/** Viewers' ids are secrets, so only the user may read a backup. */
const PRIVATE = 0o600;

export interface BackupSummary {
  takenAt: string;
  areas: number;
  /** Those of them that had lost data in the store. */
  damagedAreas: number;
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

function emptySummary(takenAt: string): BackupSummary {
  return { takenAt, areas: 0, damagedAreas: 0, journalEntries: 0, keys: 0 };
}

/** Counts the records that pass, and leaves out expired keys. */
async function* tallied(
  records: AsyncIterable<StoreRecord>,
  summary: BackupSummary,
): AsyncIterable<StoreRecord> {
  const areas = new Set<string>();
  for await (const record of records) {
    if (record.type === 'key' && record.expiresAt <= Date.now()) continue;
    if (record.type === 'key') summary.keys++;
    if (record.type === 'journal') summary.journalEntries++;
    if (record.type === 'snapshot') summary.areas = areas.add(record.area).size;
    if (record.type === 'snapshot' && record.text === LOST_PART) summary.damagedAreas++;
    yield record;
  }
}

/** An earlier backup at `path` is replaced only by a whole one. */
async function intoFile(path: string, write: (output: Writable) => Promise<void>): Promise<void> {
  if (/\.mdb(-lock)?$/.test(path) || (existsSync(path) && !statSync(path).isFile()))
    throw new InputError(
      `${path} cannot be the backup; name a file such as state.gz, or - for a pipe`,
    );
  const target = existsSync(path) ? realpathSync(path) : path;
  const draft = `${target}.${process.pid}.draft`;
  try {
    await write(createWriteStream(draft, { fd: openSync(draft, 'w', PRIVATE) }));
    replaceFile(draft, target);
  } finally {
    if (existsSync(draft)) rmSync(draft);
  }
}

export async function backUp(
  store: StoreChoice,
  path: string,
  signal?: AbortSignal,
): Promise<BackupSummary> {
  const contents = await contentsOf(store);
  const summary = emptySummary(new Date().toISOString());
  const write = (output: Writable): Promise<void> =>
    writeBackup(tallied(contents.read(), summary), summary.takenAt, output, signal);
  try {
    await (path === PIPE ? write(process.stdout) : intoFile(path, write));
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    const name = path === PIPE ? 'standard output' : path;
    throw new InputError(
      `cannot write the backup to ${name} (${code}); check that place, and its room`,
    );
  }
  return summary;
}

/** The whole backup is checked before the store is touched, so one from a pipe is copied first. */
export async function restore(
  store: StoreChoice,
  path: string,
  replace: boolean,
): Promise<BackupSummary> {
  const contents = await contentsOf(store);
  async function from(file: BackupFile): Promise<BackupSummary> {
    let bytes = 0;
    for await (const record of tallied(file.records(), emptySummary('')))
      bytes += sizeOfRecord(record);
    const summary = emptySummary(file.takenAt);
    await contents.write(tallied(file.records(), summary), { replace, bytes });
    return summary;
  }
  if (path !== PIPE && !(existsSync(path) && statSync(path).isFIFO()))
    return from(new BackupFile(path));
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-restore-'));
  try {
    const copy = join(folder, 'backup');
    await pipeline(path === PIPE ? process.stdin : createReadStream(path), createWriteStream(copy));
    return await from(new BackupFile(copy, path === PIPE ? 'standard input' : path));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
