import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Backend } from '../backend/backend';
import type { Config } from '../core/config';

/** Each store's libraries are loaded only if it is used. */
export async function openBackend(config: Config): Promise<Backend> {
  if (config.redisUrl)
    return (await import('../backend/redis/open')).openRedis(config.redisUrl, config);
  const { openEmbedded } = await import('../backend/embedded/open');
  if (config.dataDir) return openEmbedded(config.dataDir, config);
  const directory = mkdtempSync(join(tmpdir(), 'cellcast-store-'));
  const remove = (): void => rmSync(directory, { recursive: true, force: true });
  const backend = await openEmbedded(directory, config);
  // Open files outlive their names, so even a killed server leaves nothing behind.
  if (process.platform !== 'win32') remove();
  return { ...backend, close: () => backend.close().then(remove) };
}
