import { basename } from 'node:path';
import { LRUCache } from 'lru-cache';
import {
  type Allocate,
  type FileContent,
  reservedRateOf,
  type SendableTrack,
  type TrackShape,
} from '@cellcast/flute';
import { readTitleFiles } from '@cellcast/ingest';
import type { Scenario } from '@cellcast/scenario';
import { slotSeconds } from '@cellcast/scheduler';
import type { Stream } from '@cellcast/video';
import { CLOCK_MANIFEST, clockSegmentSeconds, ClockTitle } from './clock/clock-title';
import { FileTitle } from './file-title';
import type { MediaTitle } from './title';

const HELD_TITLE_BYTES = 2 ** 27;
const KEPT_TRACKS = 1000;

export function manifestNameOf({ media }: Pick<Stream, 'media'>): string {
  return media ? basename(media.manifest) : CLOCK_MANIFEST;
}

export interface PackagedStream extends Stream {
  /** Its media's, or those of the running clock that stands in. */
  segmentSeconds: number;
}

export function packaged(
  stream: Stream,
  { delivery, radio }: Pick<Scenario, 'delivery' | 'radio'>,
): PackagedStream {
  const segmentSeconds =
    stream.media?.segmentSeconds ?? clockSegmentSeconds(slotSeconds(delivery.segment, radio));
  return { ...stream, segmentSeconds };
}

/** Opens titles as they are asked for. It keeps a bounded number of their lists, and none of their bytes. */
export class MediaLibrary {
  private readonly titles = new LRUCache<string, MediaTitle>({
    maxSize: HELD_TITLE_BYTES,
    sizeCalculation: ({ heldBytes }) => Math.min(heldBytes, HELD_TITLE_BYTES),
  });
  private readonly tracks = new LRUCache<string, SendableTrack>({ max: KEPT_TRACKS });

  constructor(private readonly redundancy: number) {}

  /** The title of some of a video's streams. Throws an InputError if its files are not what they were. */
  titleOf(streams: readonly PackagedStream[]): MediaTitle {
    const [{ media, level }] = streams;
    if (!media) return this.clockOf(streams);
    const title = this.titles.get(media.manifest) ?? new FileTitle(readTitleFiles(media, level));
    this.titles.set(media.manifest, title);
    return title;
  }

  /** Undefined for a path that is none of the stream's title's segments. */
  read(
    streams: readonly PackagedStream[],
    path: string,
    allocate: Allocate = Buffer.allocUnsafe,
  ): FileContent | undefined {
    return this.titleOf(streams).read(path, allocate);
  }

  /** At the play rate, from IP up. It opens no file. */
  reservedRateOf(stream: PackagedStream): number {
    return reservedRateOf(stream.video, this.shapeOf(stream), this.redundancy);
  }

  trackOf(stream: PackagedStream): SendableTrack {
    const { video, level, lengthSeconds, bitsPerSecond, segmentSeconds, media } = stream;
    const key = `${level} ${lengthSeconds} ${bitsPerSecond} ${media?.manifest}\0${video}`;
    const track: SendableTrack = this.tracks.get(key) ?? {
      video,
      lengthSeconds,
      segmentSeconds,
      reservedBitsPerSecond: this.reservedRateOf(stream),
      filesOf: (segment) => this.titleOf([stream]).filesOf(level, segment),
      read: (path, allocate) => this.read([stream], path, allocate) as FileContent,
    };
    this.tracks.set(key, track);
    return track;
  }

  private shapeOf(stream: PackagedStream): TrackShape {
    return stream.media ?? this.clockOf([stream]).shapeOf(stream.level);
  }

  private clockOf(streams: readonly PackagedStream[]): ClockTitle {
    return new ClockTitle(
      streams[0].lengthSeconds,
      streams[0].segmentSeconds,
      (level) => streams.find((stream) => stream.level === level)?.bitsPerSecond,
    );
  }
}
