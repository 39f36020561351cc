/** Where a band begins, as a share of the video. Bands are narrow at the start, where most leave. */
export function bandStart(band: number, bands: number): number {
  const root = band / bands;
  return root * root;
}

export function bandAt(share: number, bands: number): number {
  return Math.min(bands - 1, Math.floor(bands * Math.sqrt(share)));
}

export interface Band {
  from: number;
  to: number;
  value: number;
}

/** A value for each band of a video, read in seconds. */
export class Bands {
  /** The integral up to each band, worked out when first needed. */
  private totals: number[] | undefined;

  constructor(
    private readonly values: readonly number[],
    private readonly lengthSeconds: number,
  ) {}

  at(seconds: number): number {
    return this.values[bandAt(seconds / this.lengthSeconds, this.values.length)];
  }

  /** From the start of the video. */
  integral(untilSeconds: number): number {
    const until = Math.min(untilSeconds, this.lengthSeconds);
    const band = bandAt(until / this.lengthSeconds, this.values.length);
    this.totals ??= this.runningTotals();
    return this.totals[band] + this.values[band] * (until - this.startOf(band));
  }

  mean(from: number, to: number): number {
    if (this.values.length === 1 || to <= from) return this.at(from);
    return (this.integral(to) - this.integral(from)) / (to - from);
  }

  /** For values that fall: read off an exponential through the middles of the nearest two bands. */
  smoothAt(seconds: number): number {
    const { values } = this;
    const own = bandAt(seconds / this.lengthSeconds, values.length);
    const band = Math.max(
      0,
      Math.min(values.length - 2, seconds < this.middleOf(own) ? own - 1 : own),
    );
    if (!(values[band + 1] > 0)) return values[own];
    const along = (seconds - this.middleOf(band)) / (this.middleOf(band + 1) - this.middleOf(band));
    return values[band] * (values[band + 1] / values[band]) ** along;
  }

  /** Where the band of this position ends. */
  endOf(seconds: number): number {
    const band = bandAt(seconds / this.lengthSeconds, this.values.length);
    // Rounding can put the start of a band into the one before.
    return this.startOf(this.startOf(band + 1) > seconds ? band + 1 : band + 2);
  }

  /** The bands, cut to these positions. */
  within(from = 0, to = this.lengthSeconds): Band[] {
    const bands: Band[] = [];
    for (let band = 0; band < this.values.length && this.startOf(band) < to; band++) {
      const [start, end] = [
        Math.max(from, this.startOf(band)),
        Math.min(to, this.startOf(band + 1)),
      ];
      if (end > start) bands.push({ from: start, to: end, value: this.values[band] });
    }
    return bands;
  }

  private startOf(band: number): number {
    return bandStart(band, this.values.length) * this.lengthSeconds;
  }

  private middleOf(band: number): number {
    return (this.startOf(band) + this.startOf(band + 1)) / 2;
  }

  private runningTotals(): number[] {
    const totals = [0];
    this.values.forEach((value, band) =>
      totals.push(totals[band] + value * (this.startOf(band + 1) - this.startOf(band))),
    );
    return totals;
  }
}
