import type { RequestBatches } from '@cellcast/demand';
import type { Router } from '@cellcast/network';
import type { Video } from '@cellcast/video';
import type { AuditedArea } from './audited-area';
import { Driver } from './driver';

export interface Playing {
  requests: RequestBatches;
  videos: readonly Video[];
  router: Router;
  /** Every area is read at `begin`, and at the end of each of the even stretches up to `end`. */
  begin: number;
  end: number;
  stretches: number;
  replanSeconds?: number;
  onProgress?(share: number): void;
}

/** Progress is also told after this many requests, since one stretch can take very long. */
const TOLD_EVERY = 2 ** 12;

export function sampleTimes(begin: number, end: number, stretches: number): number[] {
  return Array.from({ length: stretches + 1 }, (_, i) =>
    i === stretches ? end : begin + ((end - begin) * i) / stretches,
  );
}

/** Plays requests into the areas until the last viewer is served. Counts, by reason, those with no area. */
export async function play(
  runs: readonly AuditedArea[],
  {
    requests,
    videos,
    router,
    begin,
    end,
    stretches,
    replanSeconds = Infinity,
    onProgress,
  }: Playing,
): Promise<Record<string, number>> {
  for (const run of runs) await run.replan(0);

  const tell = (share: number): Promise<unknown> => {
    onProgress?.(share);
    // Lets Ctrl-C, or a caller who cancels, be heard during a long run.
    return new Promise(setImmediate);
  };
  const driver = new Driver(videos);
  let replanRounds = 1;
  const times = sampleTimes(begin, end, stretches);
  const nextSampleAt = (): number => times[runs[0].samples.length] ?? Infinity;
  const nextStopAt = (): number => Math.min(nextSampleAt(), replanRounds * replanSeconds);
  const stopUntil = async (time: number): Promise<void> => {
    for (let now = nextStopAt(); now <= time; now = nextStopAt()) {
      driver.advance(now);
      for (const { area } of runs) area.advance(now);
      if (now === nextSampleAt()) {
        for (const { area, samples } of runs) samples.push(area.status());
        await tell(end > 0 ? now / end : 0);
        continue;
      }
      replanRounds++;
      for (const run of runs) await run.replan(now);
    }
  };

  const unrouted: Record<string, number> = {};
  let stopAt = nextStopAt();
  let played = 0;
  for await (const batch of requests) {
    for (const request of batch) {
      if (request.at >= stopAt) {
        await stopUntil(request.at);
        stopAt = nextStopAt();
      }
      if (++played % TOLD_EVERY === 0 && request.at < end) await tell(request.at / end);
      const area = router.route(request);
      if (typeof area === 'string') unrouted[area] = (unrouted[area] ?? 0) + 1;
      else driver.request(runs[area], request);
    }
  }
  await stopUntil(end);
  driver.advance(Infinity);
  for (const run of runs) {
    run.area.finish();
    run.auditNow();
  }
  return unrouted;
}
