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
