import { closeSync, fsyncSync, openSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';

function flush(path: string, flags: string): void {
  const file = openSync(path, flags);
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** After a power cut, `path` is either what it was or the whole of `draft`. */
export function replaceFile(draft: string, path: string): void {
  flush(draft, 'r+');
  renameSync(draft, path);
  if (process.platform !== 'win32') flush(dirname(path), 'r');
}
