import { ratio } from '@cellcast/kit';
import { bandAt, bandStart } from './bands';
import type { WatchBands } from './watch-curve';

const BANDS = 20;
/** Where fewer of the viewers than this could be followed, their plays are too few to scale up. */
const FEWEST_FOLLOWED = 0.1;
const noPlays = (): number[] => new Array<number>(BANDS).fill(0);

/** Adds a play from one share of the video to another. */
function addPlay(plays: number[], first: number, last: number, weight: number): void {
  for (let band = bandAt(first, BANDS); band < BANDS && bandStart(band, BANDS) < last; band++) {
    const start = bandStart(band, BANDS);
    const end = bandStart(band + 1, BANDS);
    plays[band] += (weight * (Math.min(end, last) - Math.max(start, first))) / (end - start);
  }
}

export interface WatchCounts extends WatchBands {
  requests: number;
}

/** A viewer who has played from `from` to `position` so far. */
export interface Unfinished {
  from: number;
  position: number;
  lengthSeconds: number;
}

/** Learns a curve from viewings. Each counts by its video's length, so that the curve gives the right play time. */
export class WatchTally {
  constructor(readonly counts: WatchCounts = { requests: 0, plays: noPlays() }) {}

  requested(lengthSeconds: number): void {
    this.counts.requests += lengthSeconds;
  }

  played(from: number, to: number, lengthSeconds: number): void {
    const { counts } = this;
    addPlay(counts.plays, from / lengthSeconds, to / lengthSeconds, lengthSeconds);
    if (from === 0) return;
    counts.midway ??= { plays: noPlays(), lasting: noPlays() };
    addPlay(counts.midway.plays, from / lengthSeconds, to / lengthSeconds, lengthSeconds);
    addPlay(counts.midway.lasting, 0, (to - from) / lengthSeconds, lengthSeconds);
  }

  /** Undefined if nothing is known, or all watch all. */
  bands(): WatchBands | undefined {
    const { requests, plays, midway } = this.counts;
    const each = (totals: number[]): number[] => totals.map((total) => total / requests);
    if (requests === 0) return undefined;
    if (midway)
      return {
        plays: each(plays),
        midway: { plays: each(midway.plays), lasting: each(midway.lasting) },
      };
    return each(plays).some((share) => Math.abs(share - 1) > 1e-9)
      ? { plays: each(plays) }
      : undefined;
  }

  /**
   * As `bands`, with the viewers who are still there. Leaving them out would count only the quick
   * leavers, so each is taken to go on like those who got past its position (Kaplan and Meier).
   */
  bandsWith(unfinished: Iterable<Unfinished>): WatchBands | undefined {
    if (!this.bands()) return undefined;
    const soFar = new WatchTally(structuredClone(this.counts));
    const standing = noPlays();
    for (const { from, position, lengthSeconds } of unfinished) {
      soFar.requested(lengthSeconds);
      soFar.played(from, position, lengthSeconds);
      standing[bandAt(position / lengthSeconds, BANDS)] += lengthSeconds;
    }
    const { requests, plays: counted } = soFar.counts;
    const { plays, midway } = soFar.bands() ?? { plays: counted.map((total) => total / requests) };
    let followed = 1;
    let fromStart = Infinity;
    for (let band = 0; band < BANDS; band++) {
      // Those who stand in a band have played half of it, on average.
      const lost = Math.min(1, ratio(standing[band], counted[band] + standing[band] / 2));
      const share = followed * (1 - lost / 2);
      followed *= 1 - lost;
      // Nobody has had the time to get here, so nobody is known to leave here.
      const isUnseen = share < FEWEST_FOLLOWED;
      plays[band] = isUnseen ? plays[band - 1] : plays[band] / share;
      if (midway)
        midway.plays[band] = isUnseen ? midway.plays[band - 1] : midway.plays[band] / share;
      // Viewings from the start only get fewer, whatever the scaling does to a handful of them.
      const begunMidway = midway?.plays[band] ?? 0;
      fromStart = Math.min(fromStart, plays[band] - begunMidway);
      plays[band] = fromStart + begunMidway;
    }
    return { plays, midway };
  }
}
