// How figures are written in text, on pages and on the dashboard. It is the same in every locale.

/** With as many decimals as its size calls for. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  return formatFixed(value, Number.isInteger(value) ? 0 : size >= 1000 ? 1 : size >= 1 ? 2 : 4);
}

/** With fewer decimals, for a figure that changes before the reader's eyes. */
export function formatBrief(value: number): string {
  const size = Math.abs(value);
  return formatFixed(value, size >= 1000 || size === 0 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 4);
}

/** For the ticks of an axis. */
export function formatTick(value: number): string {
  const notation = Math.abs(value) >= 1e5 ? 'compact' : 'standard';
  return value.toLocaleString('en-US', { notation, maximumSignificantDigits: 6 });
}

export function formatFixed(value: number, decimals: number): string {
  return value.toLocaleString('en-US', {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
}

export function formatPercent(share: number, decimals = 1): string {
  return `${(100 * share).toFixed(decimals)}%`;
}

/** For a share that matters even when it is tiny, so that only 0 reads as none. */
export function formatSmallPercent(share: number): string {
  if (share > 0 && share < 0.0001) return '<0.01%';
  return formatPercent(share, share > 0 && share < 0.01 ? 2 : 1);
}

/** Three significant digits, for an estimate. */
export function formatEstimate(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

/** As a scenario would give it, with all its digits but those of rounding. */
export function formatShareSetting(share: number): string {
  return `${Number((100 * share).toPrecision(12))}%`;
}

export function formatSeconds(seconds: number): string {
  const [unit, size] = seconds >= 7200 ? ['h', 3600] : seconds >= 120 ? ['min', 60] : ['s', 1];
  return `${Number((seconds / size).toPrecision(3))} ${unit}`;
}

const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];

export function formatBytes(bytes: number, digits = 4): string {
  const power = Math.max(0, Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log10(bytes) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(digits))} ${BYTE_UNITS[power]}`;
}
