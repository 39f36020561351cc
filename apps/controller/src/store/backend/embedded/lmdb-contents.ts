import { existsSync, linkSync, rmSync } from 'node:fs';
import { replaceFile } from '../../../core/replace-file';
import { checkFormat } from '../backend';
import {
  inBatches,
  noNetworkError,
  type StoreContents,
  type StoreRecord,
  takenError,
} from '../contents';
import { lockDirectory } from './directory-lock';
import { checkRoom, commit, markFormat } from './disk';
import { checkHead, checkPages } from './file-check';
import { type LmdbRoot, type LmdbTables, openRoot, openTables, storeFileIn } from './lmdb-file';
import { putKey } from './lmdb-keys';

const FIRST_GENERATION = 1;

/** One read transaction sees one instant, whatever the controller writes meanwhile. */
function* recordsIn(root: LmdbRoot, place: string): Iterable<StoreRecord> {
  checkFormat(root.get('format'), place);
  const { registry, journal, parts, generations, keys } = openTables(root);
  if (!registry?.getKeysCount({ limit: 1 })) throw noNetworkError(place);
  const transaction = root.useReadTransaction();
  try {
    for (const { key: revision, value: text } of registry.getRange({ transaction }))
      yield { type: 'registry', revision, text };
    for (const { key, value: text } of parts.getRange({ transaction })) {
      const [area, generation] = key;
      if (generation === generations.get(area, { transaction }))
        yield { type: 'snapshot', area, text };
    }
    for (const { key, value: text } of journal.getRange({ transaction }))
      yield { type: 'journal', area: key[0], sequence: key[1], text };
    for (const { value } of keys.getRange({ transaction })) {
      const { answers, ...rest } = value;
      if (answers !== undefined) yield { type: 'key', ...rest, answers };
    }
  } finally {
    transaction.done();
  }
}

async function* read(directory: string): AsyncIterable<StoreRecord> {
  const path = storeFileIn(directory);
  if (!existsSync(path)) throw noNetworkError(directory);
  checkHead(path);
  const root = openRoot(path, true);
  try {
    const holding = root.useReadTransaction();
    try {
      checkPages(path);
    } finally {
      holding.done();
    }
    yield* recordsIn(root, directory);
  } finally {
    await root.close();
  }
}

function put(tables: LmdbTables, record: StoreRecord, partCounts: Map<string, number>): void {
  switch (record.type) {
    case 'registry':
      return void tables.registry.put(record.revision, record.text);
    case 'journal':
      return void tables.journal.put([record.area, record.sequence], record.text);
    case 'snapshot': {
      const index = partCounts.get(record.area) ?? 0;
      partCounts.set(record.area, index + 1);
      void tables.generations.put(record.area, FIRST_GENERATION);
      return void tables.parts.put([record.area, FIRST_GENERATION, index], record.text);
    }
    case 'key': {
      const { key, fingerprint, answers, expiresAt } = record;
      return putKey(tables, { key, fingerprint, answers, expiresAt });
    }
  }
}

async function fill(
  path: string,
  directory: string,
  all: AsyncIterable<StoreRecord>,
): Promise<void> {
  const root = openRoot(path);
  try {
    const tables = openTables(root);
    const partCounts = new Map<string, number>();
    for await (const { records } of inBatches(all))
      await commit(root, directory, () => records.forEach((one) => put(tables, one, partCounts)));
    await markFormat(root, directory);
  } finally {
    await root.close();
  }
}

/** The new file takes the old one's name only when it is whole. The old one stays beside it. */
async function write(
  directory: string,
  records: AsyncIterable<StoreRecord>,
  replace: boolean,
): Promise<void> {
  const path = storeFileIn(directory);
  const draft = `${path}.draft`;
  const removeDraft = (): void =>
    [draft, `${draft}-lock`].forEach((file) => rmSync(file, { force: true }));
  const unlock = await lockDirectory(directory);
  try {
    if (existsSync(path) && !replace) throw takenError(directory);
    removeDraft();
    checkRoom(directory);
    await fill(draft, directory, records);
    if (existsSync(path)) {
      let number = 1;
      while (existsSync(`${path}.replaced-${number}`)) number++;
      linkSync(path, `${path}.replaced-${number}`);
    }
    replaceFile(draft, path);
  } finally {
    removeDraft();
    await unlock();
  }
}

export function lmdbContents(directory: string): StoreContents {
  return {
    read: () => read(directory),
    write: (records, { replace }) => write(directory, records, replace),
  };
}
