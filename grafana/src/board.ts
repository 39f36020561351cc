import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { DataqueryBuilder } from '@grafana/grafana-foundation-sdk/prometheus';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { Queries } from './queries';

export interface Panel {
  title: string;
  description: string;
  /** Grafana's names: `bps` is bits a second, and `percentunit` a share of 1. */
  unit: 'short' | 'bps' | 'decbytes' | 'percentunit' | 'reqps' | 'pps' | 'Bps' | 's';
  /** PromQL by legend. */
  queries: Record<string, string>;
  stacked?: boolean;
  /** A figure that turns red as soon as it is above 0. */
  alarm?: boolean;
  /** Shown where the scenario gives the panel nothing. */
  whenEmpty?: string;
}

export interface Board {
  name: string;
  title: string;
  /** The variable that narrows every panel, and a series that has all its values. */
  selector: { label: 'area' | 'instance'; series: string };
  /** Figures across the top, four in a row, and charts in two columns below. */
  figures: Panel[];
  charts: Panel[];
}

export const BY_AREA = { label: 'area', series: 'cellcast_viewers' } as const;

export function queriesFor({ label }: Board['selector']): Queries {
  return new Queries('$__rate_interval', [`${label}=~"$${label}"`]);
}

const DATASOURCE = { type: 'prometheus', uid: '${datasource}' };

const LEAST_ALARM = 1e-6;

function figure({ alarm }: Panel): stat.PanelBuilder {
  const plain = new stat.PanelBuilder()
    .span(6)
    .height(4)
    .colorMode(common.BigValueColorMode.None)
    .graphMode(common.BigValueGraphMode.None)
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['last']));
  if (!alarm) return plain;
  return plain.colorMode(common.BigValueColorMode.Background).thresholds(
    new dashboard.ThresholdsConfigBuilder().mode(dashboard.ThresholdsMode.Absolute).steps([
      { value: null, color: 'transparent' },
      { value: LEAST_ALARM, color: 'red' },
    ]),
  );
}

function chart({ stacked }: Panel): timeseries.PanelBuilder {
  const { Normal, None } = common.StackingMode;
  return new timeseries.PanelBuilder()
    .span(12)
    .height(8)
    .axisSoftMin(0)
    .fillOpacity(stacked ? 40 : 0)
    .showPoints(common.VisibilityMode.Never)
    .stacking(new common.StackingConfigBuilder().mode(stacked ? Normal : None))
    .tooltip(new common.VizTooltipOptionsBuilder().mode(common.TooltipDisplayMode.Multi))
    .legend(new common.VizLegendOptionsBuilder().showLegend(true));
}

export function buildBoard({ name, title, selector, figures, charts }: Board): dashboard.Dashboard {
  const board = new dashboard.DashboardBuilder(`Cellcast: ${title}`)
    .uid(`cellcast-${name}`)
    .tags(['cellcast'])
    .readonly()
    .refresh('10s')
    .time({ from: 'now-1h', to: 'now' })
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .link(
      new dashboard.DashboardLinkBuilder('Cellcast')
        .type(dashboard.DashboardLinkType.Dashboards)
        .tags(['cellcast'])
        .includeVars(true)
        .keepTime(true),
    )
    .withVariable(new dashboard.DatasourceVariableBuilder('datasource').type('prometheus'))
    .withVariable(
      new dashboard.QueryVariableBuilder(selector.label)
        .datasource(DATASOURCE)
        .query(`label_values(${selector.series}, ${selector.label})`)
        .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
        .sort(dashboard.VariableSort.AlphabeticalAsc)
        .multi(true)
        .includeAll(true)
        .current({ text: 'All', value: '$__all' }),
    );

  // The SDK fills in no panel id, query id or data source.
  [...figures, ...charts].forEach((panel, i) => {
    const isFigure = i < figures.length;
    const targets = Object.entries(panel.queries).map(([legend, expr], n) =>
      // The last value of a range would stay on show through an outage.
      (isFigure ? new DataqueryBuilder().instant() : new DataqueryBuilder())
        .refId(String.fromCharCode(65 + n))
        .datasource(DATASOURCE)
        .legendFormat(legend)
        .expr(expr),
    );
    const builder = isFigure ? figure(panel) : chart(panel);
    builder.id(i + 1);
    builder.title(panel.title);
    builder.description(panel.description);
    builder.unit(panel.unit);
    builder.datasource(DATASOURCE);
    builder.targets(targets);
    if (panel.whenEmpty) builder.noValue(panel.whenEmpty);
    board.withPanel(builder);
  });
  return board.build();
}
