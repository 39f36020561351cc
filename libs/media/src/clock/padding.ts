import { createHash, type Hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { FileContent } from '@cellcast/flute';
import { BOX_HEADER_BYTES, writeFreeBox } from './mp4';

const STEP_BYTES = 4096;
/** By the length of a first box: the digest's state after it. */
const hashes = new LRUCache<number, Hash>({ max: 256 });

/**
 * Fills `segment` with free boxes and then the fragment. Most of it is a first box of a round length,
 * which many segments share, so that only the rest has to be hashed.
 */
export function padded(fragment: Buffer, segment: Buffer): FileContent {
  const room = segment.length - fragment.length;
  const shared = STEP_BYTES * Math.floor((room - BOX_HEADER_BYTES) / STEP_BYTES);
  if (shared > 0) writeFreeBox(segment.subarray(0, shared));
  writeFreeBox(segment.subarray(shared, room));
  segment.set(fragment, room);
  const hash = hashes.get(shared) ?? createHash('md5').update(segment.subarray(0, shared));
  hashes.set(shared, hash);
  return { bytes: segment, md5: hash.copy().update(segment.subarray(shared)).digest('base64') };
}
