import type { AreaResult, SeriesPoint, SimulationResult } from '@cellcast/emulator';
import { counted, formatNumber, formatPercent, formatSeconds } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { cellsOf, cellsTable, tiersTable } from '../delivery/area-tables';
import { ADMITTED_ONLY, blockedCount, blockingHeadline } from '../delivery/blocking';
import { SAVING_IN_DOUBT } from '../delivery/cost-rows';
import { percentCell, type TableCell, tabulate } from '../text';
import { type Bar, barChart } from './bar-chart';
import { type ChartPoint, type ChartLine, lineChart } from './line-chart';
import { type Content, html, type Markup } from './markup';
import { alarm, keyFigures, page, scenarioSection, table, warningsSection } from './page';
import { roundScale, withInterval } from './scales';

const MOST_CELLS = 100;

function headline(result: SimulationResult): Content {
  const { cost, unicastCost, savings, lowerBound, outOfCoverageRequests } = result;
  const blocking = blockingHeadline(result);
  const ofUnicast = (saving: number): string =>
    unicastCost > 0 ? formatPercent(saving / unicastCost) : '-';
  const service = keyFigures({
    'Blocked requests': formatNumber(blockedCount(result)),
    ...(outOfCoverageRequests > 0 && { 'Out of coverage': formatNumber(outOfCoverageRequests) }),
    'Late requests': formatNumber(result.lateRequests),
    'Peak channels': formatNumber(result.peakChannels),
  });
  const costs = keyFigures(
    {
      Cost: formatNumber(cost),
      'Below unicast': ofUnicast(unicastCost - cost),
      'Saved by multicast': ofUnicast(savings.multicast),
      'Saved by caches': ofUnicast(savings.cache),
      'Above the bound': lowerBound > 0 ? formatPercent(cost / lowerBound - 1) : '-',
    },
    blocking !== undefined,
  );
  const notes = result.notes.map((note) => html`<p>${note}</p>`);
  const { inputWarnings } = result;
  const doubts = inputWarnings.length > 0 && alarm(SAVING_IN_DOUBT, ...inputWarnings);
  if (!blocking) return [costs, doubts, service, notes];
  const heading = html`<h2>Costs, ${ADMITTED_ONLY}</h2>`;
  return [alarm(blocking.figure, blocking.detail), service, notes, heading, costs, doubts];
}

function comparison(result: SimulationResult): Markup {
  const { cost, costInterval, predictedCost, lowerBound, unicastCost } = result;
  const spread = costInterval ? (costInterval.high - costInterval.low) / 2 : 0;
  const reference = (label: string, value: number | null): Bar[] =>
    value === null ? [] : [{ label, value, text: formatNumber(value), reference: true }];
  const text = withInterval(cost, spread, formatNumber);
  const bars = [
    ...reference('Plain unicast', unicastCost),
    { label: 'This run', value: cost, spread, text },
    ...reference('The plan', predictedCost),
    ...reference('Lower bound', lowerBound),
  ];
  const most = Math.max(cost + spread, ...bars.map(({ value }) => value));
  return barChart('Mean cost', bars, roundScale(most));
}

function overTime({ series, predictedCost, lowerBound }: SimulationResult): Markup[] {
  if (series.length < 2) return [];
  const end = series[series.length - 1].at;
  const [unit, unitSeconds] =
    end >= 7200 ? ['Hours', 3600] : end >= 120 ? ['Minutes', 60] : ['Seconds', 1];
  const trace = (y: (point: SeriesPoint) => number): ChartPoint[] =>
    series.map((point) => ({ x: point.at / unitSeconds, y: y(point) }));
  const chart = (title: string, lines: ChartLine[]): Markup =>
    lineChart({
      title,
      xLabel: `${unit} from the start`,
      x: roundScale(end / unitSeconds),
      y: roundScale(Math.max(...lines.flatMap(({ points }) => points.map(({ y }) => y)))),
      lines,
    });
  const origin = trace((point) => point.originMbps);
  const multicast = trace((point) => point.multicastMbps);
  const zero = trace(() => 0);
  const blocked = trace((point) => 100 * point.blockedShare);
  return [
    ...(blocked.some(({ y }) => y > 0)
      ? [
          chart('Blocked requests, %', [
            { label: 'Of those in coverage', style: 4, points: blocked },
          ]),
        ]
      : []),
    chart('Cost', [
      { label: 'This run', style: 0, points: trace((point) => point.cost) },
      {
        label: 'The plan',
        style: 'dotted',
        points: predictedCost === null ? [] : trace(() => predictedCost),
      },
      { label: 'Lower bound on the mean', style: 'dashed', points: trace(() => lowerBound) },
    ]),
    chart('Mbit/s by source, stacked', [
      { label: 'Origin', style: 3, points: origin, floor: zero },
      { label: 'Cache', style: 2, points: trace((p) => p.originMbps + p.cacheMbps), floor: origin },
    ]),
    chart('Mbit/s by mode, stacked', [
      { label: 'Multicast', style: 0, points: multicast, floor: zero },
      {
        label: 'Unicast',
        style: 1,
        points: trace((p) => p.multicastMbps + p.unicastMbps),
        floor: multicast,
      },
    ]),
    chart('Channels on the air', [
      { label: 'Channels', style: 0, points: trace((p) => p.channels) },
    ]),
    ...(series.some(({ subframes }) => subframes !== series[0].subframes)
      ? [
          chart('MBSFN subframes in every 10', [
            { label: 'In the first area', style: 0, points: trace((p) => p.subframes ?? 0) },
          ]),
        ]
      : []),
  ];
}

function section(title: string, header: string[], rows: TableCell[][]): Content {
  return rows.length > 0 && [html`<h2>${title}</h2>`, table(header, rows)];
}

function edge(areas: AreaResult[]): Content {
  const cells = cellsOf(areas);
  const costs = tabulate(areas, {
    Area: (area) => area.id,
    Requests: (area) => area.requests,
    Cost: (area) => area.cost,
    Planned: (area) => area.predictedCost,
    'Lower bound': (area) => area.lowerBound,
    'Origin, Mbit/s': (area) => area.originMbps,
    'Cache, Mbit/s': (area) => area.cacheMbps,
    'Peak channels': (area) => area.peakChannels,
    'Multicast airtime': (area) => percentCell(area.multicastAirtime),
  });
  const cellsTitle = cells.length > MOST_CELLS ? `The ${MOST_CELLS} busiest cells` : 'Cells';
  return [
    section('Areas', ...costs),
    section('Cache tiers', ...tiersTable(areas)),
    cells.length > areas.length && section(cellsTitle, ...cellsTable(cells.slice(0, MOST_CELLS))),
  ];
}

export function simulationPage(result: SimulationResult, scenario: Scenario): string {
  const { scheme, requests, measuredSeconds, costInterval, warnings } = result;
  const lead =
    `A Cellcast simulation of ${counted(requests, 'request')}. Means are over ${formatSeconds(measuredSeconds)}.` +
    (costInterval ? ' ± gives the 95% confidence interval.' : '');
  return page(`Simulated delivery: ${scheme}`, lead, [
    headline(result),
    comparison(result),
    html`<div class="charts">${overTime(result)}</div>`,
    edge(result.areas),
    section('Rows skipped', ['Reason', 'Rows'], Object.entries(result.skippedRows)),
    warningsSection(warnings),
    scenarioSection(scenario, 'Saved as a file, it repeats this run.'),
  ]);
}
