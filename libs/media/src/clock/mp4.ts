// Fragmented MP4 (ISO/IEC 14496-12) around one H.264 track.
import { sumOf } from '@cellcast/kit';
import { HEIGHT, PPS, SPS, WIDTH } from './h264';

export const TIMESCALE = 1000;
const LENGTH_BYTES = 4;
export const BOX_HEADER_BYTES = 8;
const ONE = 0x10000;
const KEY_SAMPLE = 0x02000000;
const OTHER_SAMPLE = 0x01010000;

export interface VideoSample {
  nal: Buffer;
  ticks: number;
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32BE(value, 4 * i));
  return bytes;
}

const text = (letters: string): Buffer => Buffer.from(letters, 'latin1');
const zeros = (count: number): Buffer => Buffer.alloc(count);
const MATRIX = words(ONE, 0, 0, 0, ONE, 0, 0, 0, 0x40000000);

function box(type: string, ...content: Buffer[]): Buffer {
  return Buffer.concat([
    words(BOX_HEADER_BYTES + sumOf(content, ({ length }) => length)),
    text(type),
    ...content,
  ]);
}

const AVC1 = box(
  'avc1',
  words(0, 1, 0, 0, 0, 0, WIDTH * ONE + HEIGHT, 72 * ONE, 72 * ONE, 0, ONE),
  zeros(30),
  words(24 * ONE + 0xffff),
  box(
    'avcC',
    Buffer.from([1, ...SPS.subarray(1, 4), 0xff, 0xe1, 0, SPS.length, ...SPS]),
    Buffer.from([1, 0, PPS.length, ...PPS]),
  ),
);
const SAMPLE_TABLE = box(
  'stbl',
  box('stsd', words(0, 1), AVC1),
  ...['stts', 'stsc', 'stco'].map((type) => box(type, words(0, 0))),
  box('stsz', words(0, 0, 0)),
);
const MEDIA = box(
  'mdia',
  box('mdhd', words(0, 0, 0, TIMESCALE, 0, 0x55c4 * ONE)),
  box('hdlr', words(0, 0), text('vide'), zeros(13)),
  box(
    'minf',
    box('vmhd', words(1, 0, 0)),
    box('dinf', box('dref', words(0, 1), box('url ', words(1)))),
    SAMPLE_TABLE,
  ),
);

export const INIT_SEGMENT = Buffer.concat([
  box('ftyp', text('iso6'), words(0), text('iso6mp41dash')),
  box(
    'moov',
    box('mvhd', words(0, 0, 0, TIMESCALE, 0, ONE, 0x100 * ONE, 0, 0), MATRIX, zeros(24), words(2)),
    box(
      'trak',
      box('tkhd', words(3, 0, 0, 1, 0, 0, 0, 0, 0, 0), MATRIX, words(WIDTH * ONE, HEIGHT * ONE)),
      MEDIA,
    ),
    box('mvex', box('trex', words(0, 1, 1, 0, 0, 0))),
  ),
]);

function fragmentHeader(
  number: number,
  startTicks: number,
  rows: number[],
  dataOffset: number,
): Buffer {
  const baseIsMoof = 0x20000;
  const hasOffsetDurationSizeFlags = 0x701;
  return box(
    'moof',
    box('mfhd', words(0, number)),
    box(
      'traf',
      box('tfhd', words(baseIsMoof, 1)),
      box('tfdt', words(0, startTicks)),
      box('trun', words(hasOffsetDurationSizeFlags, rows.length / 3, dataOffset, ...rows)),
    ),
  );
}

const EMPTY_HEADER_BYTES = fragmentHeader(0, 0, [], 0).length;

export function fragmentOf(number: number, startTicks: number, samples: VideoSample[]): Buffer {
  const rows = samples.flatMap(({ nal, ticks }, i) => [
    ticks,
    LENGTH_BYTES + nal.length,
    i === 0 ? KEY_SAMPLE : OTHER_SAMPLE,
  ]);
  const dataOffset = EMPTY_HEADER_BYTES + 4 * rows.length + BOX_HEADER_BYTES;
  const data = box('mdat', ...samples.flatMap(({ nal }) => [words(nal.length), nal]));
  return Buffer.concat([fragmentHeader(number, startTicks, rows, dataOffset), data]);
}

/** Makes `target` one box that a player passes over. */
export function writeFreeBox(target: Buffer): void {
  target.fill(0);
  target.write('free', target.writeUInt32BE(target.length), 'latin1');
}
