// Where each packet of a stream stands among its positions. A burst sends the packets of its own
// positions, so the sender, the receiver and the emulator agree on who brings which symbol.
import { BITS_PER_BYTE, sum } from '@cellcast/kit';
import { type SegmentedMedia, segmentCountOf, segmentSpanOf } from '@cellcast/video';
import { FileCoding } from './coding';
import { fdtXml, locationOf } from './fdt';
import { FDT_HEADER_BYTES, HEADER_BYTES, HIGHEST_TOI, IP_UDP_BYTES, SYMBOL_BYTES } from './packets';

const PACKETS_PER_FDT = 128;
/** Lets a sender that was held up catch up again. */
const PACING_HEADROOM = 1.01;
/** Keeps rounding from putting a packet that is on a boundary in both bursts, or in neither. */
const BOUNDARY_SECONDS = 1e-6;
const DATA_HEADERS = IP_UDP_BYTES + HEADER_BYTES;

export interface MediaFile {
  /** Relative to the manifest. */
  path: string;
  bytes: number;
  /** When a player first needs it, in seconds of video. */
  playsAt: number;
}

/** The files of one stream, segment by segment. */
export interface MediaTrack {
  video: string;
  lengthSeconds: number;
  segmentSeconds: number;
  filesOf(segment: number): readonly MediaFile[];
}

/** A file whose packets stand evenly from position `from` up to `to`. */
export interface PlacedFile extends MediaFile {
  location: string;
  coding: FileCoding;
  /** With its FDTs and all headers from IP up. */
  wireBytes: number;
  from: number;
  to: number;
}

/** The FDT goes before a file, now and then during it, and before its last packet for late joiners. */
export function followsFdt(packet: number, { packets }: FileCoding): boolean {
  return packet % PACKETS_PER_FDT === 0 || packet === packets - 1;
}

function fdtWireBytes(location: string, coding: FileCoding): number {
  const xml = fdtXml({ toi: HIGHEST_TOI, location }, coding, '='.repeat(24), 0);
  return IP_UDP_BYTES + FDT_HEADER_BYTES + xml.length;
}

export function segmentsIn({ lengthSeconds, segmentSeconds }: MediaTrack): number {
  return segmentCountOf(lengthSeconds, segmentSeconds);
}

export function segmentAt(track: MediaTrack, position: number): number {
  const segment = Math.floor((position - BOUNDARY_SECONDS) / track.segmentSeconds);
  return Math.max(0, Math.min(segment, segmentsIn(track) - 1));
}

/** Shares a segment's positions among its files, so that it goes out at one even rate. */
export function placeSegment(track: MediaTrack, segment: number, redundancy: number): PlacedFile[] {
  const [start, end] = segmentSpanOf(segment, track.lengthSeconds, track.segmentSeconds);
  const files = track.filesOf(segment).map(({ path, bytes, playsAt }): PlacedFile => {
    const location = locationOf(track.video, path);
    const coding = new FileCoding(bytes, redundancy);
    const fdts = Math.ceil((coding.packets - 1) / PACKETS_PER_FDT) + 1;
    const wireBytes =
      coding.payloadBytes + coding.packets * DATA_HEADERS + fdts * fdtWireBytes(location, coding);
    return { path, bytes, playsAt, location, coding, wireBytes, from: start, to: end };
  });
  const secondsPerByte = (end - start) / sum(files.map(({ wireBytes }) => wireBytes));
  for (let i = 1; i < files.length; i++)
    files[i].from = files[i - 1].to = files[i - 1].from + files[i - 1].wireBytes * secondsPerByte;
  return files;
}

export function placeTrack(track: MediaTrack, redundancy: number): PlacedFile[][] {
  return Array.from({ length: segmentsIn(track) }, (_, k) => placeSegment(track, k, redundancy));
}

export function positionOfPacket({ from, to, coding }: PlacedFile, packet: number): number {
  return from + ((to - from) * packet) / coding.packets;
}

/** How many of a file's packets stand before a position. */
export function packetsBefore({ from, to, coding }: PlacedFile, position: number): number {
  const packets = Math.ceil(((position - BOUNDARY_SECONDS - from) / (to - from)) * coding.packets);
  return Math.max(0, Math.min(packets, coding.packets));
}

/** The seconds of video by which play must trail the schedule, if each file is to be whole when it is needed. */
export function segmentDelayOf(files: readonly PlacedFile[]): number {
  return files.reduce((most, { to, playsAt }) => Math.max(most, to - playsAt), 0);
}

/** What the rate of a stream's packets follows from. */
export type TrackShape = Omit<SegmentedMedia, 'manifest' | 'profile'>;

/** The most that a stream's IP packets take at the bitrate: its fullest segment with all overhead. */
export function reservedRateOf(video: string, shape: TrackShape, redundancy: number): number {
  const { peakBitsPerSecond, segmentSeconds, mostFiles, longestPath } = shape;
  const coding = new FileCoding((peakBitsPerSecond * segmentSeconds) / BITS_PER_BYTE, redundancy);
  // Each further file rounds up its own symbols, and its repair symbols.
  const rounding = (mostFiles - 1) * (redundancy > 0 ? 2 : 1);
  const packets = coding.packets + rounding;
  const payloadBytes = coding.payloadBytes + (redundancy > 0 ? rounding * SYMBOL_BYTES : 0);
  const fdts = 2 * mostFiles + Math.floor(packets / PACKETS_PER_FDT);
  const fdtBytes = fdtWireBytes(locationOf(video, ''), coding) + longestPath;
  const bytes = payloadBytes + packets * DATA_HEADERS + fdts * fdtBytes;
  return (PACING_HEADROOM * BITS_PER_BYTE * bytes) / segmentSeconds;
}
