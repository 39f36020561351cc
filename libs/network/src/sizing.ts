import { BYTES_PER_VIDEO, refuseBeyondMemory, type Workload } from '@cellcast/demand';
import { counted, formatEstimate, sumOf } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { watchCurveOf, type Watching } from '@cellcast/video';

/** For each layer or rendition of each video: once, and for each area. */
const BYTES_PER_STREAM = { areas: [400, 350], caches: [140, 8] };
const BYTES_PER_VIEWER = 550;

/** Refuses a catalogue that is too large to build the areas with, or only their caches. */
export function checkCatalogSize(
  { areas, catalog, demand }: Scenario,
  { videos }: Workload,
  built: keyof typeof BYTES_PER_STREAM = 'areas',
): void {
  const [once, perArea] = BYTES_PER_STREAM[built];
  const streams = sumOf(videos, ({ bitrates }) => bitrates.length);
  const levels =
    streams > videos.length ? ` with ${formatEstimate(streams)} layers or renditions` : '';
  refuseBeyondMemory(
    catalog.file ? 'catalog.file' : demand.trace ? 'demand.trace' : 'catalog.videos',
    `${formatEstimate(videos.length)} videos${levels} in ${counted(areas.length, 'area')}`,
    videos.length * BYTES_PER_VIDEO + streams * (once + areas.length * perArea),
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
  // Little's law, for as long as the run has lasted.
  const usualAt = (time: number): number =>
    sumOf(rates.keys(), (video) =>
      rates[video] > 0 ? rates[video] * Math.min(time, stay(video)) : 0,
    );
  const usual = usualAt(endSeconds);
  let [key, most] = [trace ? 'demand.speed' : 'demand.rate', usual];
  const addSurge = (
    name: string,
    { video: id, at, duration = Infinity }: { video: string; at: number; duration?: number },
    arrivalsIn: (seconds: number) => number,
  ): void => {
    const stays = stay(videos.findIndex((video) => video.id === id));
    const seconds = Math.min(duration, endSeconds - at, stays);
    if (seconds <= 0 || arrivalsIn(seconds) + usual <= most) return;
    const viewers = arrivalsIn(seconds) + usualAt(at + seconds);
    if (viewers <= most) return;
    most = viewers;
    if (2 * arrivalsIn(seconds) > viewers) key = `demand.${name}.rate`;
  };
  if (!trace) {
    demand.flashCrowds.forEach((crowd, i) =>
      addSurge(`flashCrowds.${i}`, crowd, (seconds) => crowd.rate * seconds),
    );
    demand.releases.forEach(({ rate, halfLife, ...release }, i) =>
      addSurge(
        `releases.${i}`,
        release,
        (seconds) => ((rate * halfLife) / Math.LN2) * (1 - 2 ** (-seconds / halfLife)),
      ),
    );
  }
  const viewers = Math.min(most, requests);
  refuseBeyondMemory(
    key,
    `about ${formatEstimate(viewers)} viewers at once`,
    viewers * BYTES_PER_VIEWER,
    trace ? 'slow the log down with a value below 1' : 'lower it',
  );
}
