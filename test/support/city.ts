export const CITY = { bandwidth: 20, layout: { sites: 19, wrap: true } };
export const AUTO = { subframes: 'auto', mcs: 'auto' };
export const airtime = { scheme: 'airtime' };
/** Kaufman and Roberts give plain unicast 5.21 viewers in each of these 57 cells. */
export const PLAIN_VIEWERS = 5.21 * 57;
export const PREMIERE = { videos: 3, zipf: 2, length: 3600 };

export function demandOf({ videos, zipf, length }, multiple: number) {
  return {
    catalog: { videos, length },
    demand: { zipf, rate: (multiple * PLAIN_VIEWERS) / length },
  };
}
