import {
  groupsAlong,
  type Metric,
  METRICS,
  type SweepAxis,
  type SweepResult,
  type SweepRow,
} from '@cellcast/sweep';
import { type Bar, barChart } from './bar-chart';
import { type ChartLine, lineChart, PALETTE_SIZE } from './line-chart';
import type { Markup } from './markup';
import { roundScale, type Scale, scaleThrough, shareScale } from './scales';
import { byRank, figureWithInterval, formatFigure } from './sweep-tables';

/** The rows of one chart, with what all the charts share. */
interface Panel {
  result: SweepResult;
  rows: SweepRow[];
  title: string;
  scale: Scale;
}

const BOUND = METRICS.lowerBound.label;

/** The least bound of these rows, which holds for them all. Only a cost has one. */
function boundOf({ result }: Panel, rows: SweepRow[]): number | undefined {
  const bounds = rows.flatMap((row) => row.lowerBound ?? []);
  return result.metric === 'cost' && bounds.length > 0 ? Math.min(...bounds) : undefined;
}

function bars(panel: Panel, axis: SweepAxis | undefined): Markup {
  const { metric } = panel.result;
  const drawn = panel.rows.toSorted(byRank).flatMap((row): Bar | [] => {
    const value = row[metric];
    if (value === undefined) return [];
    const text = figureWithInterval(row, metric) as string;
    return {
      label: axis ? row.settings[axis.name] : 'Mean',
      value,
      text,
      spread: row.ci95[metric],
    };
  });
  const bound = boundOf(panel, panel.rows);
  if (bound !== undefined) {
    drawn.push({ label: BOUND, value: bound, text: formatFigure(metric, bound), reference: true });
  }
  return barChart(panel.title, drawn, panel.scale);
}

function lines(panel: Panel, along: SweepAxis, apart: SweepAxis | undefined): Markup {
  const { metric } = panel.result;
  const positions = along.positions as number[];
  const x = scaleThrough(along.labels.map((label, i) => ({ label, value: positions[i] })));
  const columns = x.ticks.map((tick) => ({
    ...tick,
    rows: panel.rows.filter((row) => row.settings[along.name] === tick.label),
  }));
  const drawn = (apart?.labels ?? [METRICS[metric].label]).map((name, style): ChartLine => {
    const label = apart?.positions ? `${apart.name} = ${name}` : name;
    const points = columns.flatMap((column) => {
      const row = column.rows.find((one) => !apart || one.settings[apart.name] === name);
      const y = row?.[metric];
      if (!row || y === undefined) return [];
      const tip = `${label} at ${column.label}: ${figureWithInterval(row, metric)}`;
      return { x: column.value, y, spread: row.ci95[metric], tip };
    });
    return { label, style, points };
  });
  const bound = columns.flatMap(({ value, rows }) => {
    const y = boundOf(panel, rows);
    return y === undefined ? [] : { x: value, y };
  });
  return lineChart({
    title: panel.title,
    xLabel: along.name + (x.logarithmic ? ' (log scale)' : ''),
    x,
    y: panel.scale,
    lines: [...drawn, { label: BOUND, style: 'dashed', points: bound }],
  });
}

/** Lines along the first numeric axis, or else ranked bars; further axes make further charts. */
export function sweepCharts(result: SweepResult, most: number): [Markup[], leftOut: number] {
  const { metric, rows, compared } = result;
  const { label, share }: Metric = METRICS[metric];
  const varied = result.axes.filter(({ labels }) => labels.length > 1);
  const rival = varied.find(({ name }) => name === compared);
  // More rivals than colours are clearer as a ranking for each of the other values.
  const crowded = rival && rival.labels.length > PALETTE_SIZE;
  const along = crowded ? undefined : varied.find(({ positions }) => positions);
  const apart = rival ?? varied.find((axis) => axis !== along);
  const paneled = varied.filter((axis) => axis !== along && axis !== apart);

  const highest = Math.max(...rows.map((row) => (row[metric] ?? 0) + (row.ci95[metric] ?? 0)));
  const scale = share ? shareScale(highest) : roundScale(highest);
  const within = [along, apart].flatMap((axis) => axis?.name ?? []);
  const groups = groupsAlong(rows, within);
  const charts = groups.slice(0, most).map((group) => {
    const where = paneled.map(({ name }) => `${name} = ${group[0].settings[name]}`);
    const panel = { result, rows: group, scale, title: [label, ...where].join(' · ') };
    return along ? lines(panel, along, apart) : bars(panel, apart);
  });
  return [charts, groups.length - charts.length];
}
