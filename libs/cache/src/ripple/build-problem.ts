import { sumOf } from '@cellcast/kit';
import { bytesOf, type Stream } from '@cellcast/video';
import type { LoadedPart } from '../parts/edge-caches';
import { byDensity } from '../parts/fill';
import { playedParts, wholePart } from '../parts/played-parts';
import { type PlanInput, streamsByVideo } from '../planned/planner';
import { evenRippleLevel } from '../tiers/ripple-levels';
import { pathToOrigin } from '../topology/paths';
import { originFinder } from '../topology/setup';
import {
  type ForwardingPath,
  type Item,
  type RippleProblem,
  smallestCapacity,
  type Want,
} from './problem';

/** Each rendition offers a path no more than this many times what the path can hold. */
const OFFER_FACTOR = 2;
/** Where demand is not known segment by segment, so many pieces fill the smallest cache. */
const PIECES_PER_CACHE = 16;

/** What the rates and the watch curves say will be played, in whole units. */
function expectedParts({ setup, streams, rates, watching }: PlanInput): LoadedPart[] {
  const { unit, segment } = setup.settings;
  return streams.flatMap((stream) => {
    const rate = rates[stream.index] ?? 0;
    if (unit === 'video') return wholePart(stream, rate, watching);
    const edge = (position: number): number =>
      Math.min(stream.lengthSeconds, segment * Math.ceil(position / segment));
    return playedParts(stream, rate, watching).map((part) => ({
      ...part,
      from: edge(part.from),
      to: edge(part.to),
    }));
  });
}

/** Sets out what these leaves ask of their paths: as observed, or else by the streams' rates. */
export function buildProblem(input: PlanInput, leaves: readonly number[]): RippleProblem {
  const { setup, streams, capacities, observations } = input;
  const originOf = originFinder(setup);
  const ratios = sizeRatiosOf(streams);
  const expected = observations ? [] : expectedParts(input);

  const items: Item[] = [];
  const known = new Map<string, number>();
  function itemOf({ index, level, bitsPerSecond }: Stream, from: number, to: number): number {
    const key = `${index} ${from} ${to}`;
    if (!known.has(key)) {
      known.set(key, items.length);
      const parts = [{ stream: index, from, to, bitsPerSecond }];
      const bytes = bytesOf({ bitsPerSecond }, to - from);
      items.push({ parts, bytes, seconds: to - from, level, sizeRatios: ratios[index] });
    }
    return known.get(key) as number;
  }

  const { unit, segment } = setup.settings;
  const pieceBytes = smallestCapacity(capacities) / PIECES_PER_CACHE;
  const pieceSeconds = (stream: Stream): number =>
    unit === 'video'
      ? Infinity
      : segment * Math.max(1, Math.floor(pieceBytes / bytesOf(stream, segment)));

  const paths = leaves.flatMap((leaf) => {
    const byOrigin = setup.origins.map((): LoadedPart[] => []);
    for (const part of byDensity(
      observations ? (observations.partsByLeaf.get(leaf) ?? []) : expected,
    )) {
      byOrigin[originOf(streams[part.stream].video)].push(part);
    }
    return byOrigin.map((parts, origin): ForwardingPath => {
      const path = pathToOrigin(setup, leaf, origin);
      const caches = path.filter((cache) => capacities[cache] > 0);
      const hops = [...caches.map((cache) => path.indexOf(cache) + 1), path.length + 1];
      const mostBytes = OFFER_FACTOR * sumOf(caches, (cache) => capacities[cache]);
      const offeredBytes: number[] = [];
      const wants: Want[] = [];
      for (const part of parts) {
        const stream = streams[part.stream];
        if ((offeredBytes[stream.level] ??= 0) >= mostBytes) continue;
        // What is sustained from afar is sustained from nearer, whatever the noise in measuring.
        let least = Infinity;
        const rippleLevels = hops.map((count, stop) => {
          const level = observations?.rippleLevel(stream, leaf, count);
          return (least = Math.min(
            least,
            level ?? evenRippleLevel(stream.levels, stop, hops.length),
          ));
        });
        const step = pieceSeconds(stream);
        for (
          let from = part.from;
          from < part.to && offeredBytes[stream.level] < mostBytes;
          from += step
        ) {
          const item = itemOf(stream, from, Math.min(part.to, from + step));
          offeredBytes[stream.level] += items[item].bytes;
          wants.push({ item, requests: part.sendsPerSecond, rippleLevels });
        }
      }
      return { caches, wants };
    });
  });
  return { items, paths, capacities, eta: setup.settings.ripple.eta };
}

/** By stream. The size of a layered quality includes the layers below it. */
function sizeRatiosOf(streams: readonly Stream[]): number[][] {
  return streamsByVideo(streams).flatMap((video) => {
    let total = 0;
    const ratios = video.map(({ coding, bitsPerSecond }) => {
      total = bitsPerSecond + (coding === 'layers' ? total : 0);
      return total / video[0].bitsPerSecond;
    });
    return video.map(() => ratios);
  });
}
