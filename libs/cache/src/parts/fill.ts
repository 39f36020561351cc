import { bytesOf, type Stream } from '@cellcast/video';
import type { LoadedPart, Part, SizedPart } from './edge-caches';

/**
 * Fills one cache with the parts that are sent most often, which saves the most traffic for each
 * byte. Ties keep their order, a part that is cut keeps its beginning, and a part that is never
 * sent is left out.
 */
export function fillByDensity(
  parts: readonly LoadedPart[],
  streams: readonly Stream[],
  capacityBytes: number,
): SizedPart[] {
  return fillInOrder(byDensity(parts), streams, capacityBytes).taken;
}

export function byDensity(parts: readonly LoadedPart[]): LoadedPart[] {
  return parts
    .filter((part) => part.sendsPerSecond > 0 && part.to > part.from)
    .sort((a, b) => b.sendsPerSecond - a.sendsPerSecond);
}

/** Less room than this is rounding error, and takes no sliver of the next part. */
const CRUMB_BYTES = 0.01;

/** Takes parts from the front until the room is used up, cutting the last. */
export function fillInOrder(
  parts: readonly Part[],
  streams: readonly Stream[],
  capacityBytes: number,
): { taken: SizedPart[]; left: Part[] } {
  const taken: SizedPart[] = [];
  let roomBytes = capacityBytes;
  for (const [i, { stream, from, to }] of parts.entries()) {
    if (roomBytes < CRUMB_BYTES) return { taken, left: parts.slice(i) };
    const { bitsPerSecond } = streams[stream];
    const bytes = bytesOf({ bitsPerSecond }, to - from);
    if (bytes > roomBytes + CRUMB_BYTES) {
      const cut = from + ((to - from) * roomBytes) / bytes;
      taken.push({ stream, from, to: cut, bitsPerSecond });
      return { taken, left: [{ stream, from: cut, to }, ...parts.slice(i + 1)] };
    }
    taken.push({ stream, from, to, bitsPerSecond });
    roomBytes -= bytes;
  }
  return { taken, left: [] };
}
