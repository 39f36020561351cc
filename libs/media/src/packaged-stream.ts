import { basename } from 'node:path';
import type { Scenario } from '@cellcast/scenario';
import { slotSeconds } from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';
import { CLOCK_MANIFEST, clockSegmentSeconds, ClockTitle } from './clock/clock-title';

export interface PackagedStream extends Stream {
  /** Its media's, or those of the running clock that stands in. */
  segmentSeconds: number;
  /** Its media's list of files, where a `TitleLoader` has made that already. */
  table?: SharedArrayBuffer;
}

export function packaged(
  stream: Stream,
  { delivery, radio }: Pick<Scenario, 'delivery' | 'radio'>,
): PackagedStream {
  const segmentSeconds =
    stream.media?.segmentSeconds ?? clockSegmentSeconds(slotSeconds(delivery.segment, radio));
  return { ...stream, segmentSeconds };
}

export function manifestNameOf({ media }: Pick<Stream, 'media'>): string {
  return media ? basename(media.manifest) : CLOCK_MANIFEST;
}

/** The running clock for some of a video's streams. */
export function clockOf(streams: readonly PackagedStream[]): ClockTitle {
  const [{ lengthSeconds, segmentSeconds }] = streams;
  return new ClockTitle(
    lengthSeconds,
    segmentSeconds,
    (level) => streams.find((stream) => stream.level === level)?.bitsPerSecond,
  );
}
