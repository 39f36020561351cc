import { EventEmitter } from 'node:events';
import { type Backend, type BackendOptions } from '../backend';
import { lockDirectory } from './directory-lock';
import { markFormat } from './disk';
import { checkPages } from './file-check';
import { type LmdbRoot, openRoot, storeFileIn } from './lmdb-file';
import { LmdbStore } from './lmdb-store';
import { LocalQueue } from './local-queue';

/** `disk` is any path on the store's disk, for a directory that will not stay. */
export async function openEmbedded(
  directory: string,
  options: BackendOptions,
  disk = directory,
): Promise<Backend> {
  const path = storeFileIn(directory);
  const unlock = await lockDirectory(directory);
  let root: LmdbRoot | undefined;
  async function close(): Promise<void> {
    await root?.close();
    await unlock();
  }
  try {
    checkPages(path);
    root = openRoot(path);
    await markFormat(root, directory);
    const store = new LmdbStore(root, disk, options.keyRetentionMs);
    const messages = new EventEmitter();
    return {
      store,
      queue: new LocalQueue(() => store.nowMs()),
      bus: {
        publish: async (channel, message) => void messages.emit(`bus:${channel}`, message),
        subscribe: async (channel, receive) => void messages.on(`bus:${channel}`, receive),
      },
      place: path,
      warnings: [],
      // A disk that is full or slow is not fixed by opening the store again.
      broken: new Promise(() => undefined),
      close: () => store.close().then(close),
    };
  } catch (error) {
    await close();
    throw error;
  }
}
