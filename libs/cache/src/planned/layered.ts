import { sum, sumOf } from '@cellcast/kit';
import { bytesOf, type Stream } from '@cellcast/video';
import type { SizedPart } from '../parts/edge-caches';
import { originFinder } from '../topology/setup';
import {
  fillUpward,
  type PlanInput,
  qualityRates,
  streamsByVideo,
  type TierPlan,
  wantedStreams,
} from './planner';

/** The fewest layers that satisfy more than half of the requests, given those for each quality. */
export function popularLayers(requests: readonly number[]): number {
  const half = sum(requests) / 2;
  let satisfied = 0;
  return 1 + requests.findIndex((count) => (satisfied += count) > half * (1 + 1e-9)) || 1;
}

interface SpaceClaim {
  layers: Stream[];
  weight: number;
  /** Segments held so far, counted layer by layer within a segment, then segment by segment. */
  held: number;
}

/** The parts that the first `count` segments of a claim add to those it holds. */
function partsUpTo(
  { layers, held }: SpaceClaim,
  count: number,
  segmentSeconds: number,
): SizedPart[] {
  return layers.flatMap(({ index, lengthSeconds, bitsPerSecond }, layer) => {
    const [from, to] = [held, count].map((segments) =>
      Math.min(lengthSeconds, Math.ceil((segments - layer) / layers.length) * segmentSeconds),
    );
    return to > from ? [{ stream: index, from: Math.max(0, from), to, bitsPerSecond }] : [];
  });
}

function bytesOfParts(parts: readonly SizedPart[]): number {
  return sumOf(parts, (part) => bytesOf(part, part.to - part.from));
}

/** The most segments that a claim can hold with this many more bytes. */
function segmentsWithin(claim: SpaceClaim, bytes: number, segmentSeconds: number): number {
  let fits = claim.held;
  let tooMany = claim.layers.length * Math.ceil(claim.layers[0].lengthSeconds / segmentSeconds) + 1;
  while (tooMany - fits > 1) {
    const count = Math.floor((fits + tooMany) / 2);
    if (bytesOfParts(partsUpTo(claim, count, segmentSeconds)) <= bytes + 1e-3) fits = count;
    else tooMany = count;
  }
  return fits;
}

/** Equation (4): in order of weight, each video deserves its share of the room that is left. */
function shareOut(input: PlanInput, claims: SpaceClaim[]): TierPlan {
  const { segment } = input.setup.settings;
  const ranked = claims.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight);
  return fillUpward(input, ranked, (before, capacityBytes) => {
    const taken: SizedPart[] = [];
    let roomBytes = capacityBytes;
    let weightLeft = sumOf(before, ({ weight }) => weight);
    const left = before.map((claim) => {
      const deservedBytes = roomBytes * (claim.weight / Math.max(claim.weight, weightLeft));
      const held = segmentsWithin(claim, deservedBytes, segment);
      const parts = partsUpTo(claim, held, segment);
      taken.push(...parts);
      roomBytes -= bytesOfParts(parts);
      weightLeft -= claim.weight;
      return { ...claim, held };
    });
    return { taken, left };
  });
}

/** Equations (1) and (2): the time that a video is played, for each byte of these layers. */
function claimsOf(input: PlanInput, layersOf: (video: Stream[]) => Stream[]): SpaceClaim[] {
  const playSeconds = new Float64Array(input.streams.length);
  for (const { stream, from, to, sendsPerSecond } of input.parts) {
    playSeconds[stream] += (to - from) * sendsPerSecond;
  }
  const videos = streamsByVideo(input.streams).map((video) => wantedStreams(video, input.rates));
  return videos
    .filter(({ length }) => length > 0)
    .map((video) => {
      const played = video[0].coding === 'layers' ? [video[0]] : video;
      const layers = layersOf(video);
      const bytes = sumOf(layers, (layer) => bytesOf(layer, layer.lengthSeconds));
      return { layers, weight: sumOf(played, ({ index }) => playSeconds[index]) / bytes, held: 0 };
    });
}

/** Huang and Tsai: only the popular layers, with more room for a video whose origin is far. */
export function layeredCache(input: PlanInput): TierPlan {
  const { setup, rates } = input;
  const originOf = originFinder(setup);
  const claims = claimsOf(input, (video) =>
    video.slice(0, popularLayers(qualityRates(video, rates))),
  );
  for (const claim of claims) {
    claim.weight *= setup.origins[originOf(claim.layers[0].video)].delaySeconds || Number.EPSILON;
  }
  return shareOut(input, claims);
}

/** Their baseline: every layer, by popularity alone. */
export function allLayers(input: PlanInput): TierPlan {
  const claims = claimsOf(input, (video) => video);
  return shareOut(input, claims);
}
