import { Area } from '@cellcast/area';
import { stretchesOf, type Trace, type Workload } from '@cellcast/demand';
import { addsTraffic, UNCHARGED_PACKETS } from '@cellcast/flute';
import { sumOf } from '@cellcast/kit';
import { checkCatalogSize, type Network, networkOf } from '@cellcast/network';
import {
  Hindsight,
  type HindsightBound,
  makePlan,
  type PlanSummary,
  type VideoPlan,
} from '@cellcast/planner';
import type { Scenario } from '@cellcast/scenario';
import { solveWithHighs } from '@cellcast/solver';
import { lowestLevel } from '@cellcast/video';
import { notesOnPeak, notesOnPlannedBlocking, notesOnRates, notesOnUnusedInput } from './notes';
import { sumOrNull } from './result';
import { type BoundMethod, hindsightBound, methodOf } from './run-bound';

export interface AreaPlan extends Omit<PlanSummary, 'videos' | 'notes' | 'scheme'> {
  id: string;
  cells: number;
}

/** Totals over the areas; `radio` is the first area's. */
export interface PlanResult extends PlanSummary {
  lowerBoundMethod: BoundMethod;
  /** Whether the rates were taken from the very trace that the plan is for. */
  hindsight: boolean;
  skippedRows: Record<string, number>;
  warnings: string[];
  areas: AreaPlan[];
  /** `area` is there only where there are several. */
  videos: (VideoPlan & { area?: string })[];
}

async function traceBounds(
  areas: Area[],
  network: Network,
  { videos }: Workload,
  trace: Trace,
): Promise<HindsightBound[]> {
  const { streams } = areas[0];
  const lowest = streams.filter(({ level }) => level === 1);
  const records = areas.map(() => new Hindsight());
  const router = network.newRouter();
  for await (const batch of trace.batches()) {
    for (const request of batch) {
      const area = router.route(request);
      if (typeof area === 'string') continue;
      const { at, video, quality = 1 } = request;
      const { coding, bitrates, lengthSeconds } = videos[video];
      const top = Math.min(quality, bitrates.length);
      for (const { after, from, to } of stretchesOf(request, lengthSeconds)) {
        for (let level = lowestLevel(coding, top); level <= top; level++)
          records[area].add(streams[lowest[video].index + level - 1], at + after, from, to);
      }
    }
  }
  return areas.map((area, i) => hindsightBound(area, records[i], 'trace'));
}

/** Plans every area from the scenario's own rates, or from a trace's mean ones. */
export async function planScenario(scenario: Scenario, workload: Workload): Promise<PlanResult> {
  const { trace } = workload;
  const fixed = { ...scenario, delivery: { ...scenario.delivery, replan: undefined } };
  checkCatalogSize(scenario, workload);
  const network = await networkOf(fixed, workload);
  const areas = network.setups.map((setup) => new Area(setup));
  const summaries: PlanSummary[] = [];
  for (const area of areas)
    summaries.push((await makePlan(area.planRequest(), solveWithHighs)).summary);
  const bounds = trace?.spanSeconds
    ? await traceBounds(areas, network, workload, trace)
    : undefined;
  bounds?.forEach(
    ({ costSeconds }, i) => (summaries[i].lowerBound = costSeconds / (trace as Trace).spanSeconds),
  );

  const totalsOf = (some: PlanSummary[]): Omit<AreaPlan, 'id' | 'cells'> => ({
    cost: sumOrNull(some.map(({ cost }) => cost)),
    originMbps: sumOrNull(some.map(({ originMbps }) => originMbps)),
    cacheMbps: sumOrNull(some.map(({ cacheMbps }) => cacheMbps)),
    lowerBound: sumOf(some, ({ lowerBound }) => lowerBound),
    unicastCost: sumOf(some, ({ unicastCost }) => unicastCost),
    savings: some.every(({ savings }) => savings)
      ? {
          cache: sumOf(some, ({ savings }) => savings?.cache ?? 0),
          multicast: sumOf(some, ({ savings }) => savings?.multicast ?? 0),
        }
      : null,
    channelsUsed: sumOf(some, ({ channelsUsed }) => channelsUsed),
    channelCap: sumOf(some, ({ channelCap }) => channelCap),
    cache: {
      capacityBytes: sumOf(some, ({ cache }) => cache.capacityBytes),
      filledBytes: sumOf(some, ({ cache }) => cache.filledBytes),
    },
    radio: some[0].radio,
  });
  return {
    scheme: scenario.delivery.scheme,
    ...totalsOf(summaries),
    lowerBoundMethod: bounds ? methodOf(bounds) : 'formula',
    hindsight: trace !== undefined,
    skippedRows: trace?.skippedRows ?? {},
    notes: [
      ...new Set(summaries.flatMap(({ notes }) => notes)),
      ...notesOnRates(scenario, workload, network.setups[0]),
      ...notesOnPlannedBlocking(scenario),
      ...notesOnPeak(scenario),
      ...(addsTraffic(scenario.flute) ? [UNCHARGED_PACKETS] : []),
      ...notesOnUnusedInput(scenario, workload),
    ],
    warnings: network.warnings,
    areas: network.setups.map(({ id, cells }, i) => ({
      id,
      cells: cells.length,
      ...totalsOf([summaries[i]]),
    })),
    videos: summaries.flatMap(({ videos }, i) =>
      areas.length > 1 ? videos.map((video) => ({ area: areas[i].id, ...video })) : videos,
    ),
  };
}
