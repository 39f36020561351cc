import { closeSync, openSync, readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { InputError } from '@cellcast/kit';
import { LIMITS, mebibytes } from '@cellcast/units';
import { decodeText, isGzip } from './encoding';
import { fileError, whenReady } from './errors';
import { protectInput } from './inputs';

export const STANDARD_INPUT = '-';

const CHUNK_BYTES = 2 ** 16;

export function fileLabel(path: string): string {
  return path === STANDARD_INPUT ? 'standard input' : path;
}

/** A file's bytes, in one buffer that each step overwrites. */
export function* fileChunks(path: string): Generator<Buffer, void> {
  const inherited = path === STANDARD_INPUT || path === '/dev/stdin';
  const descriptor = inherited ? 0 : openSync(path, 'r');
  if (!inherited) protectInput(path);
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let length; (length = whenReady(() => readSync(descriptor, buffer))) > 0;) {
      yield buffer.subarray(0, length);
    }
  } finally {
    if (!inherited) closeSync(descriptor);
  }
}

/** Reads a whole file, plain or gzipped, in UTF-8, UTF-16, UTF-32 or Windows-1252. */
export function readText(path: string, maxBytes: number = LIMITS.documentBytes): string {
  const file = fileLabel(path);
  const tooLarge = new InputError(
    `${file} is larger than the limit of ${mebibytes(maxBytes)}; check that it is the file you meant`,
  );
  try {
    const chunks: Buffer[] = [];
    let total = 0;
    for (const chunk of fileChunks(path)) {
      if ((total += chunk.length) > maxBytes) throw tooLarge;
      chunks.push(Buffer.from(chunk));
    }
    const bytes = Buffer.concat(chunks);
    const plain = isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: maxBytes }) : bytes;
    return decodeText(plain, file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge;
    throw fileError(error, 'read', file);
  }
}
