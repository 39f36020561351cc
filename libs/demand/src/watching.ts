import { Random, sum, sumOf } from '@cellcast/kit';
import type { DemandSettings } from '@cellcast/scenario';
import {
  type Video,
  type WatchBands,
  watchCurveOf,
  type Watching,
  WatchTally,
  WHOLE_VIEWINGS,
} from '@cellcast/video';
import type { RequestBatches } from './batches';
import { scriptViewer, watchesWhole } from './viewers/behaviour';
import { stretchesOf } from './viewers/playback';
import type { DemandRequest } from './viewers/request';
import type { Workload } from './workload';

const SAMPLED_VIEWERS = 10_000;
/** With fewer requests, a video's own curve says less about it than that of all videos does. */
const LEAST_REQUESTS_FOR_OWN_CURVE = 20;
/** Every area stores the curves, so they are kept few. */
const MOST_OWN_CURVES = 1000;

function addViewer(tally: WatchTally, request: DemandRequest, lengthSeconds: number): void {
  tally.requested(lengthSeconds);
  for (const { from, to } of stretchesOf(request, lengthSeconds))
    tally.played(from, to, lengthSeconds);
}

/** From a sample of synthetic viewers, whose habits are the same for every video. */
export function watchingByHabit({ viewers }: DemandSettings): Watching | undefined {
  if (watchesWhole(viewers)) return undefined;
  const tally = new WatchTally();
  const random = new Random(0, 'retention');
  for (let i = 0; i < SAMPLED_VIEWERS; i++) {
    const request = { at: 0, video: 0 };
    scriptViewer(request, 1, viewers, random);
    addViewer(tally, request, 1);
  }
  const all = tally.bands();
  return all && { all };
}

/** From these requests, which are read twice. */
export async function watchingSeenIn(
  requests: () => RequestBatches,
  videos: readonly Video[],
): Promise<Watching | undefined> {
  const counts = new Uint32Array(videos.length);
  let anyInPart = false;
  for await (const batch of requests()) {
    for (const { video, from, watched } of batch) {
      counts[video]++;
      anyInPart ||= from !== undefined || watched !== undefined;
    }
  }
  if (!anyInPart) return undefined;

  const busiest = [...videos.keys()]
    .filter((video) => counts[video] >= LEAST_REQUESTS_FOR_OWN_CURVE)
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, MOST_OWN_CURVES);
  const own = new Map(busiest.map((video) => [video, new WatchTally()]));
  const all = new WatchTally();
  // The shared curve is of the videos that will use it, if they have requests enough.
  const others = sum(counts) - sumOf(busiest, (video) => counts[video]);
  const sharedByAll = others < LEAST_REQUESTS_FOR_OWN_CURVE;
  for await (const batch of requests()) {
    for (const request of batch) {
      const { lengthSeconds } = videos[request.video];
      const tally = own.get(request.video);
      if (!tally || sharedByAll) addViewer(all, request, lengthSeconds);
      if (tally) addViewer(tally, request, lengthSeconds);
    }
  }
  const shared = all.bands();
  const byVideo = [...own].map(([video, tally]): [string, WatchBands] => [
    videos[video].id,
    tally.bands() ?? WHOLE_VIEWINGS,
  ]);
  const allWatchAll = !shared && byVideo.every(([, bands]) => bands === WHOLE_VIEWINGS);
  return allWatchAll ? undefined : { all: shared, byVideo };
}

/** The watch curves of a whole trace, or of the scenario's synthetic viewers. */
export async function watchingOf(
  demand: DemandSettings,
  { trace, videos }: Workload,
): Promise<Watching | undefined> {
  if (!trace) return watchingByHabit(demand);
  return trace.wholeViewings ? undefined : watchingSeenIn(() => trace.batches(), videos);
}

/** Makes viewers who would watch all stop and seek instead, so that together they play as the curves say. */
export function* followingCurves(
  requests: Iterable<DemandRequest>,
  videos: readonly Video[],
  watching: Watching | undefined,
  seed: number,
): Generator<DemandRequest, void> {
  const random = new Random(seed, 'watch curve');
  for (const request of requests) {
    const { id: video, lengthSeconds } = videos[request.video];
    // The viewer plays just the bands that are played more often than this.
    const threshold = random.next();
    const stretches: { from: number; to: number }[] = [];
    const { plays } = watchCurveOf(watching, { video, lengthSeconds });
    for (const { from, to, value } of plays.within()) {
      const last = stretches.at(-1);
      if (value <= threshold) continue;
      if (last?.to === from) last.to = to;
      else stretches.push({ from, to });
    }
    const [first = { from: 0, watched: 0 }, ...later] = stretches.map(({ from, to }) => ({
      from,
      watched: to - from,
    }));
    yield { ...request, ...first, resumptions: later.map((stretch) => ({ ...stretch, wait: 0 })) };
  }
}
