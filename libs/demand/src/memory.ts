import { getHeapStatistics } from 'node:v8';
import { formatBytes, InputError } from '@cellcast/kit';

/** The part of the heap that holds only short-lived objects. */
const YOUNG_BYTES = 48 * 2 ** 20;

/** In a workload, before anything is built from it. */
export const BYTES_PER_VIDEO = 110;

/** `key` is the setting to blame. `bytes` should be the least ever measured, so that nothing which fits is refused. */
export function refuseBeyondMemory(key: string, what: string, bytes: number, remedy: string): void {
  const limit = getHeapStatistics().heap_size_limit - YOUNG_BYTES;
  if (bytes <= limit) return;
  throw new InputError(
    `${key}: ${what} need at least ${formatBytes(bytes, 2)}, and Node may use ${formatBytes(limit, 2)}; ${remedy}, or give Node more with NODE_OPTIONS=--max-old-space-size=MB`,
  );
}
