import { playedParts } from '@cellcast/cache';
import { type DemandRequest, type Trace, watchingSeenIn } from '@cellcast/demand';
import { Random } from '@cellcast/kit';
import type { Network } from '@cellcast/network';
import type { Scenario } from '@cellcast/scenario';
import { lowestLevel, qualityDrawer, streamRates } from '@cellcast/video';
import { StudyCatalog } from './model/catalog';
import type { ExpectedDemand } from './model/forecast';
import type { MeasuredSpan } from './requests';

/** By area: the scenario's own mean rates, and its viewers' watch curve. */
export function forecastSynthetic(
  { setups }: Network,
  { videos, streams }: StudyCatalog,
): ExpectedDemand[] {
  return setups.map(({ rates: videoRates, qualities, watching }) => {
    const rates = videos.flatMap((video, i) => streamRates(video, videoRates[i], qualities));
    const parts = streams.flatMap((stream) => playedParts(stream, rates[stream.index], watching));
    return { rates, watching, parts };
  });
}

/** The warm-up of a trace, or all of it if it has none. */
async function* knownRequests(
  trace: Trace,
  { warmupRequests, warmupSeconds }: MeasuredSpan,
): AsyncGenerator<DemandRequest[]> {
  if (warmupRequests + warmupSeconds === 0) return yield* trace.batches();
  let seen = 0;
  for await (const batch of trace.batches()) {
    const end = batch.findIndex(({ at }) => seen++ >= warmupRequests && at >= warmupSeconds);
    if (end >= 0) return yield batch.slice(0, end);
    yield batch;
  }
}

/** By area: what the known part of a trace asked for and played. */
export async function forecastFromTrace(
  { demand, seed }: Scenario,
  { setups, newRouter }: Network,
  trace: Trace,
  { videos, streams, firstStream }: StudyCatalog,
  window: MeasuredSpan,
): Promise<ExpectedDemand[]> {
  const drawQuality = qualityDrawer(demand.qualities, new Random(seed, 'qualities'));
  const router = newRouter();
  // In order of first request, which settles ties in a plan.
  const requestsByStream = setups.map(() => new Map<number, number>());
  let seconds = 0;
  for await (const batch of knownRequests(trace, window)) {
    for (const request of batch) {
      seconds = request.at;
      const area = router.route(request);
      if (typeof area === 'string') continue;
      const counts = requestsByStream[area];
      const { coding, bitrates } = videos[request.video];
      const quality = drawQuality(bitrates.length, request.quality);
      for (let level = lowestLevel(coding, quality); level <= quality; level++) {
        const stream = firstStream[request.video] + level - 1;
        counts.set(stream, (counts.get(stream) ?? 0) + 1);
      }
    }
  }
  const watching =
    setups[0].watching && (await watchingSeenIn(() => knownRequests(trace, window), videos));
  return requestsByStream.map((counts) => {
    const rates = streams.map(({ index }) => (counts.get(index) ?? 0) / (seconds || 1));
    const parts = [...counts.keys()].flatMap((index) =>
      playedParts(streams[index], rates[index], watching),
    );
    return { rates, watching, parts };
  });
}
