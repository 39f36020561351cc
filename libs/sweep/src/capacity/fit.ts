import { studentT, sumOf } from '@cellcast/kit';

/** What independent runs at one request rate came to. */
export interface BlockingCount {
  rate: number;
  offered: number;
  blocked: number;
}

export interface BlockingFit {
  /** Where the fitted curve meets the target. */
  rate: number;
  /** Its 95% interval runs from `rate / spread` to `rate * spread`. */
  spread: number;
  /** Blocking grows as the rate to this power. */
  exponent: number;
}

const EXPONENTS = { least: 0.3, most: 300 };

/**
 * Fits blocking = a × rate^b to counts near the target, by Poisson regression. Blocked requests come
 * in clusters, so the interval is widened by the scatter that the counts show.
 */
export function fitBlocking(
  counts: readonly BlockingCount[],
  target: number,
): BlockingFit | undefined {
  const blocked = sumOf(counts, (count) => count.blocked);
  if (blocked === 0 || counts.length < 3) return undefined;
  const middle = sumOf(counts, (count) => count.blocked * Math.log(count.rate)) / blocked;
  const offset = ({ rate }: BlockingCount): number => Math.log(rate) - middle;
  const weight = (count: BlockingCount, exponent: number): number =>
    count.offered * Math.exp(exponent * offset(count));

  let { least, most } = EXPONENTS;
  while (most - least > 1e-6) {
    const trial = (least + most) / 2;
    if (sumOf(counts, (count) => weight(count, trial) * offset(count)) > 0) most = trial;
    else least = trial;
  }
  const exponent = least;
  const shareAtMiddle = blocked / sumOf(counts, (count) => weight(count, exponent));
  const expected = (count: BlockingCount): number => shareAtMiddle * weight(count, exponent);
  const shift = Math.log(target / shareAtMiddle) / exponent;

  const freedom = counts.length - 2;
  const scatter = sumOf(
    counts,
    (count) => (count.blocked - expected(count)) ** 2 / expected(count),
  );
  const leverage = sumOf(counts, (count) => expected(count) * offset(count) ** 2);
  const variance = Math.max(1, scatter / freedom) * (1 / blocked + shift ** 2 / leverage);
  const spread = Math.exp((studentT(freedom) * Math.sqrt(variance)) / exponent);
  return Number.isFinite(spread) ? { rate: Math.exp(middle + shift), spread, exponent } : undefined;
}
