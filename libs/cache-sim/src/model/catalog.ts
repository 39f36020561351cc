import { type DemandRequest, type Stretch, stretchesOf } from '@cellcast/demand';
import { BITS_PER_BYTE, sum, sumOf } from '@cellcast/kit';
import { catalogBytes, type Stream, streamsOf, type Video } from '@cellcast/video';

/** The videos of a study, as streams. */
export class StudyCatalog {
  readonly streams: Stream[];
  readonly bytes: number;
  readonly mostLevels: number;
  /** By video: the index of its lowest stream. */
  readonly firstStream: Int32Array;
  /** By stream: the bitrate of the quality that it completes. */
  readonly qualityBitrates: Float64Array;

  constructor(readonly videos: readonly Video[]) {
    const streams = (this.streams = streamsOf(videos.map(atItsOwnSize)));
    this.bytes = catalogBytes(streams);
    this.mostLevels = videos.reduce((most, { bitrates }) => Math.max(most, bitrates.length), 1);
    this.firstStream = new Int32Array(videos.length);
    this.qualityBitrates = new Float64Array(streams.length);
    let video = 0;
    for (const { index, level, coding, bitsPerSecond } of streams) {
      if (level === 1) this.firstStream[video++] = index;
      const below = coding === 'layers' && level > 1 ? this.qualityBitrates[index - 1] : 0;
      this.qualityBitrates[index] = below + bitsPerSecond;
    }
  }

  /** The bitrate of each quality of a stream's video, lowest first. */
  ladderOf({ index, level, levels }: Stream): Float64Array {
    return this.qualityBitrates.subarray(index - level + 1, index - level + 1 + levels);
  }

  meanUnitBytes(unitSeconds: number): number {
    const units = sumOf(this.streams, (s) => Math.max(1, Math.ceil(s.lengthSeconds / unitSeconds)));
    return this.bytes / units;
  }
}

/** Bytes that round to none, for a video of size 0: a stream needs a bitrate. */
const NEXT_TO_NOTHING = 1e-9;

/** A size from a trace is that of all the video's streams together. */
function atItsOwnSize(video: Video): Video {
  const { sizeBytes, lengthSeconds, bitrates } = video;
  if (sizeBytes === undefined) return video;
  const bitsPerSecond =
    ((sizeBytes === 0 ? NEXT_TO_NOTHING : Math.max(1, sizeBytes)) * BITS_PER_BYTE) / lengthSeconds;
  return { ...video, bitrates: bitrates.map((rate) => bitsPerSecond * (rate / sum(bitrates))) };
}

/** Even a viewer who leaves at once has asked for this much. */
const GLIMPSE_SECONDS = 0.001;

/** What a viewer fetches: its stretches, none of them empty. */
export function fetchedStretches(request: DemandRequest, lengthSeconds: number): Stretch[] {
  const stretches = stretchesOf(request, lengthSeconds);
  for (const stretch of stretches) {
    stretch.from = Math.max(0, Math.min(stretch.from, lengthSeconds - GLIMPSE_SECONDS));
    stretch.to = Math.min(lengthSeconds, Math.max(stretch.to, stretch.from + GLIMPSE_SECONDS));
  }
  return stretches;
}
