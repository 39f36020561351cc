// Just enough of H.264 (baseline, CAVLC) to show a row of glyphs. A glyph is one macroblock of raw
// samples, the background is predicted from its neighbours, and what has not changed is skipped.

const COLUMNS = 12;
const ROWS = 7;
const TEXT_ROW = 3;
export const WIDTH = 16 * COLUMNS;
export const HEIGHT = 16 * ROWS;
export const CODEC = 'avc1.42c01e';

const BACKGROUND = { luma: 40, blue: 140, red: 122 };
const INK = 235;

const NAL = { slice: 0x41, idr: 0x65, sps: 0x67, pps: 0x68 };
const MB_TYPE = { dcPredicted: 3, rawInI: 25, rawInP: 30 };

/** Five rows of three dots, as five octal digits. */
const GLYPHS: Record<string, string> = {
  '0': '75557', '1': '26227', '2': '71747', '3': '71717', '4': '55711', '5': '74717', '6': '74757',
  '7': '71111', '8': '75757', '9': '75717', ':': '02020', '.': '00002', ' ': '00000',
}; // prettier-ignore

/** The last row and column stay clear, since the neighbours take their colour from them. */
function samplesOf(rows: string): Buffer {
  const samples = Buffer.alloc(384, BACKGROUND.luma)
    .fill(BACKGROUND.blue, 256)
    .fill(BACKGROUND.red, 320);
  for (let y = 0; y < 15; y++) {
    for (let x = 0; x < 12; x++)
      if ((Number(rows[Math.floor(y / 3)]) << (x >> 2)) & 4) samples[16 * y + x + 2] = INK;
  }
  return samples;
}
const SAMPLES = new Map(Object.entries(GLYPHS).map(([glyph, rows]) => [glyph, samplesOf(rows)]));

/** Room for a frame of nothing but raw macroblocks. One unit is written at a time. */
const scratch = Buffer.alloc(400 * COLUMNS * ROWS);

class NalWriter {
  private length = 1;
  private bitCount = 0;
  private pending = 0;

  constructor(header: number) {
    scratch[0] = header;
  }

  /** Up to 24 of them. */
  bits(count: number, value: number): this {
    this.pending = (this.pending << count) | value;
    for (this.bitCount += count; this.bitCount >= 8; this.bitCount -= 8) {
      const byte = (this.pending >>> (this.bitCount - 8)) & 0xff;
      // Two zero bytes and a small one would look like a start code.
      if (byte <= 3 && scratch[this.length - 1] === 0 && scratch[this.length - 2] === 0)
        scratch[this.length++] = 3;
      scratch[this.length++] = byte;
    }
    return this;
  }

  /** Exp-Golomb codes. A signed 0 is written as an unsigned one. */
  codes(...values: number[]): this {
    for (const value of values) this.bits(2 * (32 - Math.clz32(value + 1)) - 1, value + 1);
    return this;
  }

  /** No sample is under 4, so none needs an escape. */
  raw(glyph: string): void {
    const samples = SAMPLES.get(glyph) as Buffer;
    this.bits((8 - this.bitCount) % 8, 0);
    scratch.set(samples, this.length);
    this.length += samples.length;
  }

  end(): Buffer {
    this.bits(1, 1).bits((8 - this.bitCount) % 8, 0);
    return Buffer.from(scratch.subarray(0, this.length));
  }
}

/** Baseline at level 3: four bits of frame number, output in decoding order, one reference frame. */
export const SPS = new NalWriter(NAL.sps)
  .bits(24, 0x42c01e).codes(0, 0, 2, 1).bits(1, 0).codes(COLUMNS - 1, ROWS - 1).bits(4, 0b1100).end(); // prettier-ignore

/** CAVLC, and slices that may turn the deblocking filter off. */
export const PPS = new NalWriter(NAL.pps)
  .codes(0, 0).bits(2, 0).codes(0, 0, 0).bits(3, 0).codes(0, 0, 0).bits(3, 0b100).end(); // prettier-ignore

function firstBlockOf(text: string): number {
  return TEXT_ROW * COLUMNS + Math.floor((COLUMNS - text.length) / 2);
}

/** `id` must differ from the last key frame's. */
export function keyFrame(text: string, id: number): Buffer {
  const first = firstBlockOf(text);
  // The first macroblock has no neighbour to take the background from.
  const glyphAt = (block: number): string | undefined =>
    block === 0 ? ' ' : block < first ? undefined : text.at(block - first);
  const nal = new NalWriter(NAL.idr).codes(0, 7, 0).bits(4, 0).codes(id).bits(2, 0).codes(0, 1);
  for (let block = 0; block < COLUMNS * ROWS; block++) {
    const glyph = glyphAt(block);
    if (glyph !== undefined) {
      nal.codes(MB_TYPE.rawInI).raw(glyph);
      continue;
    }
    nal.codes(MB_TYPE.dcPredicted, 0, 0);
    // "No coefficients" has another code beside a raw macroblock, which counts as full of them.
    const isBesideRaw = glyphAt(block - COLUMNS) ?? (block % COLUMNS > 0 && glyphAt(block - 1));
    if (isBesideRaw) nal.bits(6, 0b11);
    else nal.bits(1, 1);
  }
  return nal.end();
}

/** The frame `number` after a key frame. Both texts have one length. */
export function nextFrame(text: string, before: string, number: number): Buffer {
  const nal = new NalWriter(NAL.slice)
    .codes(0, 5, 0)
    .bits(4, number % 16)
    .bits(3, 0)
    .codes(0, 1);
  let next = 0;
  for (let i = 0, block = firstBlockOf(text); i < text.length; i++, block++) {
    if (text[i] === before[i]) continue;
    nal.codes(block - next, MB_TYPE.rawInP).raw(text[i]);
    next = block + 1;
  }
  return nal.codes(COLUMNS * ROWS - next).end();
}
