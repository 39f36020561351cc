import { counted, sum } from '@cellcast/kit';
import { bytesOf, type Video } from './video';

/** Sizes that are rounded, or leave out a container's headers, are within this share of length × bitrate. */
const SIZE_TOLERANCE = 0.01;

export function notesOnUnusedSizes(videos: readonly Video[]): string[] {
  const unused = videos.filter(({ sizeBytes, lengthSeconds, bitrates }) => {
    const bytes = bytesOf({ bitsPerSecond: sum(bitrates) }, lengthSeconds);
    return sizeBytes !== undefined && Math.abs(sizeBytes - bytes) > SIZE_TOLERANCE * bytes;
  });
  return unused.length === 0
    ? []
    : [
        `The size given for ${counted(unused.length, 'video')} was not used: here a video's size is its length × its bitrate. ` +
          'Only `cellcast cache` goes by the size column; give a bitrate column to match it.',
      ];
}
