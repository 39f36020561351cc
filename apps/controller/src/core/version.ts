import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Built code lies one folder deeper than its source. */
const [manifest] = ['../../../../package.json', '../../../../../package.json']
  .map((path) => join(__dirname, path))
  .filter((path) => existsSync(path));

export const VERSION = (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;
