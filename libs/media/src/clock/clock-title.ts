import {
  type Allocate,
  type FileContent,
  LARGEST_FILE_BYTES,
  type MediaFile,
  type TrackShape,
} from '@cellcast/flute';
import { BITS_PER_BYTE, formatBytes, InputError } from '@cellcast/kit';
import { bytesOf, segmentCountOf, segmentSpanOf } from '@cellcast/video';
import { md5Of } from '../common/digest';
import { MASTER_PLAYLIST, playlistsOf } from '../common/playlists';
import type { StreamFiles, TitleDocuments } from '../common/title';
import { CODEC, HEIGHT, keyFrame, nextFrame, WIDTH } from './h264';
import { BOX_HEADER_BYTES, INIT_SEGMENT, fragmentOf, TIMESCALE, type VideoSample } from './mp4';
import { padded } from './padding';

const FRAMES_PER_SECOND = 10;
const LONGEST_SEGMENT_SECONDS = 2;
/** One key frame fits in this. A title too slow for it is sent faster than its bitrate. */
const LEAST_SEGMENT_BYTES = 5000;
export const CLOCK_MANIFEST = 'manifest.mpd';

/** A whole fraction of a slot, so that a pooled burst holds whole segments. */
export function clockSegmentSeconds(slotSeconds: number): number {
  return slotSeconds / Math.ceil(slotSeconds / LONGEST_SEGMENT_SECONDS - 1e-9);
}

function clockText(ticks: number): string {
  const tenths = Math.floor((10 * ticks) / TIMESCALE);
  const two = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  return `${two((tenths / 36_000) % 100)}:${two((tenths / 600) % 60)}:${two((tenths / 10) % 60)}.${tenths % 10}`;
}

function samplesOf(segment: number, start: number, end: number, frames: number): VideoSample[] {
  const tickOf = (frame: number): number => Math.round(start + ((end - start) * frame) / frames);
  const samples: VideoSample[] = [];
  for (let frame = 0, before = ''; frame < frames; frame++) {
    const text = clockText(tickOf(frame));
    const nal = frame === 0 ? keyFrame(text, segment % 2) : nextFrame(text, before, frame);
    samples.push({ nal, ticks: Math.max(1, tickOf(frame + 1) - tickOf(frame)) });
    before = text;
  }
  return samples;
}

/** A running clock, for a title that has no media. Each level is padded to its bitrate, and made when it is read. */
export class ClockTitle {
  private readonly segments: number;

  /** `bitrateOf` gives undefined for a level that the title lacks. */
  constructor(
    private readonly lengthSeconds: number,
    private readonly segmentSeconds: number,
    private readonly bitrateOf: (level: number) => number | undefined,
  ) {
    this.segments = segmentCountOf(lengthSeconds, segmentSeconds);
  }

  shapeOf(level: number): TrackShape {
    const rateOf = (segment: number): number => {
      const [from, to] = this.spanOf(segment);
      const init = segment === 0 ? INIT_SEGMENT.length : 0;
      return (BITS_PER_BYTE * (init + this.bytesIn(level, segment))) / (to - from);
    };
    return {
      segmentSeconds: Math.min(this.segmentSeconds, this.lengthSeconds),
      peakBitsPerSecond: Math.max(rateOf(0), rateOf(this.segments - 1)),
      mostFiles: 2,
      longestPath: this.pathOf(level, this.segments - 1).length,
    };
  }

  level(level: number): StreamFiles {
    return {
      filesOf: (segment) => this.filesOf(level, segment),
      read: (path, allocate) => this.read(path, allocate),
    };
  }

  private filesOf(level: number, segment: number): MediaFile[] {
    const [playsAt] = this.spanOf(segment);
    const own = { path: this.pathOf(level, segment), bytes: this.bytesIn(level, segment), playsAt };
    if (segment > 0) return [own];
    return [{ path: `clock-${level}-init.mp4`, bytes: INIT_SEGMENT.length, playsAt }, own];
  }

