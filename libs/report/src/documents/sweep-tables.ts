import { formatNumber, formatPercent } from '@cellcast/kit';
import {
  groupsAlong,
  type Metric,
  METRIC_NAMES,
  type MetricName,
  METRICS,
  type SweepResult,
  type SweepRow,
} from '@cellcast/sweep';
import { type Cell, formatTable } from '../text';
import { formatCsv } from './csv';
import { withInterval } from './scales';

const BESIDE_DELIVERY: MetricName[] = ['cost', 'lowerBound', 'originMbps', 'cacheMbps'];
const BESIDE_CACHE: MetricName[] = ['hitRatio', 'byteHitRatio', 'meanHops', 'meanBitrateMbps'];
const TROUBLE: MetricName[] = ['blockedRequests', 'lateRequests', 'rebufferRatio'];

export function formatFigure(name: MetricName, value: number): string {
  const metric: Metric = METRICS[name];
  return metric.share ? formatPercent(value) : formatNumber(value);
}

export function figureWithInterval(row: SweepRow, name: MetricName): string | undefined {
  const [value, spread] = [row[name], row.ci95[name]];
  if (value === undefined) return undefined;
  return withInterval(value, spread, (figure) => formatFigure(name, figure));
}

export function byRank(a: SweepRow, b: SweepRow): number {
  return (a.rank ?? Number.MAX_VALUE) - (b.rank ?? Number.MAX_VALUE);
}

function change(value: number | undefined, base: number | undefined): string | undefined {
  if (value === undefined || !base) return undefined;
  return formatPercent(value / base - 1);
}

/** The rows as a reader wants them: rivals together, the best first, each against the first. */
export function sweepTable({ axes, rows, metric, compared }: SweepResult): [string[], Cell[][]] {
  const groups = compared ? groupsAlong(rows, [compared]).map((g) => g.toSorted(byRank)) : [rows];
  const beside = [
    ...(rows[0].method === 'cache' ? BESIDE_CACHE : BESIDE_DELIVERY).filter((name) =>
      rows.some((row) => name in row),
    ),
    ...TROUBLE.filter((name) => rows.some((row) => row[name])),
  ].filter((name) => name !== metric);
  const header = [
    ...axes.map(({ name }) => name),
    METRICS[metric].label,
    ...(compared ? ['Rank', 'Against best'] : ['Against first']),
    ...beside.map((name) => METRICS[name].label),
    'Method',
  ];
  const cells = groups.flatMap((group) =>
    group.map((row, i) => [
      ...axes.map(({ name }) => row.settings[name]),
      figureWithInterval(row, metric),
      ...(compared ? [row.rank] : []),
      i > 0 ? change(row[metric], group[0][metric]) : undefined,
      ...beside.map((name) => row[name] && formatFigure(name, row[name])),
      row.runs > 1 ? `${row.method}, ${row.runs} seeds` : row.method,
    ]),
  );
  return [header, cells];
}

export function intervalNote({ rows, metric }: SweepResult): string {
  return rows.some((row) => row.ci95[metric]) ? '± gives the 95% confidence interval.' : '';
}

export function formatSweep(result: SweepResult): string {
  return `${formatTable(...sweepTable(result))}\n\n${intervalNote(result)}`.trimEnd();
}

/** Every figure, unrounded, in the order of the grid. */
export function sweepCsv({ axes, rows }: SweepResult): string {
  const figures = METRIC_NAMES.filter((name) => rows.some((row) => name in row));
  const spreads = figures.filter((name) => rows.some((row) => name in row.ci95));
  const names = axes.map(({ name }) => name);
  return formatCsv([
    [...names, ...figures, ...spreads.map((name) => `${name}Ci95`), 'rank', 'method', 'runs'],
    ...rows.map((row) => [
      ...names.map((name) => row.settings[name]),
      ...figures.map((name) => row[name]),
      ...spreads.map((name) => row.ci95[name]),
      row.rank,
      row.method,
      row.runs,
    ]),
  ]);
}
