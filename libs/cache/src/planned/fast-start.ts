import { sum } from '@cellcast/kit';
import { bytesOf, type Stream, watchCurveOf } from '@cellcast/video';
import type { SizedPart } from '../parts/edge-caches';
import type { TiersSettings } from '../topology/settings';
import { wholeBytes } from '../topology/setup';
import { fillUpwardInOrder } from './densest';
import {
  fillUpward,
  type PlanInput,
  qualityRates,
  streamsByVideo,
  type TierPlan,
  wantedStreams,
} from './planner';

/** Equation (5): a viewer who minds waiting more is sent fewer layers. */
export function layersSent(levels: number, { beta, sigma }: TiersSettings['fastStart']): number {
  return Math.max(1, Math.min(levels, Math.ceil((sigma * levels) / beta - 1e-9)));
}

/** Equation (3): by rank + β (layer − 1), smallest first; on a tie, the lower layer. Videos rank by their plays. */
function byPriority({ streams, rates, watching, setup }: PlanInput): Stream[] {
  const { beta } = setup.settings.fastStart;
  return streamsByVideo(streams)
    .map((video) => ({
      video,
      rate: sum(qualityRates(video, rates)) * watchCurveOf(watching, video[0]).watchedShare,
    }))
    .filter(({ rate }) => rate > 0)
    .sort((a, b) => b.rate - a.rate)
    .flatMap(({ video }, rank) =>
      wantedStreams(video, rates).map((stream, below) => ({
        stream,
        below,
        priority: rank + beta * below,
      })),
    )
    .sort((a, b) => a.priority - b.priority || a.below - b.below)
    .map(({ stream }) => stream);
}

/** Liu et al.: each layer is held once on a path, at the lowest level that has room for it. */
export function fastStart(input: PlanInput): TierPlan {
  const parts = byPriority(input).map(({ index, lengthSeconds, bitsPerSecond }): SizedPart => ({
    stream: index,
    from: 0,
    to: lengthSeconds,
    bitsPerSecond,
  }));
  if (input.setup.settings.unit === 'segment') return fillUpwardInOrder(input, parts);
  return fillUpward(input, parts, (wanted, capacityBytes) => {
    const taken: SizedPart[] = [];
    const left: SizedPart[] = [];
    let usedBytes = 0;
    for (const part of wanted) {
      const bytes = bytesOf(part, part.to);
      const fits = wholeBytes(usedBytes + bytes) <= capacityBytes;
      (fits ? taken : left).push(part);
      if (fits) usedBytes += bytes;
    }
    return { taken, left };
  });
}
