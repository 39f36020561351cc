import { formatFixed, formatPercent, formatSmallPercent, quantile } from '@cellcast/kit';
import { type CoverageResult, type CoverageStudy, WANTED_REACH } from '@cellcast/network';
import { type ChartLine, lineChart } from '../documents/line-chart';
import { html, type Markup } from '../documents/markup';
import { keyFigures, page, scenarioSection, table, warningsSection } from '../documents/page';
import { roundScale, type Scale, shareScale } from '../documents/scales';
import {
  centreSentence,
  percentileTable,
  pointTable,
  reachSentences,
  reachTable,
  sitesSentence,
} from './coverage-text';
import { MAP_STYLE, signalGrid, sinrMap } from './sinr-map';

const STEPS = 200;

function scaleInTens(values: number[]): Scale {
  const [low, high] = [
    10 * Math.floor(Math.min(...values) / 10),
    10 * Math.ceil(Math.max(...values) / 10 + 1e-9),
  ];
  return {
    ticks: Array.from({ length: (high - low) / 10 + 1 }, (_, i) => ({
      value: low + 10 * i,
      label: String(low + 10 * i),
    })),
    place: (value) => (value - low) / (high - low),
  };
}

function distributions({ sortedSinrsDb }: CoverageStudy): Markup {
  const line = (label: string, style: number, sorted: Float64Array): ChartLine => ({
    label,
    style,
    points: Array.from({ length: STEPS - 1 }, (_, i) => ({
      x: quantile(sorted, (i + 1) / STEPS),
      y: (i + 1) / STEPS,
    })),
  });
  const lines = [
    line('Unicast', 1, sortedSinrsDb.unicast),
    line('Multicast', 0, sortedSinrsDb.multicast),
  ];
  return lineChart({
    title: 'Viewers with this SINR or less',
    xLabel: 'SINR, dB',
    x: scaleInTens(lines.flatMap(({ points }) => points.map(({ x }) => x))),
    y: shareScale(1),
    lines,
  });
}

function reachChart({ reach, marginDb }: CoverageResult): Markup {
  const line = (
    label: string,
    style: number,
    key: 'unicastShare' | 'multicastShare',
  ): ChartLine => ({
    label,
    style,
    points: reach.flatMap(({ mcs, [key]: y }) =>
      y === null ? [] : { x: mcs, y, tip: `MCS ${mcs} reaches ${formatPercent(y)}` },
    ),
  });
  return lineChart({
    title: 'Viewers whom each MCS reaches',
    xLabel: 'MCS',
    x: roundScale(reach.length),
    y: shareScale(1),
    lines: [
      line('Unicast', 1, 'unicastShare'),
      line(`Multicast, with a margin of ${marginDb} dB`, 0, 'multicastShare'),
    ],
  });
}

export function coveragePage(study: CoverageStudy): string {
  const { result } = study;
  const grid = signalGrid(study);
  const body = [
    keyFigures({
      [`Reached by MCS ${result.mcs}`]: formatPercent(result.multicastShare),
      [`Highest MCS for ${formatPercent(WANTED_REACH, 0)}`]: String(result.bestMcs ?? 'none'),
      'Median unicast SINR': `${formatFixed(result.unicastSinrDb.p50, 1)} dB`,
      'Median multicast SINR': `${formatFixed(result.multicastSinrDb.p50, 1)} dB`,
      'Out of coverage': formatSmallPercent(result.outOfCoverageShare),
    }),
    html`<p>${reachSentences(result).join(' ')}</p>`,
    html`<div class="charts">
      ${sinrMap('Unicast SINR, dB', study, grid, 'unicastSinrDb')}
      ${sinrMap('Multicast (MBSFN) SINR, dB', study, grid, 'multicastSinrDb')}
    </div>`,
    html`<p>
      The maps have no shadowing, terrain or buildings. Faded ground has none of the area's viewers.
      White sites are in step, amber ones reserved, and grey ones interfere.
      ${centreSentence(result)}
    </p>`,
    html`<div class="charts">${distributions(study)}${reachChart(result)}</div>`,
    warningsSection(result.warnings),
    result.points.length > 0 && [
      html`<h2>Points, without shadowing</h2>`,
      table(...pointTable(result)),
    ],
    [html`<h2>Percentiles</h2>`, table(...percentileTable(result))],
    [html`<h2>Each MCS</h2>`, table(...reachTable(result))],
    scenarioSection(study.scenario, 'Only its radio matters here.'),
  ];
  return page('Coverage', sitesSentence(result), body, MAP_STYLE);
}
