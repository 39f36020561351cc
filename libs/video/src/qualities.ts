import { type Random, sum, WeightedChoice } from '@cellcast/kit';
import type { Video } from './video';

/** Each quality's share of a video's requests. Who wants more than it has gets its best. */
export function qualityShares(levels: number, weights: readonly number[] | undefined): number[] {
  if (!weights) return new Array<number>(levels).fill(1 / levels);
  const total = sum(weights);
  return Array.from(
    { length: levels },
    (_, below) => sum(weights.slice(below, below + 1 < levels ? below + 1 : undefined)) / total,
  );
}

/** Makes a function that gives a viewer's quality in a video that has so many: the one asked for, or one drawn. */
export function qualityDrawer(
  weights: readonly number[] | undefined,
  random: Random,
): (levels: number, asked?: number) => number {
  const choice = weights && new WeightedChoice(weights);
  return (levels, asked) =>
    Math.min(levels, asked ?? 1 + (choice?.draw(random) ?? random.below(levels)));
}

/** Requests a second for each of a video's streams. */
export function streamRates(video: Video, rate: number, weights?: readonly number[]): number[] {
  if (video.bitrates.length === 1) return [rate];
  const shares = qualityShares(video.bitrates.length, weights);
  return shares.map(
    (share, i) => rate * (video.coding === 'layers' ? sum(shares.slice(i)) : share),
  );
}
