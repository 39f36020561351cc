import { readdirSync, statSync } from 'node:fs';
import { appendFile, mkdir, truncate, writeFile } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import type { Redis } from 'ioredis';
import { loadWorkload } from '@cellcast/demand';
import { fileError, filesUsedBy, type FileUses, withPaths } from '@cellcast/ingest';
import { InputError } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { getBlob, putBlob, putFile } from './blobs';

/** A media segment has no chunks, since a run needs only its size. */
interface ShippedFile {
  path: string;
  bytes: number;
  chunks: string[];
}

function pathsOf(scenario: Scenario): string[] {
  const paths: string[] = [];
  withPaths(scenario, (path) => (paths.push(path), path));
  return paths;
}

/** Scenarios with the same key read the same files. */
export function inputsKey(scenario: Scenario): string {
  const { columns, format, media } = scenario.catalog;
  return JSON.stringify([pathsOf(scenario), columns, format, media]);
}

async function filesOf(scenario: Scenario): Promise<FileUses> {
  // Only reading a catalogue shows which manifests and segments it leads to.
  const untraced = { ...scenario, demand: { ...scenario.demand, trace: undefined } };
  const files = await filesUsedBy(() => loadWorkload(untraced));
  for (const path of pathsOf(scenario)) {
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    const own = isFolder
      ? readdirSync(path)
          .map((name) => join(path, name))
          .filter((one) => statSync(one).isFile())
      : [path];
    for (const file of own) files.set(file, 'content');
  }
  return files;
}

/** Puts a scenario's files in Redis, and answers with the hash of their list. */
export async function shipInputs(redis: Redis, scenario: Scenario): Promise<string> {
  const shipped: ShippedFile[] = [];
  for (const [path, use] of await filesOf(scenario)) {
    try {
      const stats = statSync(path);
      if (!stats.isFile())
        throw new InputError(
          `${path} is not a plain file; save it as one, or pipe it to standard input`,
        );
      const chunks = use === 'content' ? await putFile(redis, path) : [];
      shipped.push({ path, bytes: stats.size, chunks });
    } catch (error) {
      throw fileError(error, 'read', path);
    }
  }
  return putBlob(redis, Buffer.from(JSON.stringify(shipped)));
}

/** Where a path of the sweep's machine lies in a worker's folder. It cannot lead out of that. */
export function placeIn(folder: string, path: string): string {
  return join(folder, join(sep, path.replaceAll('\\', '/').replace(/^(\w):/, '$1')));
}

export async function unpackInputs(redis: Redis, list: string, folder: string): Promise<void> {
  const shipped = JSON.parse((await getBlob(redis, list)).toString()) as ShippedFile[];
  for (const { path, bytes, chunks } of shipped) {
    const file = placeIn(folder, path);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, '');
    for (const hash of chunks) await appendFile(file, await getBlob(redis, hash));
    if (chunks.length === 0) await truncate(file, bytes);
  }
}
