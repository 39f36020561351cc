import { type Board, queriesFor } from './board';

const selector = { label: 'instance', series: 'cellcast_ready' } as const;
const q = queriesFor(selector);
const INSTANCE = 'instance=~"$instance"';

function percentiles(histogram: string): Record<string, string> {
  return { p50: q.quantile(0.5, histogram), p99: q.quantile(0.99, histogram) };
}

export const health: Board = {
  name: 'health',
  title: 'controller health',
  selector,
  figures: [
    {
      title: 'Processes ready',
      description: 'Of those that Prometheus reaches, the share whose /readyz answers 200.',
      unit: 'percentunit',
      queries: { ready: `avg(${q.series('ready')})` },
    },
    {
      title: 'Areas served',
      description: 'Areas that have an owner.',
      unit: 'short',
      queries: { areas: `sum(${q.series('areas_owned')})` },
    },
    {
      title: 'Queue lag, p99',
      description: "From a request's arrival to its stored answer.",
      unit: 's',
      queries: { p99: q.quantile(0.99, 'queue_lag_seconds') },
    },
    {
      title: 'Requests refused',
      description: 'Answered 429 or 503 because of overload or an outage.',
      unit: 'reqps',
      queries: { refused: `sum(${q.rate('rejected_requests_total', 'reason')})` },
    },
  ],
  charts: [
    {
      title: 'HTTP calls by status',
      description: 'A batch is one call.',
      unit: 'reqps',
      stacked: true,
      queries: { '{{status}}': q.rate('http_requests_total', 'status') },
    },
    {
      title: 'Refusals by reason',
      description:
        'Overloaded: a queue was full. Unavailable: no store, or no owner for the area. Area-failed: a damaged area.',
      unit: 'reqps',
      queries: { '{{reason}}': q.rate('rejected_requests_total', 'reason') },
    },
    {
      title: 'Queue lag',
      description: "From a request's arrival to its stored answer.",
      unit: 's',
      queries: percentiles('queue_lag_seconds'),
    },
    {
      title: 'Store commits',
      description: 'If these rise with the queue lag, the disk or Redis is the cause.',
      unit: 's',
      queries: percentiles('store_commit_seconds'),
    },
    {
      title: 'Requests waiting',
      description: 'In the queues of each process.',
      unit: 'short',
      queries: { '{{instance}}': q.series('queue_depth') },
    },
    {
      title: 'Areas by process',
      description: 'A step shows an area moving to another worker.',
      unit: 'short',
      stacked: true,
      queries: { '{{instance}}': q.series('areas_owned') },
    },
    {
      title: 'FLUTE packets',
      description: 'Skipped ones were too late to send, and viewers repair them by unicast.',
      unit: 'pps',
      stacked: true,
      queries: { '{{outcome}}': q.rate('flute_packets_total', 'outcome') },
    },
    {
      title: 'Bytes on the wire',
      description: 'The parts of the FLUTE packets, and the files served as patches and repairs.',
      unit: 'Bps',
      stacked: true,
      queries: {
        '{{part}}': q.rate('flute_bytes_total', 'part'),
        '{{mode}}': q.rate('media_bytes_total', 'mode'),
      },
    },
    {
      title: 'Processor',
      description: 'Of one core. A process that stays near 100% has no room left.',
      unit: 'percentunit',
      queries: {
        '{{instance}}': `rate(process_cpu_seconds_total{${INSTANCE}}[$__rate_interval])`,
      },
    },
    {
      title: 'Memory',
      description: 'Resident in each process.',
      unit: 'decbytes',
      queries: { '{{instance}}': `process_resident_memory_bytes{${INSTANCE}}` },
    },
  ],
};
