import { LRUCache } from 'lru-cache';
import {
  type Allocate,
  type FileContent,
  reservedRateOf,
  type SendableTrack,
} from '@cellcast/flute';
import { fileTablesOf, TabledFiles } from './file-table';
import { clockOf, type PackagedStream } from './packaged-stream';
import type { StreamFiles } from './common/title';

const KEPT_BYTES = 2 ** 26;
const BYTES_PER_TRACK = 2 ** 14;

export interface LibraryTrack extends SendableTrack {
  /** As `read`, but undefined for a path that is none of the track's. */
  find(path: string): FileContent | undefined;
}

/** Opens streams as they are asked for. It keeps a bounded number of their lists, and none of their bytes. */
export class MediaLibrary {
  private readonly tracks = new LRUCache<string, LibraryTrack>({ maxSize: KEPT_BYTES });

  constructor(private readonly redundancy: number) {}

  /** At the bitrate, from IP up. It opens no file. */
  reservedRateOf(stream: PackagedStream): number {
    const shape = stream.media ?? clockOf([stream]).shapeOf(stream.level);
    return reservedRateOf(stream.video, shape, this.redundancy);
  }

  /** Media with no `table` is listed on the spot, and throws an InputError if it is not what it was. */
  trackOf(stream: PackagedStream): LibraryTrack {
    const { video, level, lengthSeconds, bitsPerSecond, segmentSeconds, media } = stream;
    const key = `${level} ${lengthSeconds} ${bitsPerSecond} ${media?.manifest}\0${video}`;
    const known = this.tracks.get(key);
    if (known) return known;
    const table = media && (stream.table ?? fileTablesOf(media, level)[level - 1]);
    const files: StreamFiles =
      media && table ? new TabledFiles(media.manifest, table) : clockOf([stream]).level(level);
    const find = (path: string, allocate: Allocate = Buffer.allocUnsafe): FileContent | undefined =>
      files.read(path, allocate);
    const track: LibraryTrack = {
      video,
      lengthSeconds,
      segmentSeconds,
      reservedBitsPerSecond: this.reservedRateOf(stream),
      filesOf: (segment) => files.filesOf(segment),
      read: (path, allocate) => find(path, allocate) as FileContent,
      find,
    };
    this.tracks.set(key, track, { size: BYTES_PER_TRACK + (table?.byteLength ?? 0) });
    return track;
  }
}
