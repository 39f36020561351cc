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

const NAL = { slice: 0x41, idr: 0x65, sps: 0x67, pps: 0x68, filler: 0x0c };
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

class NalWriter {
  private readonly pieces: Buffer[] = [];
  private bytes: number[];
  private bitCount = 0;
  private pending = 0;

  constructor(header: number) {
    this.bytes = [header];
  }

  bits(count: number, value: number): this {
    for (let bit = count - 1; bit >= 0; bit--) {
      this.pending = (this.pending << 1) | ((value >> bit) & 1);
      if (++this.bitCount < 8) continue;
      // Two zero bytes and a small one would look like a start code.
      if (this.pending <= 3 && this.bytes.at(-1) === 0 && this.bytes.at(-2) === 0)
        this.bytes.push(3);
      this.bytes.push(this.pending);
      this.bitCount = this.pending = 0;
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
    this.bits((8 - this.bitCount) % 8, 0);
    this.pieces.push(Buffer.from(this.bytes), SAMPLES.get(glyph) as Buffer);
    this.bytes = [];
  }

  end(): Buffer {
    this.bits(1, 1).bits((8 - this.bitCount) % 8, 0);
    return Buffer.concat([...this.pieces, Buffer.from(this.bytes)]);
  }
}

/** Baseline at level 3: four bits of frame number, output in decoding order, one reference frame. */
export const SPS = new NalWriter(NAL.sps)
  .bits(24, 0x42c01e).codes(0, 0, 2, 1).bits(1, 0).codes(COLUMNS - 1, ROWS - 1).bits(4, 0b1100).end(); // prettier-ignore

/** CAVLC, and slices that may turn the deblocking filter off. */
export const PPS = new NalWriter(NAL.pps)
  .codes(0, 0).bits(2, 0).codes(0, 0, 0).bits(3, 0).codes(0, 0, 0).bits(3, 0b100).end(); // prettier-ignore

/** The glyph of each macroblock that has one. */
function glyphsOf(text: string): Map<number, string> {
  const first = TEXT_ROW * COLUMNS + Math.floor((COLUMNS - text.length) / 2);
  return new Map([...text].map((glyph, i) => [first + i, glyph]));
}

/** `id` must differ from the last key frame's. */
export function keyFrame(text: string, id: number): Buffer {
  const glyphs = glyphsOf(text).set(0, ' ');
  const nal = new NalWriter(NAL.idr).codes(0, 7, 0).bits(4, 0).codes(id).bits(2, 0).codes(0, 1);
  for (let block = 0; block < COLUMNS * ROWS; block++) {
    const glyph = glyphs.get(block);
    if (glyph !== undefined) {
      nal.codes(MB_TYPE.rawInI).raw(glyph);
      continue;
    }
    nal.codes(MB_TYPE.dcPredicted, 0, 0);
    // "No coefficients" has another code beside a raw macroblock, which counts as full of them.
    const isBesideRaw =
      glyphs.has(block - COLUMNS) || (block % COLUMNS > 0 && glyphs.has(block - 1));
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
  const shown = glyphsOf(before);
  let next = 0;
  for (const [block, glyph] of glyphsOf(text)) {
    if (glyph === shown.get(block)) continue;
    nal.codes(block - next, MB_TYPE.rawInP).raw(glyph);
    next = block + 1;
  }
  return nal.codes(COLUMNS * ROWS - next).end();
}

/** Makes `target` one unit that a decoder passes over. */
export function writeFiller(target: Buffer): void {
  target.fill(0xff);
  target[0] = NAL.filler;
  target[target.length - 1] = 0x80;
}
