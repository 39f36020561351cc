import { counted } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { METRICS, type Study, type SweepResult } from '@cellcast/sweep';
import { html } from './markup';
import { alarm, page, scenarioSection, table } from './page';
import { sweepCharts } from './sweep-charts';
import { intervalNote, sweepBlocking, sweepTable } from './sweep-tables';

const MOST_CHARTS = 24;

/** `first` is the scenario of the grid's first point. */
export function sweepPage(result: SweepResult, { axes }: Study, first: Scenario): string {
  const { title, rows, metric } = result;
  const [charts, leftOut] = sweepCharts(result, MOST_CHARTS);
  const better = METRICS[metric].best === 'low' ? 'Lower' : 'Higher';
  const varied = axes.flatMap(({ name, isKey, values }) =>
    isKey
      ? [[name, values.map(({ label }) => label).join(', ')]]
      : values.map(({ label, settings }) => [`${name}: ${label}`, settings.join(', ')]),
  );
  const blocking = sweepBlocking(result);
  return page(
    title,
    `A Cellcast sweep of ${counted(rows.length, 'point')}. ${better} is better. ${intervalNote(result)}`,
    [
      blocking && alarm(blocking.figure, blocking.detail),
      html`<div class="charts">${charts}</div>`,
      leftOut > 0 && html`<p>The table also holds ${counted(leftOut, 'chart')} not drawn.</p>`,
      html`<h2>Figures</h2>`,
      table(...sweepTable(result)),
      varied.length > 0 && [html`<h2>What was varied</h2>`, table(['Axis', 'Values'], varied)],
      scenarioSection(first, 'That of the first point; the others differ only in what was varied.'),
    ],
  );
}
