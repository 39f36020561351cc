import { lengthened } from '@cellcast/kit';
import type { Source } from '@cellcast/cache';

/** What one source has served of one layer or rendition. */
export interface Served {
  source: Source;
  layer: number;
  /** Units, with one that was cut counted by its share. */
  fetches: number;
  bytes: number;
  /** Viewers' requests, each shared among its sources by bytes. */
  requests: number;
  /** Fetches of the first unit that a viewer needed. */
  starts: number;
  /** Parts of units that the viewer did not want, fetched because a cache took the unit in. */
  fillBytes: number;
}

// The fields of a `Served` in `counts`.
const [FETCHES, BYTES, REQUESTS, STARTS, FILL_BYTES, FIELDS] = [0, 1, 2, 3, 4, 5];

/** Counts what was served from where. Every ratio is worked out from this after the run. */
export class Meter {
  requests = 0;
  /** Sums over requests: the round trip to the first units, and the bytes at the best quality. */
  waitSeconds = 0;
  bestQualityBytes = 0;
  /** Requests, by the quality received. With players, by their share of the play time. */
  readonly qualities: Float64Array;
  private counts = new Float64Array(0);

  constructor(private readonly layers: number) {
    this.qualities = new Float64Array(layers);
  }

  /** `share` is the part of the viewer's request that this quality makes up. */
  played(quality: number, share: number, bestQualityBytes: number): void {
    this.qualities[quality - 1] += share;
    this.bestQualityBytes += bestQualityBytes;
  }

  fetched(source: Source, layer: number, fetches: number, bytes: number, share: number): void {
    const at = this.placeOf(source, layer);
    const counts = this.counts;
    counts[at + FETCHES] += fetches;
    counts[at + BYTES] += bytes;
    counts[at + REQUESTS] += share;
  }

  /** All that `fetched`, `started` and `played` would count of a plain video, seen whole. */
  servedWhole(source: Source, bytes: number): void {
    const at = this.placeOf(source, 1);
    const counts = this.counts;
    counts[at + FETCHES]++;
    counts[at + BYTES] += bytes;
    counts[at + REQUESTS]++;
    counts[at + STARTS]++;
    this.qualities[0]++;
    this.bestQualityBytes += bytes;
    this.waitSeconds += source.roundTripSeconds;
  }

  started(source: Source, layer: number): void {
    const at = this.placeOf(source, layer);
    this.counts[at + STARTS]++;
  }

  filled(source: Source, layer: number, bytes: number): void {
    const at = this.placeOf(source, layer);
    this.counts[at + FILL_BYTES] += bytes;
  }

  served(sources: readonly Source[]): Served[] {
    return sources.flatMap((source) =>
      Array.from({ length: this.layers }, (_, below): Served => {
        const at = this.placeOf(source, below + 1);
        const [fetches, bytes, requests, starts, fillBytes] = this.counts.subarray(at, at + FIELDS);
        return { source, layer: below + 1, fetches, bytes, requests, starts, fillBytes };
      }).filter(({ fetches }) => fetches > 0),
    );
  }

  private placeOf(source: Source, layer: number): number {
    const at = FIELDS * (source.id * this.layers + layer - 1);
    if (at >= this.counts.length) this.counts = lengthened(this.counts, 2 * (at + FIELDS));
    return at;
  }
}
