/** A recent rate this many standard deviations off the long one shows a change, not chance. */
const SURPRISE = 4;
const SHORT_MEMORY_SHARE = 1 / 8;

/** Decayed request counts over the long and the short memory, as of time `at`. */
export type RateCounts = [at: number, long: number, short: number];

/** Learns each stream's request rate from past requests alone. */
export class RateLearner {
  readonly counts = new Map<number, RateCounts>();

  constructor(private readonly memorySeconds: number) {}

  record(stream: number, now: number): void {
    const [long, short] = this.decayed(stream, now);
    this.counts.set(stream, [now, long + 1, short + 1]);
  }

  rate(stream: number, now: number): number {
    if (now <= 0) return 0;
    const [long, short] = this.decayed(stream, now);
    // Early on, the memory holds less time than it will.
    const span = (memory: number): number => -memory * Math.expm1(-now / memory);
    const longRate = long / span(this.memorySeconds);
    const shortSpan = span(this.memorySeconds * SHORT_MEMORY_SHARE);
    const expected = longRate * shortSpan;
    // A decayed count has half the variance of a plain one; the 1 keeps a few requests from counting as a crowd.
    const changed = Math.abs(short - expected) > SURPRISE * Math.sqrt(1 + expected / 2);
    return changed ? short / shortSpan : longRate;
  }

  /** For a forecast of audiences. The first few requests, close together by chance, do not make a crowd. */
  cautiousRate(stream: number, now: number): number {
    return this.rate(stream, now) * Math.min(1, now / (this.memorySeconds * SHORT_MEMORY_SHARE));
  }

  private decayed(stream: number, now: number): [long: number, short: number] {
    const [at, long, short] = this.counts.get(stream) ?? [now, 0, 0];
    const age = (now - at) / this.memorySeconds;
    return [long * Math.exp(-age), short * Math.exp(-age / SHORT_MEMORY_SHARE)];
  }
}
