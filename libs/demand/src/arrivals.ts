import { InputError, type Random, sum, WeightedChoice } from '@cellcast/kit';
import type { DemandSettings } from '@cellcast/scenario';
import type { Video } from '@cellcast/video';

/** A Poisson process of requests, whose rate may change. */
export interface Arrivals {
  /** The first arrival after `time`, or Infinity. */
  after(time: number, random: Random): number;
  /** The video that an arrival asks for, or -1 if that is not out yet. */
  video(time: number, random: Random): number;
}

function steady(
  { daily }: DemandSettings,
  rates: readonly number[],
  outAt: Map<number, number>,
): Arrivals {
  const choice = new WeightedChoice(rates);
  const swing = daily?.swing ?? 0;
  const highest = sum(rates) * (1 + swing);
  return {
    after(time, random) {
      if (highest === 0) return Infinity;
      // Thinning (Lewis and Shedler): draw at the highest rate, keep in proportion to the true one.
      for (;;) {
        time += random.exponential(1 / highest);
        if (!daily) return time;
        const level = 1 + swing * Math.cos((2 * Math.PI * (time - daily.peak)) / daily.period);
        if (random.next() * (1 + swing) < level) return time;
      }
    },
    video(time, random) {
      const video = choice.draw(random);
      return outAt.size > 0 && time < (outAt.get(video) ?? 0) ? -1 : video;
    },
  };
}

function flashCrowd(video: number, at: number, rate: number, duration: number): Arrivals {
  return {
    after(time, random) {
      const next = Math.max(time, at) + random.exponential(1) / rate;
      return next < at + duration ? next : Infinity;
    },
    video: () => video,
  };
}

function release(video: number, at: number, rate: number, halfLife: number): Arrivals {
  const decay = Math.LN2 / halfLife;
  return {
    after(time, random) {
      const left =
        Math.exp(-decay * Math.max(0, time - at)) - (random.exponential(1) * decay) / rate;
      return left > 0 ? at - Math.log(left) / decay : Infinity;
    },
    video: () => video,
  };
}

/** The processes that make up one area's demand; `share` is its part of every crowd. */
export function arrivalsOf(
  demand: DemandSettings,
  videos: readonly Video[],
  rates: readonly number[],
  share: number,
): Arrivals[] {
  const find = (key: string, id: string): number => {
    const index = videos.findIndex((video) => video.id === id);
    if (index >= 0) return index;
    throw new InputError(
      `demand.${key}: the catalogue has no video "${id}"; name one such as "${videos[0].id}"`,
    );
  };
  const outAt = new Map(demand.releases.map(({ video, at }) => [find('releases', video), at]));
  return [
    steady(demand, rates, outAt),
    ...demand.flashCrowds.map((crowd) =>
      flashCrowd(find('flashCrowds', crowd.video), crowd.at, crowd.rate * share, crowd.duration),
    ),
    ...demand.releases.map((one) =>
      release(find('releases', one.video), one.at, one.rate * share, one.halfLife),
    ),
  ];
}
