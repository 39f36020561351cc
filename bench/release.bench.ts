import { zipfShares } from '@cellcast/demand';
import { Random, WeightedChoice } from '@cellcast/kit';
import type { Finding } from './benchmark';
import { type Contest, serving, singlePosts } from './support/contests';
import { httpCall } from './support/flood';
import { withRelease } from './support/release';
import { batchCalls, type HttpLoad, MEASURED_AREA, onEachStore } from './support/traffic';

const LARGE_CATALOGUE = 20_000;

function contests(): Contest[] {
  const random = new Random(1);
  const popularity = new WeightedChoice(zipfShares(LARGE_CATALOGUE, 0.729));
  const anyView = (): object => ({ video: `v${1 + popularity.draw(random)}`, area: MEASURED_AREA });
  const batch = (size: number, calls: Buffer[]): HttpLoad => ({
    title: `batches of ${size}`,
    calls,
    connections: 8,
    status: 200,
    size,
  });
  const spread = Array.from({ length: 500 }, () =>
    httpCall('/v1/requests/batch', { requests: Array.from({ length: 100 }, anyView) }),
  );
  return [
    { videos: 50, load: batch(1000, batchCalls(1000, MEASURED_AREA)) },
    { videos: LARGE_CATALOGUE, load: singlePosts(anyView) },
    { videos: LARGE_CATALOGUE, load: batch(100, spread) },
  ];
}

export function run(): Promise<Finding[]> {
  return withRelease((release) =>
    onEachStore((_, newStore) => serving(release, newStore, contests())),
  );
}
