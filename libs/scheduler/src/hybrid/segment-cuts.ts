import { segmentCountOf, type Stream } from '@cellcast/video';
import { type Layout, type Loop, loopsOf } from '../layout';

/**
 * A layout and its loops, cut at the stream's real segment boundaries if it has media. Each cut moves
 * up to a boundary from which the loop still comes round in time at the bitrate or less. A loop
 * that is left with no segment is dropped.
 */
export function cutAtSegments(layout: Layout, stream: Stream): { layout: Layout; loops: Loop[] } {
  const { lengthSeconds, media } = stream;
  const planned = loopsOf(layout, lengthSeconds);
  if (!media || planned.length === 0) return { layout, loops: planned };

  const loops: Loop[] = [];
  let end = segmentCountOf(lengthSeconds, media.segmentSeconds);
  let to = lengthSeconds;
  for (const loop of planned.toReversed()) {
    const first = Math.ceil(Math.max(loop.from, to / 2) / media.segmentSeconds - 1e-9);
    if (first >= end) continue;
    const from = first * media.segmentSeconds;
    loops.push({ from, to, pace: Math.min(1, (to - from) / from) });
    [end, to] = [first, from];
  }
  return { layout: { ...layout, headSeconds: to }, loops: loops.reverse() };
}
