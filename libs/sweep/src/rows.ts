import { groupedBy, meanWithInterval } from '@cellcast/kit';
import { type Figures, METRIC_NAMES, type MetricName, METRICS } from './metrics';
import type { Method, SweepRow } from './result';
import type { TaskResult } from './worker';

/** The mean of a point's runs. One run keeps the interval that it found by itself. */
export function rowOf(
  settings: SweepRow['settings'],
  method: Method,
  runs: TaskResult[],
): SweepRow {
  const means: Figures = {};
  const ci95: Figures = runs.length === 1 ? runs[0].ci95 : {};
  for (const name of METRIC_NAMES) {
    const samples = runs.flatMap(({ figures }) => figures[name] ?? []);
    if (samples.length < runs.length) continue;
    const { mean, halfWidth } = meanWithInterval(samples);
    means[name] = mean;
    if (halfWidth !== null) ci95[name] = halfWidth;
  }
  return { settings, method, runs: runs.length, rank: null, ...means, ci95 };
}

/** The rows that differ only on the named axes, in the order of the grid. */
export function groupsAlong(rows: readonly SweepRow[], axes: readonly string[]): SweepRow[][] {
  return groupedBy(rows, ({ settings }) =>
    JSON.stringify(Object.entries(settings).filter(([name]) => !axes.includes(name))),
  );
}

/** Equal figures share a rank. */
export function rank(rows: readonly SweepRow[], compared: string, metric: MetricName): void {
  const sign = METRICS[metric].best === 'low' ? 1 : -1;
  for (const group of groupsAlong(rows, [compared])) {
    const scores = group.flatMap((row) => row[metric] ?? []).map((figure) => sign * figure);
    for (const row of group) {
      const figure = row[metric];
      if (figure !== undefined) row.rank = 1 + scores.filter((s) => s < sign * figure).length;
    }
  }
}
