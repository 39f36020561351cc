import { createReadStream } from 'node:fs';
import type { Redis } from 'ioredis';
import { hashOf, KEPT_SECONDS, PREFIX } from './queue';

const CHUNK_BYTES = 2 ** 22;

function keyOf(hash: string): string {
  return `${PREFIX}:blob:${hash}`;
}

/** Stores bytes under their hash, unless they are there already. */
export async function putBlob(redis: Redis, bytes: Buffer): Promise<string> {
  const hash = hashOf(bytes);
  if (!(await redis.expire(keyOf(hash), KEPT_SECONDS)))
    await redis.set(keyOf(hash), bytes, 'EX', KEPT_SECONDS);
  return hash;
}

export async function getBlob(redis: Redis, hash: string): Promise<Buffer> {
  const bytes = await redis.getBuffer(keyOf(hash));
  if (bytes && hashOf(bytes) === hash) return bytes;
  throw new Error(
    'an input file is no longer in Redis; run the sweep again, on a Redis that evicts nothing',
  );
}

/** Answers with the hashes of the file's chunks. */
export async function putFile(redis: Redis, path: string): Promise<string[]> {
  const hashes: string[] = [];
  for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES }))
    hashes.push(await putBlob(redis, chunk as Buffer));
  return hashes;
}
