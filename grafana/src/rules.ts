import { Queries } from './queries';

const q = new Queries('5m');

const COST = 'area:cellcast_delivery_cost:mean5m';
const CHANNELS = 'area:cellcast_multicast_channels:fill_ratio';
const MULTICAST = 'area:cellcast_multicast_airtime:fill_ratio';
const CELL = 'area_cell:cellcast_unicast_airtime:fill_ratio';
const BLOCKED = 'area:cellcast_blocked_requests:ratio5m';
const REFUSED = 'cluster:cellcast_rejected_requests:ratio5m';
const QUEUE_LAG = 'cluster:cellcast_queue_lag_seconds:p99_5m';

// That scheme fills both kinds of subframe on purpose, so only blocking tells of trouble.
const UNLESS_AIRTIME = `unless on (area) ${q.series('area_info', 'scheme="airtime"')}`;

const RECORDED = {
  [COST]: q.cost,
  [CHANNELS]: q.fill('multicast_channels', 'multicast_channel_cap'),
  [MULTICAST]: q.multicastFill,
  [CELL]: q.cellFill,
  [BLOCKED]: q.blockedShare,
  [REFUSED]: q.refusedShare,
  [QUEUE_LAG]: q.quantile(0.99, 'queue_lag_seconds'),
};

interface Alert {
  expr: string;
  for: string;
  severity: 'warning' | 'critical';
  summary: string;
  action: string;
}

const ALERTS: Record<string, Alert> = {
  CellcastChannelCapSaturated: {
    // A good plan uses every channel, so a full cap matters only when the cost is far from the bound.
    expr: `avg_over_time(${CHANNELS}[5m]) > 0.95 and ${COST} > 2 * ${q.gauge('lower_bound_cost')}`,
    for: '30m',
    severity: 'warning',
    summary: 'Area {{ $labels.area }} is at its channel cap and costs over twice the lower bound.',
    action: 'Preview a higher cap or the pooled scheme on the dashboard, and apply the better.',
  },
  CellcastMulticastAirtimeSaturated: {
    expr: `avg_over_time(${MULTICAST}[5m]) > 0.95 ${UNLESS_AIRTIME}`,
    for: '30m',
    severity: 'warning',
    summary: 'Multicast fills the MBSFN subframes of area {{ $labels.area }}.',
    action: 'More channels will not help; raise radio.subframes or radio.mcs.',
  },
  CellcastCellAirtimeSaturated: {
    expr: `avg_over_time(${CELL}[5m]) > 0.9 ${UNLESS_AIRTIME}`,
    for: '10m',
    severity: 'warning',
    summary: 'Cell {{ $labels.cell }} of area {{ $labels.area }} is nearly full of unicast.',
    action: 'Move viewers to multicast with more channels, or leave unicast more subframes.',
  },
  CellcastCostOffPlan: {
    expr: `abs(avg_over_time(${COST}[30m]) / (${q.gauge('planned_cost')} > 0) - 1) > 0.25`,
    for: '1h',
    severity: 'warning',
    summary: 'The cost of area {{ $labels.area }} is more than 25% off its plan.',
    action: 'Look for a fault; if there is none, correct the request rates or set delivery.replan.',
  },
  CellcastViewersBlocked: {
    expr: `${BLOCKED} > 0.01`,
    for: '5m',
    severity: 'critical',
    summary: 'Area {{ $labels.area }} blocks more than 1% of its requests.',
    action:
      'Find the cells on the edge dashboard. If multicast blocks them, lower radio.subframes.',
  },
  CellcastQueueLag: {
    expr: `${QUEUE_LAG} > 0.5`,
    for: '5m',
    severity: 'critical',
    summary: 'The slowest 1% of jobs wait more than 500 ms for a stored answer.',
    action: 'If store commits are slow, check Redis and its disk; otherwise add workers.',
  },
  CellcastSenderBehind: {
    expr: `${q.unsentShare} > 0.001 or max by (instance) (${q.series('flute_sender_stopped')}) == 1`,
    for: '2m',
    severity: 'critical',
    summary: 'Process {{ $labels.instance }} does not send all of its FLUTE packets in time.',
    action:
      'Its log names the cause. Give it more processor or fewer areas; viewers repair by unicast meanwhile.',
  },
  CellcastNotReady: {
    expr: `${q.series('ready')} == 0`,
    for: '2m',
    severity: 'critical',
    summary: 'Process {{ $labels.instance }} is not ready.',
    action: 'Ask its /readyz for the cause; it recovers by itself when the store is back.',
  },
  CellcastRequestsRefused: {
    // Longer than the window, so that one short outage does not fire it.
    expr: `${REFUSED} > 0.01`,
    for: '6m',
    severity: 'critical',
    summary: 'The controller itself turns away more than 1% of its requests.',
    action: 'See the refusals by reason on the health dashboard: overload, an outage, or a limit.',
  },
  CellcastAreaFailed: {
    expr: `${q.gauge('area_up')} == 0`,
    for: '1m',
    severity: 'critical',
    summary: 'Area {{ $labels.area }} cannot be opened.',
    action: 'GET the area for the cause. Restore a backup, or delete the area and add it again.',
  },
  CellcastProcessDown: {
    expr: 'up{job="cellcast"} == 0',
    for: '2m',
    severity: 'critical',
    summary: 'Prometheus cannot scrape process {{ $labels.instance }}.',
    action: 'Start it again, or check the address and the read token that Prometheus uses.',
  },
  CellcastNoApi: {
    // Discovery by DNS or by pod drops a dead target, which then has no `up` to be 0.
    expr: `absent(${q.series('process_info', 'role!="worker"')}) and on () count(${q.series('process_info')})`,
    for: '2m',
    severity: 'critical',
    summary: 'Workers run, but no process that Prometheus reaches serves the API.',
    action: 'Start a process with --role api, and read the log of the last one for why it ended.',
  },
  CellcastNoAreaServed: {
    expr: `absent(${q.series('areas_owned')} > 0)`,
    for: '2m',
    severity: 'critical',
    summary: 'No process that Prometheus reaches is serving an area.',
    action: 'Start a worker, or check that Prometheus scrapes the workers with the read token.',
  },
};

export const rules = {
  groups: [
    {
      name: 'cellcast',
      // One group, so that each alert sees what was recorded in the same round.
      rules: [
        ...Object.entries(RECORDED).map(([record, expr]) => ({ record, expr })),
        ...Object.entries(ALERTS).map(([alert, { severity, summary, action, ...when }]) => ({
          alert,
          ...when,
          labels: { severity },
          annotations: { summary, action },
        })),
      ],
    },
  ],
};