  private read(path: string, allocate: Allocate): FileContent | undefined {
    const [, level, number] = /^clock-([1-9]\d?)-(?:init\.mp4|([1-9]\d*)\.m4s)$/.exec(path) ?? [];
    if (!level || !this.bitrateOf(Number(level)) || Number(number) > this.segments)
      return undefined;
    if (!number) return { bytes: INIT_SEGMENT, md5: md5Of(INIT_SEGMENT) };
    const segment = Number(number) - 1;
    const [start, end] = this.spanOf(segment).map((seconds) => Math.round(seconds * TIMESCALE));
    const bytes = this.bytesIn(Number(level), segment);
    if (bytes > LARGEST_FILE_BYTES)
      throw new InputError(
        `a segment of ${formatBytes(bytes)} is too large to send; lower the bitrate or delivery.segment`,
      );
    let frames = Math.max(1, Math.round(((end - start) * FRAMES_PER_SECOND) / TIMESCALE));
    for (; frames >= 1; frames = Math.floor(frames / 2)) {
      const fragment = fragmentOf(segment + 1, start, samplesOf(segment, start, end, frames));
      if (fragment.length + BOX_HEADER_BYTES <= bytes) return padded(fragment, allocate(bytes));
    }
    throw new Error('a key frame does not fit the least segment');
  }

  documentsFor(levels: readonly number[]): TitleDocuments {
    const variants = levels.map((level) => ({
      name: `clock-${level}.m3u8`,
      bitsPerSecond: this.bitrateOf(level) as number,
      codecs: CODEC,
      resolution: `${WIDTH}x${HEIGHT}`,
      init: `clock-${level}-init.mp4`,
      segments: Array.from({ length: this.segments }, (_, segment) => {
        const [from, to] = this.spanOf(segment);
        return { path: this.pathOf(level, segment), seconds: to - from };
      }),
    }));
    const texts = [[CLOCK_MANIFEST, this.mpdOf(levels)], ...playlistsOf(variants, [])];
    const byPath = new Map(
      texts.map(([path, text]) => [path, { bytes: Buffer.from(text), isExtra: false }]),
    );
    return { manifest: CLOCK_MANIFEST, playlist: MASTER_PLAYLIST, byPath };
  }

  private mpdOf(levels: readonly number[]): string {
    const micros = (seconds: number): number => Math.round(1e6 * seconds);
    const [lastFrom, lastTo] = this.spanOf(this.segments - 1);
    const whole =
      this.segments > 1
        ? `<S t="0" d="${micros(this.segmentSeconds)}" r="${this.segments - 2}"/>`
        : '';
    return [
      '<?xml version="1.0" encoding="UTF-8"?>',
      `<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" profiles="urn:mpeg:dash:profile:isoff-live:2011" type="static" mediaPresentationDuration="PT${this.lengthSeconds.toFixed(3)}S" minBufferTime="PT${this.segmentSeconds.toFixed(3)}S">`,
      '<Period><AdaptationSet contentType="video" mimeType="video/mp4" startWithSAP="1">',
      '<SegmentTemplate timescale="1000000" initialization="clock-$RepresentationID$-init.mp4" media="clock-$RepresentationID$-$Number$.m4s" startNumber="1">',
      `<SegmentTimeline>${whole}<S d="${micros(lastTo - lastFrom)}"/></SegmentTimeline>`,
      '</SegmentTemplate>',
      ...levels.map(
        (level) =>
          `<Representation id="${level}" codecs="${CODEC}" width="${WIDTH}" height="${HEIGHT}" bandwidth="${Math.ceil(this.bitrateOf(level) as number)}"/>`,
      ),
      '</AdaptationSet></Period>',
      '</MPD>',
      '',
    ].join('\n');
  }

  private spanOf(segment: number): [number, number] {
    return segmentSpanOf(segment, this.lengthSeconds, this.segmentSeconds);
  }

  private pathOf(level: number, segment: number): string {
    return `clock-${level}-${segment + 1}.m4s`;
  }

  private bytesIn(level: number, segment: number): number {
    const rate = { bitsPerSecond: this.bitrateOf(level) as number };
    const [from, to] = this.spanOf(segment).map((position) => Math.round(bytesOf(rate, position)));
    return Math.max(LEAST_SEGMENT_BYTES, to - from - (segment === 0 ? INIT_SEGMENT.length : 0));
  }
}
