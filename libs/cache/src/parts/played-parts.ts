import { type Stream, watchCurveOf, type Watching } from '@cellcast/video';
import type { LoadedPart } from './edge-caches';

/** A stream as one part, sent as often as its mean position is played. */
export function wholePart(
  stream: Stream,
  rate: number,
  watching: Watching | undefined,
): LoadedPart {
  const sendsPerSecond = rate * watchCurveOf(watching, stream).watchedShare;
  return { stream: stream.index, from: 0, to: stream.lengthSeconds, sendsPerSecond };
}

/** A stream's bands, each sent as often as it is played. */
export function playedParts(
  stream: Stream,
  rate: number,
  watching: Watching | undefined,
): LoadedPart[] {
  return watchCurveOf(watching, stream)
    .plays.within()
    .map(({ from, to, value }) => ({
      stream: stream.index,
      from,
      to,
      sendsPerSecond: rate * value,
    }));
}
