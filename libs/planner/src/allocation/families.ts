import type { Layout } from '@cellcast/scheduler';

export interface Family {
  /** The layouts with this many loops and no staggered channel yet, the slowest first. */
  cuts(lengthSeconds: number, loopChannels: number, rate: number): Layout[];
  staggered: 'needed' | 'optional' | 'never';
  loops: [least: number, most: number];
}

/** More than one LTE area can carry in all. */
export const MAX_CHANNELS_PER_VIDEO = 512;
/** Past this the head of a day-long video is under a tenth of a second. */
const MAX_HALVINGS = 20;
const HEADS_PER_HALVING = 4;

function halving(scheme: 'HFM' | 'FB'): Family['cuts'] {
  return (length, loopChannels) => [
    { scheme, headSeconds: length / 2 ** loopChannels, staggeredChannels: 0, loopChannels },
  ];
}

function equal(scheme: 'HHM' | 'HB'): Family['cuts'] {
  return (length, loopChannels) => [
    { scheme, headSeconds: length / (loopChannels + 1), staggeredChannels: 0, loopChannels },
  ];
}

/**
 * Any head from which the loops reach the end without going faster than the bitrate. Left out, as
 * they gain next to nothing, are loops thinner than a step and heads that few requests would share.
 */
const anyHead: Family['cuts'] = (length, loopChannels, rate) => {
  const shortest =
    HEADS_PER_HALVING * Math.min(loopChannels, MAX_HALVINGS, 1 + Math.log2(1 + rate * length));
  const cuts: Layout[] = [];
  for (let steps = loopChannels; steps <= shortest; steps++) {
    const headSeconds = length / 2 ** (steps / HEADS_PER_HALVING);
    cuts.push({ scheme: 'HGM', headSeconds, staggeredChannels: 0, loopChannels });
  }
  return cuts;
};

export const FAMILIES = {
  hfm: { cuts: halving('HFM'), staggered: 'needed', loops: [0, MAX_HALVINGS] },
  hhm: { cuts: equal('HHM'), staggered: 'needed', loops: [0, MAX_CHANNELS_PER_VIDEO] },
  hgm: { cuts: anyHead, staggered: 'optional', loops: [1, 24] },
  fb: { cuts: halving('FB'), staggered: 'never', loops: [1, MAX_HALVINGS] },
  hb: { cuts: equal('HB'), staggered: 'never', loops: [1, MAX_CHANNELS_PER_VIDEO] },
} satisfies Record<string, Family>;
