import { statSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { isatty } from 'node:tty';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import { InputError } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { isGzip, markedEncoding } from '../files/encoding';
import { fileError } from '../files/errors';
import { Spool } from '../files/spool';
import { fileChunks, fileLabel, STANDARD_INPUT } from '../files/text';
import { isZstd, unzstd } from '../files/zstd';
import { isOracleGeneral, recordBlocks, recordsAsLines } from './oracle-general';
import { Byte } from './row';

/** A chunk is good only until the next is asked for. */
export type Chunks = () => Iterable<Buffer> | AsyncIterable<Buffer>;

/** A table's text as UTF-8 (or an unmarked code page) with LF or CRLF, readable many times. */
export interface TableInput {
  file: string;
  gzip: boolean;
  /** The format of a file that is not text, and is read as its CSV. */
  binary?: string;
  /** Those of such a file, in blocks. */
  records?: () => AsyncIterable<DataView>;
  /** Absent where neither the file nor the user names it. */
  encoding?: string;
  chunks: Chunks;
}

const CHUNK_BYTES = 2 ** 16;

/** Pipes give their bytes once, and a sweep asks again for each of its runs. */
const drained = new Map<string, Spool>();

function drain(path: string): Spool {
  if (path === STANDARD_INPUT && isatty(0)) {
    throw new InputError('standard input is a terminal; pipe the table in, or name its file');
  }
  const spool = new Spool();
  for (const chunk of fileChunks(path)) {
    // Refuses an endless device before it fills the disk.
    const isStart = spool.length === 0 && chunk.length > 4;
    if (isStart && ![isGzip, isZstd, isOracleGeneral].some((is) => is(chunk)))
      markedEncoding(chunk, fileLabel(path));
    spool.append(chunk);
  }
  drained.set(path, spool);
  return spool;
}

function storedBytes(path: string): () => Iterable<Buffer> {
  const isFile = path !== STANDARD_INPUT && path !== '/dev/stdin' && statSync(path).isFile();
  if (isFile) return () => fileChunks(path);
  const spool = drained.get(path) ?? drain(path);
  return function* () {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let at = 0; at < spool.length; at += CHUNK_BYTES) {
      const chunk = buffer.subarray(0, Math.min(CHUNK_BYTES, spool.length - at));
      spool.read(chunk, at);
      yield chunk;
    }
  };
}

function gunzipped(chunks: Chunks): Chunks {
  async function* copies(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks()) yield Buffer.from(chunk);
  }
  // An error reaches whoever reads the last stream.
  return () =>
    pipeline(Readable.from(copies()), createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
}

function transcoded(chunks: Chunks, encoding: string): Chunks {
  return async function* () {
    const decoder = iconv.getDecoder(encoding as Parameters<typeof iconv.getDecoder>[0]);
    let halfPair = '';
    for await (const chunk of chunks()) {
      const text = halfPair + decoder.write(Buffer.from(chunk));
      halfPair = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield Buffer.from(text.slice(0, text.length - halfPair.length));
    }
    yield Buffer.from(halfPair + (decoder.end() ?? ''));
  };
}

function withLineFeeds(chunks: Chunks): Chunks {
  return async function* () {
    for await (const chunk of chunks()) {
      for (let at = chunk.indexOf(Byte.Return); at >= 0; at = chunk.indexOf(Byte.Return, at))
        chunk[at] = Byte.LineFeed;
      yield chunk;
    }
  };
}

/** At least the first `length` bytes, or all that there are. */
export async function headOf(chunks: Chunks, length: number): Promise<Buffer> {
  const parts: Buffer[] = [];
  let total = 0;
  for await (const chunk of chunks()) {
    parts.push(Buffer.from(chunk));
    if ((total += chunk.length) >= length) break;
  }
  return Buffer.concat(parts);
}

/** Gives what goes wrong in the reading the file's name. */
function naming<T>(
  file: string,
  parts: () => Iterable<T> | AsyncIterable<T>,
): () => AsyncIterable<T> {
  return async function* () {
    try {
      yield* parts();
    } catch (error) {
      throw fileError(error, 'read', file);
    }
  };
}

export async function openSource(path: string, givenEncoding?: string): Promise<TableInput> {
  const file = fileLabel(path);
  try {
    const stored = storedBytes(path);
    const start = await headOf(stored, 4);
    const gzip = isGzip(start) && !isOracleGeneral(start);
    const unpacked: Chunks = gzip
      ? gunzipped(stored)
      : isZstd(start)
        ? () => unzstd(stored(), file)
        : stored;
    const binary = isOracleGeneral(await headOf(unpacked, CHUNK_BYTES))
      ? "libCacheSim's oracleGeneral"
      : undefined;
    const blocks = (): AsyncIterable<DataView> => recordBlocks(unpacked(), file);
    const plain: Chunks = binary ? () => recordsAsLines(blocks()) : unpacked;
    const encoding = markedEncoding(await headOf(plain, CHUNK_BYTES), file) ?? givenEncoding;
    const text = encoding ? transcoded(plain, encoding) : plain;
    const head = await headOf(text, LIMITS.rowBytes);
    const lines =
      head.includes(Byte.Return) && !head.subarray(0, -1).includes(Byte.LineFeed)
        ? withLineFeeds(text)
        : text;
    const records = binary ? naming(file, blocks) : undefined;
    return { file, gzip, binary, records, encoding, chunks: naming(file, lines) };
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}
