import { ratio } from '@cellcast/kit';
import { type BlockingCount, type BlockingFit, fitBlocking } from './fit';

export interface SearchTerms {
  /** The blocking that is allowed, and the half-width of the interval at which to stop. */
  target: number;
  precision: number;
  /** Where to start, and the rates beyond which not to look. */
  rates: { first: number; least: number; most: number };
  /** Runs about this many requests at the rate, on new random numbers. */
  measure(rate: number, requests: number): Promise<BlockingCount>;
  onStep?(step: { rate: number; spread?: number; done: number }): void;
}

/** `high` is null where the network held the most that could be tried. */
export interface FoundRate {
  rate: number;
  low: number;
  high: number | null;
}

/** The blocked requests that a run is sized for, while bracketing and while refining. */
const BLOCKED_PER_RUN = { rough: 30, fine: 120 };
const FEWEST_FINE_RUNS = 8;
const RUNS_AT_USUAL_PRECISION = 40;
export const USUAL_PRECISION = 0.02;
/** The fine runs aim at blocking this far above and below the target, as a logarithm, which shows the slope. */
const STRADDLE = 0.3;
const ROUGH_SHARE_OF_WORK = 0.15;

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}

/** Doubles, halves and bisects until two rates close together lie on either side of the target. */
async function bracket(terms: SearchTerms): Promise<Omit<BlockingFit, 'spread'> | FoundRate> {
  const { target, rates } = terms;
  let below: { rate: number; share: number } | undefined;
  let above: typeof below;
  for (let rate = clamp(rates.first, rates.least, rates.most), step = 1; ; step++) {
    terms.onStep?.({ rate, done: ROUGH_SHARE_OF_WORK * (1 - 1 / step) });
    const { offered, blocked } = await terms.measure(rate, BLOCKED_PER_RUN.rough / target);
    const point = { rate, share: ratio(blocked, offered) };
    if (point.share > target) above = point;
    else below = point;
    if (!below && rate <= rates.least) return { rate: 0, low: 0, high: rate };
    if (!above && rate >= rates.most) return { rate, low: rate, high: null };
    if (!below || !above) {
      rate = clamp(above ? rate / 2 : rate * 2, rates.least, rates.most);
      continue;
    }
    const width = Math.log(above.rate / below.rate);
    const floor = Math.max(below.share, target / 30);
    const rise = Math.log(above.share / floor);
    if (rise < Math.log(8) || width < 0.01) {
      const exponent = clamp(rise / width, 1, 100);
      return { rate: below.rate * Math.exp((width * Math.log(target / floor)) / rise), exponent };
    }
    rate = Math.sqrt(below.rate * above.rate);
  }
}

/** The highest rate at which blocking stays within the target, with its 95% interval. */
export async function searchRate(terms: SearchTerms): Promise<FoundRate> {
  const { target, precision, rates } = terms;
  const rough = await bracket(terms);
  if ('low' in rough) return rough;

  const mostRuns = Math.max(
    FEWEST_FINE_RUNS,
    RUNS_AT_USUAL_PRECISION * (USUAL_PRECISION / precision) ** 2,
  );
  const counts: BlockingCount[] = [];
  let { rate, exponent } = rough;
  let fit: BlockingFit | undefined;
  while (counts.length < mostRuns) {
    for (const side of [-1, 1]) {
      const tried = Math.min(rates.most, rate * Math.exp((side * STRADDLE) / exponent));
      counts.push(await terms.measure(tried, BLOCKED_PER_RUN.fine / target));
    }
    fit = fitBlocking(counts, target);
    if (!fit) continue;
    // An early fit can be wild, so each step is kept short.
    exponent = clamp(fit.exponent, Math.max(1, exponent / 2), exponent * 2);
    const step = Math.exp((2 * STRADDLE) / exponent);
    rate = Math.max(rates.least, clamp(fit.rate, rate / step, rate * step));
    const narrowed = Math.min(
      (Math.log1p(precision) / Math.log(fit.spread)) ** 2,
      counts.length / FEWEST_FINE_RUNS,
    );
    const done = Math.min(1, Math.max(narrowed, counts.length / mostRuns));
    terms.onStep?.({
      rate,
      spread: fit.spread,
      done: ROUGH_SHARE_OF_WORK + (1 - ROUGH_SHARE_OF_WORK) * done,
    });
    if (narrowed >= 1) break;
  }
  return fit
    ? { rate: fit.rate, low: fit.rate / fit.spread, high: fit.rate * fit.spread }
    : { rate, low: 0, high: null };
}
