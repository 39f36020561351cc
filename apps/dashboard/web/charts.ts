import uPlot from 'uplot';
import { formatTick, groupedBy } from '@cellcast/kit';
import type { HistoryReading } from '@cellcast/wire';
import { byId, canvasFont, colour } from './common/dom';
import { ago, figure, timeTicks } from './common/format';

interface Series {
  label: string;
  colour: string;
  dash?: number[];
  value(point: HistoryReading): number | null;
}

const HEIGHT = 210;
const KEPT_POINTS = 1440;
const DRAWN_POINTS = 120;
const SHORTEST_SPAN_SECONDS = 60;

const COST: Series[] = [
  { label: 'Measured', colour: 'origin-multicast', value: (point) => point.cost },
  { label: 'Plan', colour: 'soft', dash: [6, 4], value: (point) => point.predictedCost },
  { label: 'Lower bound', colour: 'good', dash: [2, 3], value: (point) => point.lowerBound },
];

const BANDWIDTH = (['multicast', 'unicast'] as const).flatMap((mode) =>
  (['origin', 'cache'] as const).map((source): Series => ({
    label: `${mode === 'unicast' ? 'Unicast' : 'Multicast'}, ${source}`,
    colour: `${source}-${mode}`,
    value: (point) => point.mbps[source][mode],
  })),
);

function mean(values: (number | null)[]): number | null {
  const known = values.filter((value) => value !== null);
  return known.length > 0 ? known.reduce((a, b) => a + b) / known.length : null;
}

/** Groups by fixed stretches of the clock, so that the drawn past holds still as it scrolls. */
function buckets(points: HistoryReading[]): HistoryReading[][] {
  const span = points.length > 1 ? points[points.length - 1].at - points[0].at : 0;
  const width = 2 ** Math.ceil(Math.log2(Math.max(1, span / DRAWN_POINTS)));
  return groupedBy(points, ({ at }) => Math.floor(at / width));
}

function axis(options: uPlot.Axis): uPlot.Axis {
  const rule = { stroke: () => colour('rule'), width: 1 };
  return {
    stroke: () => colour('soft'),
    font: canvasFont(),
    grid: rule,
    ticks: { show: false },
    ...options,
  };
}

class Chart {
  private readonly plot: uPlot;
  /** By series, before stacking: what the legend shows. */
  private values: (number | null)[][] = [];

  constructor(
    id: string,
    private readonly series: Series[],
    private readonly stacked: boolean,
  ) {
    const box = byId(id);
    const options: uPlot.Options = {
      width: box.clientWidth,
      height: HEIGHT,
      padding: [10, 16, 0, 0],
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
      legend: { markers: { width: 0, fill: (_, i) => `var(--${series[i - 1].colour})` } },
      scales: {
        x: { time: false, range: (_, least) => [Math.min(least, -SHORTEST_SPAN_SECONDS), 0] },
        y: { range: (_, __, most) => [0, most > 0 ? 1.12 * most : 1] },
      },
      axes: [
        axis({
          size: 28,
          grid: { show: false },
          splits: (plot, _, least) => timeTicks(-least, plot.width / 90),
          values: (_, ticks) => ticks.map(ago),
        }),
        axis({
          size: 48,
          space: 40,
          values: (_, ticks) => ticks.map(formatTick),
        }),
      ],
      series: [{}, ...series.map((one, i) => this.style(one, i))],
      bands: stacked ? series.slice(1).map((_, i) => ({ series: [i + 2, i + 1] })) : [],
    };
    this.plot = new uPlot(options, [[], ...series.map(() => [])], box);
    // A click in the legend would hide a series, and leave a hole in a stack.
    box.addEventListener('click', (event) => event.stopPropagation(), true);
    new ResizeObserver(() => {
      if (box.clientWidth > 0) this.plot.setSize({ width: box.clientWidth, height: HEIGHT });
    }).observe(box);
  }

  show(groups: HistoryReading[][], now: number): void {
    this.values = this.series.map(({ value }) => groups.map((group) => mean(group.map(value))));
    const heights = groups.map(() => 0);
    const drawn = this.values.map((values) =>
      this.stacked ? values.map((value, i) => (heights[i] += value ?? 0)) : values,
    );
    this.plot.setData([groups.map((group) => group[group.length - 1].at - now), ...drawn]);
  }

  private style(series: Series, index: number): uPlot.Series {
    const paint = (): string => colour(series.colour);
    return {
      label: series.label,
      points: { show: false },
      stroke: paint,
      dash: series.dash?.map((length) => length * devicePixelRatio),
      width: this.stacked ? 0.5 : series.dash ? 1.5 : 2,
      fill: this.stacked ? paint : undefined,
      // Under the pointer, or else the latest.
      value: (_, __, ___, at) => figure(this.values[index]?.at(at ?? -1)),
    };
  }
}

/** One area's history, and the two charts of it. */
export class HistoryCharts {
  private points: HistoryReading[] = [];
  private readonly charts = [
    new Chart('cost-chart', COST, false),
    new Chart('bandwidth-chart', BANDWIDTH, true),
  ];

  /** The time of the newest point held. */
  get since(): number {
    return this.points.at(-1)?.at ?? 0;
  }

  /** The oldest point held, once older ones have been dropped. */
  get horizon(): HistoryReading | undefined {
    return this.points.length < KEPT_POINTS ? undefined : this.points[0];
  }

  clear(): void {
    this.points = [];
  }

  add(points: HistoryReading[]): void {
    this.points = [...this.points, ...points].slice(-KEPT_POINTS);
    const groups = buckets(this.points);
    for (const chart of this.charts) chart.show(groups, this.since);
  }
}
