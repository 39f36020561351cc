import { ratio, sumOf } from '@cellcast/kit';
import {
  EPSILON,
  isAlwaysOn,
  type Layout,
  type Loop,
  loopsOf,
  patchWindowSeconds,
  periodOf,
} from '@cellcast/scheduler';
import { Bands, WatchCurve } from '@cellcast/video';

/** How often each position from `from` to `to` is sent, per second. */
export interface Load {
  from: number;
  to: number;
  unicast: number;
  multicast: number;
}

/** Plain unicast of the positions up to `to`. */
export function unicastLoads(plays: Bands, rate: number, to?: number): Load[] {
  return plays
    .within(0, to)
    .map(({ from, to, value }) => ({ from, to, unicast: rate * value, multicast: 0 }));
}

/**
 * The head where viewers may stop. A staggered channel sends while any who joined it still listens,
 * and a patch ends when its viewer does. Two things make this err on the dear side: a channel that
 * has lost all listeners counts as open to join, and viewers who begin midway get no help from it.
 */
function headLoadsWithLeavers(
  layout: Layout,
  rate: number,
  slices: number,
  { fromStart, midway }: WatchCurve,
): Load[] {
  const { headSeconds } = layout;
  const window = patchWindowSeconds(layout);
  const starting = fromStart.at(0);
  const channelsPerSecond = (rate * starting) / (1 + rate * starting * window);
  const loads: Load[] = [];
  for (let from = 0, to: number; from < headSeconds; from = to) {
    // The patches thin out across the window, and those who joined last leave after it.
    const detailUntil =
      from < window
        ? Math.min(window, from + window / slices)
        : window + fromStart.endOf(from - window + EPSILON);
    to = Math.min(headSeconds, fromStart.endOf(from), detailUntil);
    const middle = (from + to) / 2;
    const staying = fromStart.at(middle);
    const joiners =
      rate * (fromStart.integral(middle) - fromStart.integral(Math.max(0, middle - window)));
    const onAir = 1 - (1 - Math.min(1, ratio(staying, starting))) * Math.exp(-joiners);
    const patches = channelsPerSecond * rate * staying * Math.max(0, window - middle);
    const unicast = patches + rate * (midway?.plays.at(middle) ?? 0);
    loads.push({ from, to, unicast, multicast: channelsPerSecond * onAir });
    // The rest has no unicast, and a channel no longer has anyone to keep it on.
    if (!midway && onAir === 0)
      return [...loads, { from: to, to: headSeconds, unicast: 0, multicast: 0 }];
  }
  return loads;
}

/**
 * Equation (12) of HMSC for the head. The paper takes the mean over the patch window; more `slices`
 * follow the patches as they thin out toward its end.
 */
export function headLoads(layout: Layout, rate: number, slices: number, curve: WatchCurve): Load[] {
  const { headSeconds, staggeredChannels } = layout;
  if (staggeredChannels === 0) return unicastLoads(curve.plays, rate, headSeconds);
  if (!curve.isWhole) return headLoadsWithLeavers(layout, rate, slices, curve);
  const window = patchWindowSeconds(layout);
  const multicast = rate / (1 + rate * window);
  const loads: Load[] = [];
  for (let i = 0; i < slices; i++) {
    const unicast = multicast * rate * window * (1 - (i + 0.5) / slices);
    loads.push({
      from: (window * i) / slices,
      to: (window * (i + 1)) / slices,
      unicast,
      multicast,
    });
  }
  if (staggeredChannels > 1) loads.push({ from: window, to: headSeconds, unicast: 0, multicast });
  return loads;
}

/** The share of midway viewings' plays that a loop brings too late. One that has lasted t has seen t of its round. */
function missedShare(
  { lasting }: NonNullable<WatchCurve['midway']>,
  period: number,
  lengthSeconds: number,
): number {
  const missed = sumOf(
    lasting.within(0, period),
    ({ from, to, value }) => value * (to - from) * (1 - (from + to) / 2 / period),
  );
  return ratio(missed, lasting.integral(lengthSeconds));
}

/**
 * A loop is on while anyone listens, which each viewer does for one round or until it stops.
 * For whole viewings these are the last lines of (9) and (12).
 */
export function loopLoad(loop: Loop, rate: number, alwaysOn: boolean, curve: WatchCurve): Load {
  const { fromStart, midway, lengthSeconds } = curve;
  const { from, to } = loop;
  const period = periodOf(loop);
  const listenedSeconds = curve.isWhole
    ? period
    : fromStart.integral(period) + (midway?.lasting.integral(period) ?? 0);
  const onAir = alwaysOn ? 1 : -Math.expm1(-rate * listenedSeconds);
  const unicast = midway
    ? rate * midway.plays.mean(from, to) * missedShare(midway, period, lengthSeconds)
    : 0;
  return { from, to, unicast, multicast: onAir / period };
}

export function loadsOf(layout: Layout, rate: number, slices: number, curve: WatchCurve): Load[] {
  const alwaysOn = isAlwaysOn(layout.scheme);
  return [
    ...headLoads(layout, rate, slices, curve),
    ...loopsOf(layout, curve.lengthSeconds).map((loop) => loopLoad(loop, rate, alwaysOn, curve)),
  ];
}

/** Times the bitrate on the air when all of a layout's channels are. */
export function peakPace(layout: Layout, loops: readonly Loop[]): number {
  return loops.reduce((total, { pace }) => total + pace, layout.staggeredChannels);
}
