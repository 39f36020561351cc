import { refuseBeyondMemory, type Workload } from '@cellcast/demand';
import { counted, formatEstimate, sumOf } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { watchCurveOf, type Watching } from '@cellcast/video';

/** For each video: once, and for each area. */
const BYTES_PER_VIDEO = { areas: [500, 350], caches: [250, 8] };
const BYTES_PER_VIEWER = 550;

/** Refuses a catalogue that is too large to build the areas with, or only their caches. */
export function checkCatalogSize(
  { areas, catalog, demand }: Scenario,
  { videos }: Workload,
  built: keyof typeof BYTES_PER_VIDEO = 'areas',
): void {
  const [once, perArea] = BYTES_PER_VIDEO[built];
  refuseBeyondMemory(
    catalog.file ? 'catalog.file' : demand.trace ? 'demand.trace' : 'catalog.videos',
    `${formatEstimate(videos.length)} videos in ${counted(areas.length, 'area')}`,
    videos.length * (once + areas.length * perArea),
    areas.length > 1 ? 'have fewer videos or areas' : 'have fewer videos',
  );
}

export interface AudienceLimits {
  watching?: Watching;
  /** When the run ends. */
  endSeconds: number;
  /** The most requests that it takes. */
  requests?: number;
  /** A viewer may give up after this long. */
  patienceSeconds?: number;
}

/** Refuses a run whose viewers cannot be held at once. */
export function checkAudienceSize(
  { demand }: Scenario,
  { videos, rates, trace }: Workload,
  { watching, endSeconds, requests = Infinity, patienceSeconds = Infinity }: AudienceLimits,
): void {
  const stay = (video: number): number => {
    // An unknown video is refused by name when the requests are drawn.
    if (video < 0) return 0;
    const { id, lengthSeconds } = videos[video];
    const { watchedShare } = watchCurveOf(watching, { video: id, lengthSeconds });
    return Math.min(patienceSeconds, lengthSeconds * watchedShare);
  };
  const staysIn = (id: string, at: number): number =>
    Math.max(0, Math.min(endSeconds - at, stay(videos.findIndex((video) => video.id === id))));

  // Little's law, for as long as the run lasts.
  const usual = sumOf(rates.keys(), (video) =>
    rates[video] > 0 ? rates[video] * Math.min(endSeconds, stay(video)) : 0,
  );
  const audiences: [key: string, viewers: number][] = trace
    ? [['demand.speed', usual]]
    : [
        ['demand.rate', usual],
        ...demand.flashCrowds.map(({ video, at, rate, duration }, i): [string, number] => [
          `demand.flashCrowds.${i}.rate`,
          rate * Math.min(duration, staysIn(video, at)),
        ]),
        ...demand.releases.map(({ video, at, rate, halfLife }, i): [string, number] => [
          `demand.releases.${i}.rate`,
          ((rate * halfLife) / Math.LN2) * (1 - 2 ** (-staysIn(video, at) / halfLife)),
        ]),
      ];
  const [key, most] = audiences.reduce((a, b) => (b[1] > a[1] ? b : a));
  const viewers = Math.min(most, requests);
  refuseBeyondMemory(
    key,
    `about ${formatEstimate(viewers)} viewers at once`,
    viewers * BYTES_PER_VIEWER,
    trace ? 'slow the log down with a value below 1' : 'lower it',
  );
}
