import { ratio, sum } from '@cellcast/kit';
import type { Video } from '@cellcast/video';
import type { Trace } from './workload';

const HOUR_SECONDS = 3600;

export interface Popularity {
  /** Videos that are asked for at all. */
  requestedVideos: number;
  /** The Zipf exponent under which these requests are likeliest; null for a single video. */
  zipf: number | null;
  /** At ranks 1, 2, 5, 10, 20, … and the last. */
  curve: { rank: number; video: string; share: number; cumulativeShare: number }[];
}

/** Maximum likelihood: the exponent at which the model's mean log rank is the data's. */
function fitZipf(shares: number[]): number {
  const logRanks = shares.map((_, rank) => Math.log(rank + 1));
  const observed = sum(shares.map((share, rank) => share * logRanks[rank]));
  let [low, high] = [0, 16];
  while (high - low > 1e-4) {
    const middle = (low + high) / 2;
    let [total, weighted] = [0, 0];
    for (const logRank of logRanks) {
      const weight = Math.exp(-middle * logRank);
      total += weight;
      weighted += weight * logRank;
    }
    if (weighted / total > observed) low = middle;
    else high = middle;
  }
  return Number(((low + high) / 2).toFixed(3));
}

export function popularityOf(videos: readonly Video[], rates: readonly number[]): Popularity {
  const total = sum(rates);
  const ranked = [...rates.keys()].filter((i) => rates[i] > 0).sort((a, b) => rates[b] - rates[a]);
  const shares = ranked.map((i) => rates[i] / total);
  let cumulativeShare = 0;
  const curve = shares.flatMap((share, i) => {
    cumulativeShare += share;
    const isShown = /^[125]0*$/.test(String(i + 1)) || i === shares.length - 1;
    if (!isShown) return [];
    const video = videos[ranked[i]].id;
    return { rank: i + 1, video, share, cumulativeShare: Math.min(1, cumulativeShare) };
  });
  return {
    requestedVideos: ranked.length,
    zipf: ranked.length > 1 ? fitZipf(shares) : null,
    curve,
  };
}

export interface TraceProfile {
  /** The 60 minutes, from any request on, that hold the most requests; the earliest of equals. */
  busiestHour: { at: number; requests: number };
  /** Play time watched, over the play time of the videos asked for. */
  watchedShare: number;
}

export async function profileTrace(trace: Trace, videos: readonly Video[]): Promise<TraceProfile> {
  const busiestHour = { at: 0, requests: 0 };
  let [watched, whole] = [0, 0];
  // A second reader an hour behind the first spares holding that hour's requests.
  const trailing = trace.batches()[Symbol.asyncIterator]();
  let behind = (await trailing.next()).value as { at: number }[];
  let [oldest, inHour] = [0, 0];
  for await (const batch of trace.batches()) {
    for (const request of batch) {
      const { lengthSeconds } = videos[request.video];
      watched += request.watched ?? lengthSeconds - (request.from ?? 0);
      whole += lengthSeconds;
      inHour++;
      while (request.at - behind[oldest].at >= HOUR_SECONDS) {
        inHour--;
        if (++oldest === behind.length) [behind, oldest] = [(await trailing.next()).value, 0];
      }
      if (inHour > busiestHour.requests)
        [busiestHour.at, busiestHour.requests] = [behind[oldest].at, inHour];
    }
  }
  return { busiestHour, watchedShare: ratio(watched, whole) };
}
