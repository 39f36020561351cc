import { getHeapStatistics } from 'node:v8';
import type { Workload } from '@cellcast/demand';
import { formatBytes, formatEstimate, InputError, sumOf } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { watchCurveOf, type Watching } from '@cellcast/video';

// The least that was measured under any scheme, so that no run which would fit is refused.
const BYTES_PER_VIEWER = 550;
const BYTES_PER_VIDEO_AND_AREA = 400;

/** The part of the heap that holds only short-lived objects. */
const YOUNG_BYTES = 48 * 2 ** 20;

function refuseBeyondMemory(key: string, what: string, bytes: number, remedy: string): void {
  const limit = getHeapStatistics().heap_size_limit - YOUNG_BYTES;
  if (bytes <= limit) return;
  throw new InputError(
    `${key}: ${what} need at least ${formatBytes(bytes, 2)}, and Node may use ${formatBytes(limit, 2)}; ${remedy}, or give Node more with NODE_OPTIONS=--max-old-space-size=MB`,
  );
}

/** Refuses a catalogue that the areas cannot hold, before they are built. */
export function checkCatalogSize({ areas }: Scenario, { videos }: Workload): void {
  const what = `${formatEstimate(videos.length)} videos in each of ${areas.length} areas`;
  refuseBeyondMemory(
    'catalog.videos',
    what,
    videos.length * areas.length * BYTES_PER_VIDEO_AND_AREA,
    'have fewer videos or areas',
  );
}

/** Refuses a run whose viewers cannot be held at once. A radio turns away those whom it has no room for. */
export function checkAudienceSize(
  { demand, radio, run }: Scenario,
  { videos, rates, trace }: Workload,
  watching?: Watching,
): void {
  if (radio) return;
  const seconds = trace?.spanSeconds ?? run.duration;
  const stay = (video: number): number => {
    const { id, lengthSeconds } = videos[video];
    return lengthSeconds * watchCurveOf(watching, { video: id, lengthSeconds }).watchedShare;
  };
  // Little's law, for as long as the run lasts.
  const usual = sumOf(rates.keys(), (video) =>
    rates[video] > 0 ? rates[video] * Math.min(seconds, stay(video)) : 0,
  );
  const crowds = (trace ? [] : demand.flashCrowds).map(
    ({ at, rate, duration }) => rate * Math.min(duration, seconds - at, stay(0)),
  );
  const crowd = Math.max(0, ...crowds);
  const key = trace
    ? 'demand.speed'
    : crowd > usual
      ? `demand.flashCrowds.${crowds.indexOf(crowd)}.rate`
      : 'demand.rate';
  const viewers = Math.max(usual, crowd);
  refuseBeyondMemory(
    key,
    `about ${formatEstimate(viewers)} viewers at once`,
    viewers * BYTES_PER_VIEWER,
    trace ? 'slow the log down with a value below 1' : 'lower it',
  );
}
