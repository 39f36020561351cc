import { InputError, Random, sumOf, type Timed, TimerHeap } from '@cellcast/kit';
import { areaIds, type DemandSettings, type Scenario } from '@cellcast/scenario';
import { qualityDrawer } from '@cellcast/video';
import { areaRates } from './area-rates';
import { type Arrivals, arrivalsOf } from './arrivals';
import { scriptViewer, watchesWhole } from './viewers/behaviour';
import type { DemandRequest } from './viewers/request';
import type { Workload } from './workload';

interface ArrivalTimer extends Timed {
  arrivals: Arrivals;
  area: string | undefined;
}

export function hasFixedRates({ trace, daily, flashCrowds, releases }: DemandSettings): boolean {
  return !trace && !daily && flashCrowds.length + releases.length === 0;
}

/** Whether the cost formulas are exact for this demand: fixed Poisson rates and whole viewings. */
export function isSteady(demand: DemandSettings): boolean {
  return hasFixedRates(demand) && watchesWhole(demand.viewers);
}

const USUAL_WARMUP_SECONDS = 7200;

export function warmupSecondsOf({ run }: Scenario): number {
  const {
    duration,
    warmup = duration > USUAL_WARMUP_SECONDS ? USUAL_WARMUP_SECONDS : duration / 12,
  } = run;
  if (warmup < duration) return warmup;
  throw new InputError(
    `run.warmup: ${warmup} s leaves nothing of a ${duration} s run to measure; shorten it, or lengthen run.duration`,
  );
}

/** The scenario's seeded requests in time order, up to `untilSeconds`. They name no cell. */
export function* syntheticRequests(
  scenario: Scenario,
  workload: Workload,
  untilSeconds = Infinity,
): Generator<DemandRequest, void> {
  const { demand, areas, seed } = scenario;
  const { videos } = workload;
  const timing = new Random(seed, 'arrivals');
  const habits = new Random(seed, 'habits');
  const drawQuality = qualityDrawer(demand.qualities, habits);
  const scripted = !watchesWhole(demand.viewers);
  const ids = areaIds(scenario);
  const totalWeight = sumOf(areas, (area) => area.weight);

  const sources = new TimerHeap<ArrivalTimer>();
  areaRates(scenario, workload).forEach((rates, i) => {
    for (const arrivals of arrivalsOf(demand, videos, rates, areas[i].weight / totalWeight)) {
      const area = areas.length > 1 ? ids[i] : undefined;
      const source = { arrivals, area, wakeAt: 0, serial: sources.items.length, heapIndex: -1 };
      sources.schedule(source, arrivals.after(0, timing));
    }
  });

  while (sources.nextAt < untilSeconds) {
    const source = sources.first;
    const at = source.wakeAt;
    const video = source.arrivals.video(at, timing);
    sources.schedule(source, source.arrivals.after(at, timing));
    if (video < 0) continue;
    const request: DemandRequest = { at, video, area: source.area };
    const levels = videos[video].bitrates.length;
    if (levels > 1) request.quality = drawQuality(levels);
    if (scripted) scriptViewer(request, videos[video].lengthSeconds, demand.viewers, habits);
    yield request;
  }
}
