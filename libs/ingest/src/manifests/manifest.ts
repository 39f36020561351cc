import { InputError, quoted } from '@cellcast/kit';

/** What a manifest says of its video. */
export interface Manifest {
  /** Bit/s of each video rendition, in any order and perhaps repeated. */
  bitrates: number[];
  /** `layers` where each rendition is built on the one before; its bitrates are then cumulative. */
  coding: 'ladder' | 'layers';
  lengthSeconds?: number;
  notes: string[];
}

const VIDEO_CODEC = /^(avc|hvc|hev|svc|mvc|lhv|lhe|vp0?[89]|av01|dvh|dva|dav1|mp4v|vvc|vvi|evc)/i;

export function hasVideoCodec(codecs: string): boolean {
  return codecs.split(',').some((codec) => VIDEO_CODEC.test(codec.trim()));
}

/** Codes that differ only in where the stream keeps its parameters are one codec. */
export function codecFamily(codecs = ''): string | undefined {
  const code = codecs.split(',').find(hasVideoCodec)?.trim().toLowerCase();
  return code
    ?.replace(/^hev/, 'hvc')
    .replace(/^vvi/, 'vvc')
    .replace(/^vp0?([89]).*/, 'vp$1')
    .slice(0, 3);
}

/** Whole bit/s above 0, or undefined. Players drop a fraction, which the standards do not allow. */
export function bandwidthIn(text = ''): number | undefined {
  return (/^\s*\+?\d+(\.\d*)?\s*$/.test(text) && Math.floor(Number(text))) || undefined;
}

/** `owner` is the rendition, with its place; `key` is the format's word for a bandwidth. */
export function checkedBandwidth(text: string | undefined, owner: string, key: string): number {
  const bitsPerSecond = bandwidthIn(text);
  if (bitsPerSecond) return bitsPerSecond;
  const cause = text === undefined ? `has no ${key}` : `has the ${key} ${quoted(text)}`;
  throw new InputError(`${owner} ${cause}; give a whole number of bit/s above 0`);
}
