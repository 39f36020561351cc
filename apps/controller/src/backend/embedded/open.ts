import { EventEmitter } from 'node:events';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
} from 'node:fs';
import { endianness } from 'node:os';
import { join } from 'node:path';
import { open } from 'lmdb';
import { InputError } from '@cellcast/kit';
import { type Backend, type BackendOptions, checkFormat, STORE_FORMAT } from '../backend';
import { lockDirectory } from './directory-lock';
import { LmdbStore } from './lmdb-store';
import { LocalQueue } from './local-queue';

const LMDB_MAGIC = Buffer.from(endianness() === 'LE' ? 'dec0efbe' : 'beefc0de', 'hex');

function prepare(directory: string): void {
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

/** LMDB crashes the process on a file that is not its own. */
function checkMagic(path: string): void {
  if (!existsSync(path)) return;
  const start = Buffer.alloc(64);
  const file = openSync(path, 'r');
  const length = readSync(file, start);
  closeSync(file);
  if (length > 0 && !start.includes(LMDB_MAGIC)) {
    throw new InputError(
      `${path} is damaged or is not a Cellcast store; restore it from a copy, or choose another --data directory`,
    );
  }
}

export async function openEmbedded(directory: string, options: BackendOptions): Promise<Backend> {
  const path = join(directory, 'cellcast.mdb');
  prepare(directory);
  checkMagic(path);
  const unlock = await lockDirectory(directory);
  // With overlapping sync a commit resolves before it is flushed.
  const root = open<string, string>({ path, encoding: 'string', overlappingSync: false });
  const close = (): Promise<void> => root.close().then(unlock);
  try {
    const format = root.get('format');
    checkFormat(format, directory);
    if (format !== String(STORE_FORMAT)) await root.put('format', String(STORE_FORMAT));
  } catch (error) {
    await close();
    throw error;
  }

  const messages = new EventEmitter();
  const broken = new Promise<Error>((resolve) => messages.once('broken', resolve));
  const store = new LmdbStore(root, options.keyRetentionMs, (error) =>
    messages.emit('broken', error),
  );
  return {
    store,
    queue: new LocalQueue(() => store.nowMs()),
    bus: {
      publish: async (channel, message) => void messages.emit(`bus:${channel}`, message),
      subscribe: async (channel, receive) => void messages.on(`bus:${channel}`, receive),
    },
    warnings: [],
    // A slow disk is not fixed by opening the store again.
    silenceTimeoutMs: () => Infinity,
    broken,
    close: () => store.close().then(close),
  };
}
