import { causeOf, InputError, printable } from '@cellcast/kit';

const LONGEST_PATH = 500;
const TOO_LONG = 'the name is too long; check the path';
const FULL = 'the disk is full; free some space or choose another place';

const CAUSES: Record<string, { read?: string; write?: string }> = {
  ENOENT: {
    read: 'there is no such file; check the path',
    write: 'its folder does not exist; create it or choose another path',
  },
  ENOTDIR: {
    read: 'there is no such file; check the path',
    write: 'a part of its path is not a folder; choose another path',
  },
  EISDIR: { read: 'it is a folder; name a file in it', write: 'it is a folder; name a file in it' },
  EACCES: {
    read: 'permission is denied; make it readable',
    write: 'permission is denied; choose another path',
  },
  ENAMETOOLONG: { read: TOO_LONG, write: TOO_LONG },
  EROFS: { write: 'the disk is read-only; choose another path' },
  ENOSPC: { write: FULL },
  EDQUOT: { write: FULL },
};

/** Turns the system's complaint about a file into an InputError; any other error stays as it is. */
export function fileError(error: unknown, action: 'read' | 'write', path: string): unknown {
  const { code, errno, message } = error as NodeJS.ErrnoException;
  if (code === undefined || (errno === undefined && code !== 'ERR_INVALID_ARG_VALUE')) return error;
  if (/^https?:/i.test(path))
    return new InputError(
      `cannot ${action} ${printable(path, LONGEST_PATH)}: only local files are used; download it and name the copy`,
    );
  const cause = code.startsWith('Z_')
    ? `its gzip data is damaged or cut short (${message}); copy or compress it again`
    : (CAUSES[code]?.[action] ?? `${causeOf(error)}; check the path`);
  return new InputError(`cannot ${action} ${printable(path, LONGEST_PATH)}: ${cause}`);
}

const RETRY_MS = 2;

/** Repeats a read or write for as long as a non-blocking pipe is not ready for it. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}
