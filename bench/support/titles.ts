import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { segmentsIn } from '@cellcast/flute';
import { clockOf, MediaLibrary, type PackagedStream } from '@cellcast/media';
import { streamsOf } from '@cellcast/video';

export function clockStream(
  video: string,
  lengthSeconds: number,
  bitsPerSecond: number,
  segmentSeconds = 2,
): PackagedStream {
  const [stream] = streamsOf([
    { id: video, lengthSeconds, coding: 'single', bitrates: [bitsPerSecond] },
  ]);
  return { ...stream, segmentSeconds };
}

/** Saves a running clock as files, which then are real media like any other. Answers with its MPD's path. */
export function writeTitle(folder: string, stream: PackagedStream): string {
  const track = new MediaLibrary(0).trackOf(stream);
  const { manifest, byPath } = clockOf([stream]).documentsFor([1]);
  mkdirSync(folder, { recursive: true });
  for (const [path, { bytes }] of byPath) writeFileSync(join(folder, path), bytes);
  for (let segment = 0; segment < segmentsIn(track); segment++) {
    for (const { path } of track.filesOf(segment))
      writeFileSync(join(folder, path), track.read(path).bytes);
  }
  return join(folder, manifest);
}
