import { formatTick } from '@cellcast/kit';

export interface Tick {
  value: number;
  label: string;
}

export interface Scale {
  ticks: Tick[];
  /** From 0 at the low end to 1 at the high. */
  place(value: number): number;
}

/** The interval has as many decimals as the value. */
export function withInterval(
  value: number,
  spread: number | undefined,
  format: (value: number) => string,
): string {
  const text = format(value);
  if (!spread) return text;
  const decimals = /\.(\d+)/.exec(text)?.[1].length ?? 1;
  return `${text} ± ${text.endsWith('%') ? format(spread) : spread.toFixed(decimals)}`;
}

/** From 0 to the first round number that holds `most`. */
export function roundScale(most: number, label = formatTick): Scale {
  const rough = (most > 0 ? most : 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((digit) => digit * power >= rough) ?? 10);
  const steps = Math.ceil((5 * rough) / step - 1e-9);
  return {
    ticks: Array.from({ length: steps + 1 }, (_, i) => ({
      value: i * step,
      label: label(i * step),
    })),
    place: (value) => value / (steps * step),
  };
}

export function shareScale(most: number): Scale {
  return roundScale(most, (share) => `${formatTick(100 * share)}%`);
}

/** Spans the given ticks, by logarithm where that spreads them more evenly. */
export function scaleThrough(given: readonly Tick[]): Scale & { logarithmic: boolean } {
  const ticks = [...given].sort((a, b) => a.value - b.value);
  const [low, high] = [ticks[0].value, ticks[ticks.length - 1].value];
  const through =
    (warp: (value: number) => number) =>
    (value: number): number =>
      high > low ? (warp(value) - warp(low)) / (warp(high) - warp(low)) : 0.5;
  const narrowest = (place: Scale['place']): number =>
    Math.min(...ticks.slice(1).map(({ value }, i) => place(value) - place(ticks[i].value)));
  const [linear, log] = [through((value) => value), through(Math.log)];
  const logarithmic = low > 0 && high >= 10 * low && narrowest(log) > narrowest(linear);
  return { ticks, logarithmic, place: logarithmic ? log : linear };
}
