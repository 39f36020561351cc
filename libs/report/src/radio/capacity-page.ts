import {
  formatEstimate,
  formatPercent,
  formatShareSetting,
  formatSmallPercent,
  sumOf,
} from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import type { BlockingPoint, CapacityResult } from '@cellcast/sweep';
import { type ChartPoint, lineChart } from '../documents/line-chart';
import { html, type Markup } from '../documents/markup';
import {
  alarm,
  keyFigures,
  page,
  scenarioSection,
  table,
  warningsSection,
} from '../documents/page';
import { roundScale, shareScale } from '../documents/scales';
import { capacityAnswer, capacityRemarks, capacityTable, schemeLabel } from './capacity-text';

/** A search tries many rates close to its answer, and those within this factor are drawn as one. */
const SAME_RATE = 1.08;
/** Higher blocking, as a multiple of the target, would flatten the part that matters. */
const HIGHEST_DRAWN = 12;

function pointsOf(curve: readonly BlockingPoint[], target: number): ChartPoint[] {
  const groups: BlockingPoint[][] = [];
  for (const point of curve.filter(({ requests }) => requests > 0)) {
    const last = groups.at(-1);
    if (last && point.requestsPerSecond < SAME_RATE * last[0].requestsPerSecond) last.push(point);
    else groups.push([point]);
  }
  const points = groups.map((group) => {
    const mean = (key: 'requestsPerSecond' | 'blockedShare'): number =>
      sumOf(group, (point) => point[key] * point.requests) /
      sumOf(group, (point) => point.requests);
    const [x, y] = [mean('requestsPerSecond'), mean('blockedShare')];
    return {
      x,
      y,
      tip: `${formatSmallPercent(y)} blocked at ${formatEstimate(x)} requests a second`,
    };
  });
  return points.filter(({ y }, i) => y <= HIGHEST_DRAWN * target || i < 2);
}

function blockingChart(result: CapacityResult): Markup {
  const { blocking } = result;
  const [own, plain] = [result.curve, result.unicastCurve].map((curve) =>
    pointsOf(curve, blocking),
  );
  const all = [...own, ...plain];
  const x = roundScale(Math.max(...all.map((point) => point.x)));
  const across = [x.ticks[0], x.ticks[x.ticks.length - 1]];
  return lineChart({
    title: 'Blocked requests against demand',
    xLabel: 'Requests a second',
    x,
    y: shareScale(Math.max(blocking, ...all.map(({ y }) => y))),
    lines: [
      { label: schemeLabel(result), style: 0, points: own },
      { label: 'Plain unicast', style: 1, points: plain },
      {
        label: `Target, ${formatShareSetting(blocking)}`,
        style: 'dashed',
        points: across.map(({ value }) => ({ x: value, y: blocking })),
      },
    ],
  });
}

export function capacityPage(result: CapacityResult, scenario: Scenario): string {
  const { gain, gainInterval, notes } = result;
  const losesViewers = gain !== null && (gainInterval?.high ?? Infinity) < 1;
  return page(`Capacity: ${result.scheme}`, capacityAnswer(result), [
    losesViewers &&
      alarm(`${formatPercent(1 - gain, 0)} fewer viewers than plain unicast`, ...notes),
    keyFigures({
      'Viewers at once': formatEstimate(result.viewers),
      'With plain unicast': formatEstimate(result.unicastViewers),
      'Requests a second': formatEstimate(result.requestsPerSecond),
      'Times plain unicast': gain === null ? '-' : formatEstimate(gain),
    }),
    html`<p>${capacityRemarks(result).join(' ')}</p>`,
    !losesViewers && notes.map((note) => html`<p>${note}</p>`),
    blockingChart(result),
    table(...capacityTable(result)),
    warningsSection(result.warnings),
    scenarioSection(scenario, 'Only its request rate was scaled.'),
  ]);
}
