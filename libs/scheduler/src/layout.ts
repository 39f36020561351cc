/** A channel that sends positions `from` to `to` over and over, at `pace` times the bitrate. */
export interface Loop {
  from: number;
  to: number;
  pace: number;
}

/** UNI, HFM, HHM, HGM, FB, HB, POOLED, AIRTIME, or a plugin's scheduler in capitals. */
export type LayoutScheme = string;

/** How one stream is delivered: a head, by staggered channels or unicast, and loops for the rest. */
export interface Layout {
  scheme: LayoutScheme;
  headSeconds: number;
  staggeredChannels: number;
  loopChannels: number;
}

type LoopCutter = (lengthSeconds: number, headSeconds: number, count: number) => Loop[];

/** Each loop is twice as long as the one before, at the bitrate: equation (7) of HMSC. */
const fast: LoopCutter = (length, _head, count) =>
  Array.from({ length: count }, (_, i) => ({
    from: length / 2 ** (count - i),
    to: length / 2 ** (count - i - 1),
    pace: 1,
  }));

/** Equal segments, the j-th at 1/j of the bitrate: equation (11) of HMSC. */
const harmonic: LoopCutter = (length, head, count) => {
  // A plan tries this for every count, and `Array.from` was a fifth of a capacity search.
  const loops: Loop[] = [];
  for (let j = 1; j <= count; j++)
    loops.push({ from: head * j, to: j === count ? length : head * (j + 1), pace: 1 / j });
  return loops;
};

/** Boundaries in a fixed ratio from any head; for busy loops no other cut sends less. */
const geometric: LoopCutter = (length, head, count) => {
  const growth = (length / head) ** (1 / count);
  const loops: Loop[] = [];
  for (let from = head; loops.length < count; from *= growth) {
    const to = loops.length + 1 === count ? length : from * growth;
    loops.push({ from, to, pace: Math.min(1, growth - 1) });
  }
  return loops;
};

const CUTTERS: Record<LayoutScheme, LoopCutter | undefined> = {
  HFM: fast,
  HHM: harmonic,
  HGM: geometric,
  FB: fast,
  HB: harmonic,
};

/** In order of position. Each loop comes round within the time that a viewer takes to reach it. */
export function loopsOf(layout: Layout, lengthSeconds: number): Loop[] {
  return CUTTERS[layout.scheme]?.(lengthSeconds, layout.headSeconds, layout.loopChannels) ?? [];
}

export function isAlwaysOn(scheme: LayoutScheme): boolean {
  return scheme === 'FB' || scheme === 'HB';
}

export function periodOf({ from, to, pace }: Loop): number {
  return (to - from) / pace;
}

/** A viewer this close behind a staggered channel joins it, and gets what it missed by unicast. */
export function patchWindowSeconds({ headSeconds, staggeredChannels }: Layout): number {
  return staggeredChannels > 0 ? headSeconds / staggeredChannels : 0;
}

export function channelsOf(layout: Layout): number {
  return layout.staggeredChannels + layout.loopChannels;
}

/** A layout that holds no channel of its own. */
export function plainLayout(scheme: LayoutScheme, lengthSeconds: number): Layout {
  return { scheme, headSeconds: lengthSeconds, staggeredChannels: 0, loopChannels: 0 };
}
