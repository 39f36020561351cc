import type { Stream } from '@cellcast/video';
import {
  blankLookup,
  type CacheLookup,
  type Contents,
  type EdgeCaches,
  ORIGIN,
  type Part,
  type SizedPart,
  type TierState,
} from './parts/edge-caches';
import { PlannedContent } from './parts/planned-content';

export const SINGLE_CACHE = 'cache';

interface SingleCacheSnapshot {
  parts: SizedPart[];
  lost: boolean;
}

class SingleCache implements EdgeCaches {
  private planned = PlannedContent.EMPTY;
  private lost = false;
  private readonly answer = blankLookup();

  constructor(
    private readonly capacityBytes: number,
    private readonly price: number,
    private readonly originPrice: number,
  ) {}

  private get holdings(): PlannedContent {
    return this.lost ? PlannedContent.EMPTY : this.planned;
  }

  lookUp(stream: Stream, position: number): CacheLookup {
    const ranges = this.holdings.of(stream.index);
    const hit = ranges?.covers(position) ?? false;
    const answer = this.answer;
    answer.level = hit ? 1 : ORIGIN;
    answer.hops = hit ? 1 : 2;
    answer.price = hit ? this.price : this.originPrice;
    answer.until = ranges?.until(position) ?? Infinity;
    return answer;
  }

  peek(stream: Stream, position: number): CacheLookup {
    return this.lookUp(stream, position);
  }

  install(contents: Contents): number {
    const planned = new PlannedContent(contents.flatMap((entry) => entry.parts));
    planned.bytesIn(SINGLE_CACHE, this.capacityBytes);
    const before = this.holdings;
    this.planned = planned;
    return this.holdings.bytesNotIn(before);
  }

  lose(): void {
    this.lost = true;
  }

  recover(): number {
    const before = this.holdings;
    this.lost = false;
    return this.holdings.bytesNotIn(before);
  }

  tiers(): TierState[] {
    const capacityBytes = this.capacityBytes;
    const occupancyBytes = Math.min(capacityBytes, this.holdings.bytes);
    return [{ level: 1, caches: [SINGLE_CACHE], occupancyBytes, capacityBytes }];
  }

  held(): Part[] {
    return this.holdings.parts().map(({ stream, from, to }) => ({ stream, from, to }));
  }

  snapshot(): SingleCacheSnapshot {
    return { parts: this.planned.parts(), lost: this.lost };
  }

  restore(snapshot: unknown): void {
    const { parts, lost } = snapshot as SingleCacheSnapshot;
    this.planned = new PlannedContent(parts);
    this.lost = lost;
  }
}

/** The HMSC paper's one planned cache, which feeds the whole area. */
export function createSingleCache(
  capacityBytes: number,
  price: number,
  originPrice = 1,
): EdgeCaches {
  return new SingleCache(capacityBytes, price, originPrice);
}
