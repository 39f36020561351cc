import { BITS_PER_BYTE, firstIndex } from '@cellcast/kit';

/** One stream's real media. Segment k takes up the positions from k × `segmentSeconds`. */
export interface SegmentedMedia {
  /** The absolute path of its manifest. */
  manifest: string;
  segmentSeconds: number;
  /** The rate of its fullest segment, which a channel must reserve. */
  peakBitsPerSecond: number;
  /** The bytes before each of `PROFILE_SEGMENTS`, and last those of the whole stream. */
  profile: number[];
  /** These two bound the overhead of its packets: files in a segment, and a path as a URL has it. */
  mostFiles: number;
  longestPath: number;
}

/** As much of a stream as says where its segments and bytes are. */
interface MeasuredStream {
  lengthSeconds: number;
  bitsPerSecond: number;
  media?: SegmentedMedia;
}

/** Each of the first 64 segments, then steps of 3%, so that a long title is stored as a short list. */
const PROFILE_SEGMENTS = [0];
for (let k = 0; k < 1e7;) PROFILE_SEGMENTS.push((k += Math.max(1, Math.floor(k / 32))));

/** A remainder of under half a segment goes with the one before, or its rate would be the peak. */
export function segmentCountOf(lengthSeconds: number, segmentSeconds: number): number {
  return Math.max(1, Math.round(lengthSeconds / segmentSeconds));
}

export function segmentSpanOf(
  segment: number,
  lengthSeconds: number,
  segmentSeconds: number,
): [from: number, to: number] {
  const isLast = segment + 1 === segmentCountOf(lengthSeconds, segmentSeconds);
  return [segment * segmentSeconds, isLast ? lengthSeconds : (segment + 1) * segmentSeconds];
}

export function profileOf(segmentBytes: readonly number[]): number[] {
  const profile: number[] = [];
  let total = 0;
  segmentBytes.forEach((bytes, segment) => {
    if (segment === PROFILE_SEGMENTS[profile.length]) profile.push(total);
    total += bytes;
  });
  return [...profile, total];
}

function bytesBefore(position: number, lengthSeconds: number, media: SegmentedMedia): number {
  const { profile, segmentSeconds } = media;
  const last = profile.length - 1;
  const positionOf = (i: number): number =>
    i === last ? lengthSeconds : PROFILE_SEGMENTS[i] * segmentSeconds;
  const next = firstIndex(1, last, (i) => positionOf(i) > position);
  const share = (position - positionOf(next - 1)) / (positionOf(next) - positionOf(next - 1));
  return profile[next - 1] + share * (profile[next] - profile[next - 1]);
}

/** The bytes of `seconds` of a stream from a position on: its segments' own, where it has media. */
export function bytesFrom(stream: MeasuredStream, position: number, seconds: number): number {
  const { media, lengthSeconds, bitsPerSecond } = stream;
  if (!media) return (bitsPerSecond * seconds) / BITS_PER_BYTE;
  return (
    bytesBefore(position + seconds, lengthSeconds, media) -
    bytesBefore(position, lengthSeconds, media)
  );
}

/** What a channel reserves to send a stream at the bitrate. */
export function peakRateOf({ media, bitsPerSecond }: MeasuredStream): number {
  return media ? media.peakBitsPerSecond : bitsPerSecond;
}

/** The whole number of segments that is nearest to `seconds`, in seconds. */
export function inWholeSegments(seconds: number, media: SegmentedMedia | undefined): number {
  return media ? segmentCountOf(seconds, media.segmentSeconds) * media.segmentSeconds : seconds;
}
