import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { valueAt, withValue } from '@cellcast/scenario';
import { STANDARD_INPUT } from '../files/text';

/** The keys that name files, each with the words that mean something else there. */
const PATH_KEYS: Record<string, string[]> = {
  'catalog.file': [STANDARD_INPUT],
  'catalog.manifest': [],
  'demand.trace': [STANDARD_INPUT],
  'radio.layout.sites': [],
  'tiers.topology': ['path', 'tree'],
  'players.throughput': [],
};

/** Also takes `~/`, and the backslashes of a file written on Windows. A URL stays as it is. */
export function resolvePath(folder: string, path: string): string {
  if (/^https?:\/\//i.test(path)) return path;
  const whole = resolve(folder, path.replace(/^~(?=\/)/, homedir));
  return path.includes('\\') && !existsSync(whole)
    ? resolve(folder, path.replaceAll('\\', '/'))
    : whole;
}

/** `document` with each path in it changed. */
export function withPaths(document: unknown, change: (path: string) => string): unknown {
  return Object.entries(PATH_KEYS).reduce((data, [key, words]) => {
    const changed = (value: unknown): unknown => {
      if (Array.isArray(value)) return value.map(changed);
      if (value === '' || (typeof value !== 'string' && typeof value !== 'number')) return value;
      const path = String(value);
      if (key === 'radio.layout.sites' && /^[\d.+-]+$/.test(path)) return Number(path);
      return words.find((word) => word === path.toLowerCase()) ?? change(path);
    };
    const path = key.split('.');
    return withValue(data, path, changed(valueAt(data, path)));
  }, document);
}

export function withAbsolutePaths(document: unknown, folder: string): unknown {
  return withPaths(document, (path) => resolvePath(folder, path));
}
