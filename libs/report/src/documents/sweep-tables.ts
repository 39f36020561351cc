import { formatNumber, formatPercent, formatSmallPercent } from '@cellcast/kit';
import {
  CAPACITY_METRICS,
  groupsAlong,
  type Method,
  type Metric,
  METRIC_NAMES,
  type MetricName,
  METRICS,
  type SweepResult,
  type SweepRow,
} from '@cellcast/sweep';
import { ADMITTED_ONLY } from '../delivery/blocking';
import { formatTable, paragraphs, type TableCell } from '../text';
import { formatCsv } from './csv';
import { withInterval } from './scales';

const BESIDE_DELIVERY: MetricName[] = ['cost', 'lowerBound', 'originMbps', 'cacheMbps'];
const BESIDE_CACHE: MetricName[] = ['hitRatio', 'byteHitRatio', 'meanHops', 'meanBitrateMbps'];
const BESIDE: Partial<Record<Method, MetricName[]>> = {
  cache: BESIDE_CACHE,
  capacity: CAPACITY_METRICS,
};
const TROUBLE: MetricName[] = [
  'outOfCoverageShare',
  'unwatchedShare',
  'lateRequests',
  'rebufferRatio',
];
const CHOSEN_BY_AUTO = ['subframes', 'mcs'] as const;

export function formatFigure(name: MetricName, value: number): string {
  const metric: Metric = METRICS[name];
  if (name === 'blockedShare' || name === 'outOfCoverageShare') return formatSmallPercent(value);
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

/** Blocked, or admitted and then dropped. */
function lostShare({ blockedShare = 0, droppedShare = 0 }: SweepRow): number {
  return blockedShare + (1 - blockedShare) * droppedShare;
}

/** The rows as a reader wants them: rivals together, the best first, each against the first. */
export function sweepTable({
  axes,
  rows,
  metric,
  compared,
}: SweepResult): [string[], TableCell[][]] {
  // Turning viewers away lowers a cost, so rivals that block stand by their blocking and get no rank.
  const blocks = (group: SweepRow[]): boolean => metric !== 'blockedShare' && group.some(lostShare);
  const inOrder = (group: SweepRow[]): SweepRow[] =>
    group.toSorted(blocks(group) ? (a, b) => lostShare(a) - lostShare(b) : byRank);
  const groups = compared ? groupsAlong(rows, [compared]).map(inOrder) : [rows];
  const beside = [
    ...(BESIDE[rows[0].method] ?? BESIDE_DELIVERY).filter((name) =>
      rows.some((row) => name in row),
    ),
    ...CHOSEN_BY_AUTO.filter(
      (name) =>
        rows.some((row) => row[name] !== rows[0][name]) &&
        rows.some((row) => String(row[name]) !== row.settings[`radio.${name}`]),
    ),
    ...TROUBLE.filter((name) => rows.some((row) => row[name])),
  ].filter((name) => name !== metric);
  const first = (['blockedShare', 'droppedShare'] as const).filter(
    (name) => blocks(rows) && name !== metric && rows.some((row) => row[name]),
  );
  const header = [
    ...axes.map(({ name }) => name),
    ...first.map((name) => METRICS[name].label),
    METRICS[metric].label,
    ...(compared ? ['Rank', 'Against best'] : ['Against first']),
    ...beside.map((name) => METRICS[name].label),
    'Method',
  ];
  const cells = groups.flatMap((group) =>
    group.map((row, i) => [
      ...axes.map(({ name }) => row.settings[name]),
      ...first.map((name) => figureWithInterval(row, name)),
      figureWithInterval(row, metric),
      ...(compared ? [blocks(group) ? undefined : row.rank] : []),
      i > 0 && !blocks(group) ? change(row[metric], group[0][metric]) : undefined,
      ...beside.map((name) => row[name] && formatFigure(name, row[name])),
      row.runs > 1 ? `${row.method}, ${row.runs} seeds` : row.method,
    ]),
  );
  return [header, cells];
}

export function intervalNote({ rows, metric }: SweepResult): string {
  return rows.some((row) => row.ci95[metric]) ? '± gives the 95% confidence interval.' : '';
}

/** What a sweep must open with, if any of its points blocks viewers or may do so. */
export function sweepBlocking({
  rows,
  pointsWithUnknownBlocking,
}: SweepResult): { figure: string; detail: string } | undefined {
  const shares = rows.flatMap((row) => lostShare(row) || []);
  const orDropped = rows.some((row) => row.droppedShare);
  if (shares.length === 0 && pointsWithUnknownBlocking > 0) {
    return {
      figure: 'Blocking is not counted',
      detail:
        'Planned points assume that every viewer fits, and the cheapest may block the most. Use --mode simulate or --mode capacity.',
    };
  }
  if (shares.length === 0) return undefined;
  return {
    figure: `Up to ${formatSmallPercent(Math.max(...shares))} of requests blocked${orDropped ? ' or dropped' : ''}`,
    detail: `${shares.length} of ${rows.length} points block${orDropped ? ' or drop' : ''} viewers. Their costs are ${ADMITTED_ONLY}, so a lower one may only mean more blocking.`,
  };
}

export function formatSweep(result: SweepResult): string {
  const blocking = sweepBlocking(result);
  return paragraphs(
    blocking && `${blocking.figure.toUpperCase()}\n${blocking.detail}`,
    formatTable(...sweepTable(result)),
    intervalNote(result),
  );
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
