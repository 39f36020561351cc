import {
  type LoadedPart,
  type MeasuredRipples,
  originFinder,
  SEGMENTS_PER_STREAM,
  type Source,
  sustainedLevel,
  type TierSetup,
} from '@cellcast/cache';
import { BITS_PER_BYTE } from '@cellcast/kit';
import { bytesOf, lowestLevel, type Stream } from '@cellcast/video';
import type { StudyCatalog } from '../model/catalog';
import type { ExpectedDemand } from '../model/forecast';

/** Time that downloads took, and the bits that they carried. */
interface Throughput {
  seconds: number;
  bits: number;
}

/** From one distance: all downloads, and those of each bitrate. */
interface Throughputs extends Throughput {
  byBitrate: Map<number, Throughput>;
}

/** What each eNodeB has seen of its players: the segments asked for, and how long they took. */
export class Observer {
  /** By leaf, then by stream and segment. */
  private readonly requests = new Map<number, Map<number, number>>();
  /** By leaf and origin, then by hops. */
  private readonly paces = new Map<number, (Throughputs | undefined)[]>();
  private readonly originOf: (video: string) => number;

  constructor(
    private readonly setup: TierSetup,
    private readonly catalog: StudyCatalog,
  ) {
    this.originOf = originFinder(setup);
  }

  requested(leaf: number, stream: Stream, segment: number): void {
    const counts = this.requests.get(leaf) ?? new Map<number, number>();
    const key = stream.index * SEGMENTS_PER_STREAM + segment;
    this.requests.set(leaf, counts.set(key, (counts.get(key) ?? 0) + 1));
  }

  downloaded({ leaf, hops }: Source, stream: Stream, bits: number, seconds: number): void {
    const all = (this.pacesOf(stream, leaf)[hops] ??= {
      seconds: 0,
      bits: 0,
      byBitrate: new Map(),
    });
    const own = all.byBitrate.get(stream.bitsPerSecond) ?? { seconds: 0, bits: 0 };
    all.byBitrate.set(stream.bitsPerSecond, own);
    for (const pace of [all, own]) {
      pace.seconds += seconds;
      pace.bits += bits;
    }
  }

  /** Halves the weight of all that was seen so far, since players adapt to each new plan. */
  fade(): void {
    for (const counts of this.requests.values()) counts.forEach((n, key) => counts.set(key, n / 2));
    for (const paces of [...this.paces.values()].flat()) {
      for (const pace of paces ? [paces, ...paces.byBitrate.values()] : []) {
        pace.seconds /= 2;
        pace.bits /= 2;
      }
    }
  }

  /** A distance with no downloads yet goes by the next farther one; a rendition, by the other renditions. */
  readonly rippleLevel: MeasuredRipples = (stream, leaf, hops) => {
    const paces = this.pacesOf(stream, leaf).find((known, at) => known && at >= hops);
    if (!paces) return undefined;
    const { segment } = this.setup.settings;
    const first = stream.index - stream.level + 1;
    let delay = 0;
    const delays = this.catalog.streams.slice(first, first + stream.levels).map((rendition) => {
      const { seconds, bits } = paces.byBitrate.get(rendition.bitsPerSecond) ?? paces;
      if (lowestLevel(rendition.coding, rendition.level) === rendition.level) delay = 0;
      return (delay += (bytesOf(rendition, segment) * BITS_PER_BYTE * seconds) / bits);
    });
    return sustainedLevel(delays, segment);
  };

  partsAt(leaf: number): LoadedPart[] {
    return this.partsOf(this.requests.get(leaf) ?? new Map());
  }

  /** These leaves' demand together. Only its proportions are meant. */
  forecast(leaves: readonly number[]): ExpectedDemand {
    const total = new Map<number, number>();
    for (const leaf of leaves) {
      this.requests.get(leaf)?.forEach((n, key) => total.set(key, (total.get(key) ?? 0) + n));
    }
    const { streams } = this.catalog;
    const parts = this.partsOf(total);
    const rates = streams.map(() => 0);
    for (const { stream, from, to, sendsPerSecond } of parts) {
      rates[stream] += (sendsPerSecond * (to - from)) / streams[stream].lengthSeconds;
    }
    return { rates, parts };
  }

  private partsOf(counts: Map<number, number>): LoadedPart[] {
    const { segment: segmentSeconds } = this.setup.settings;
    return [...counts].map(([key, sendsPerSecond]) => {
      const stream = Math.floor(key / SEGMENTS_PER_STREAM);
      const segment = key % SEGMENTS_PER_STREAM;
      const to = Math.min(
        (segment + 1) * segmentSeconds,
        this.catalog.streams[stream].lengthSeconds,
      );
      return { stream, from: segment * segmentSeconds, to, sendsPerSecond };
    });
  }

  private pacesOf({ video }: Stream, leaf: number): (Throughputs | undefined)[] {
    const key = leaf * this.setup.origins.length + this.originOf(video);
    const paces = this.paces.get(key) ?? [];
    this.paces.set(key, paces);
    return paces;
  }
}
