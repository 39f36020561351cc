import type { Finding } from './benchmark';
import { serving, singlePosts } from './support/contests';
import { WITHIN_A_TENTH, withRelease } from './support/release';
import { MEASURED_AREA, onEachStore, someView } from './support/traffic';

export function run(): Promise<Finding[]> {
  const contest = {
    videos: 50,
    load: singlePosts(() => someView(MEASURED_AREA)),
    atLeast: WITHIN_A_TENTH,
  };
  return withRelease((release) =>
    onEachStore((_, newStore) => serving(release, newStore, [contest])),
  );
}
