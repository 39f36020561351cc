import { type PlacedFile, placeTrack } from '@cellcast/flute';
import type { TitleIndex } from './answers';
import type { FileAssembly } from './file-assembly';

/** One of the title's files, and how far it has come. Times are seconds on the receiver's clock. */
export interface WantedFile extends PlacedFile {
  level: number;
  segment: number;
  assembly?: FileAssembly;
  /** Whether it is being fetched or checked. */
  isBusy: boolean;
  /** Whether some of it was to come by multicast, which makes what is missing a repair. */
  wasListenedFor: boolean;
  /** Set once its packets have given wrong bytes; it then comes by unicast alone. */
  isSpoilt: boolean;
  patchBytes: number;
  repairBytes: number;
  wholeAt?: number;
}

/** For each track, its files in order of position. */
export function wantedFilesOf(
  { video, length, tracks }: TitleIndex,
  redundancy: number,
): WantedFile[][] {
  return tracks.map(({ level, segmentSeconds, segments }) => {
    const track = {
      video,
      lengthSeconds: length,
      segmentSeconds,
      filesOf: (k: number) => segments[k],
    };
    const fresh = {
      isBusy: false,
      wasListenedFor: false,
      isSpoilt: false,
      patchBytes: 0,
      repairBytes: 0,
    };
    return placeTrack(track, redundancy).flatMap((files, segment) =>
      files.map((file) => ({ ...file, level, segment, ...fresh })),
    );
  });
}
