import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Backend, BackendOptions } from './backend/backend';
import type { StoreChoice } from '../core/config';

/** Each store's libraries are loaded only if it is used. */
export async function openBackend(options: StoreChoice & BackendOptions): Promise<Backend> {
  if (options.redisUrl)
    return (await import('./backend/redis/open')).openRedis(options.redisUrl, options);
  const { openEmbedded } = await import('./backend/embedded/open');
  if (options.dataDir) return openEmbedded(options.dataDir, options);
  const directory = mkdtempSync(join(tmpdir(), 'cellcast-store-'));
  const remove = (): void => rmSync(directory, { recursive: true, force: true });
  const backend = await openEmbedded(directory, options, tmpdir()).catch((error: Error) => {
    remove();
    throw error;
  });
  // Open files outlive their names, so even a killed server leaves nothing behind.
  if (process.platform !== 'win32') remove();
  return { ...backend, close: () => backend.close().then(remove) };
}
