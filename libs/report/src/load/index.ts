import { formatNumber, formatPercent, formatSeconds } from '@cellcast/kit';
import type { Latency, LoadResult, Progress } from '@cellcast/load';
import { formatTable, paragraphs, type TableCell } from '../text';

const ENDINGS: Record<LoadResult['endedBy'], string> = {
  duration: 'its duration was over',
  requests: 'it had planned the requests asked for',
  demand: 'the demand had no more requests',
  interrupted: 'it was interrupted',
  overrun: 'this process could not draw requests as fast as they fell due',
};

export function formatLoadProgress(progress: Progress): string {
  const { share, seconds, accepted, failed, dropped, p99Ms } = progress;
  return [
    `${Math.floor(100 * share)}% after ${Math.round(seconds)} s`,
    `${formatNumber(accepted)} accepted (${formatNumber(Math.round(accepted / seconds))}/s)`,
    `${formatNumber(failed)} failed`,
    `${formatNumber(dropped)} dropped`,
    `p99 ${p99Ms === undefined ? '-' : `${p99Ms.toFixed(1)} ms`}`,
  ].join(', ');
}

function requestsTable(result: LoadResult): string {
  const row = (name: string, count: number): TableCell[] => [
    name,
    count,
    result.planned > 0 ? formatPercent(count / result.planned) : null,
  ];
  return formatTable(
    ['Requests', 'count', 'share'],
    [
      row('planned', result.planned),
      row('accepted', result.accepted),
      row('dropped unsent', result.dropped),
      row('failed', result.failed),
      ...Object.entries(result.errors).map(([kind, count]) => row(`  ${kind}`, count)),
    ],
  );
}

function latencyTable({ latencyMs, refusalLatencyMs, sendDelayMs }: LoadResult): string {
  const row = (name: string, ms: Latency | null): TableCell[][] =>
    ms
      ? [[name, ...[ms.p50, ms.p90, ms.p95, ms.p99, ms.p999, ms.max].map((v) => v.toFixed(1))]]
      : [];
  return formatTable(
    ['Latency, ms', 'p50', 'p90', 'p95', 'p99', 'p99.9', 'max'],
    [
      ...row('accepted', latencyMs),
      ...row('refused', refusalLatencyMs),
      ...row('of it, sending late', sendDelayMs),
    ],
  );
}

function actsLine({ acts: { errors, ...acts } }: LoadResult): string | undefined {
  const counts = Object.entries({ ...acts, ...errors }).filter(([, count]) => count > 0);
  if (counts.length === 0) return undefined;
  return `Playback events: ${counts.map(([kind, count]) => `${kind} ${formatNumber(count)}`).join(', ')}`;
}

function deliveryLine({ delivery, failed }: LoadResult): string {
  if (!delivery)
    return 'No delivery cost: that takes the operator token, and an owner for every area.';
  const { seconds, cost, unicastCost, originMbps, cacheMbps } = delivery;
  return (
    `Delivery cost ${formatNumber(cost)} over ${formatSeconds(seconds)} of the controller's clock; ` +
    `plain unicast would cost ${formatNumber(unicastCost)}${failed > 0 ? '; both leave out the requests that failed' : ''}.\n` +
    `Origin ${formatNumber(originMbps)} Mbit/s, cache ${formatNumber(cacheMbps)} Mbit/s.`
  );
}

export function formatLoad(result: LoadResult): string {
  const { achievedRate, seconds, endedBy, thresholds, sendDelayMs } = result;
  const verdicts = thresholds.map(({ threshold, measured, met }) => [
    threshold,
    measured,
    met ? 'met' : 'MISSED',
  ]);
  return paragraphs(
    `${formatNumber(achievedRate)} requests/s accepted over ${formatSeconds(seconds)}. ` +
      `The run ended because ${ENDINGS[endedBy]}.`,
    requestsTable(result),
    sendDelayMs && latencyTable(result),
    actsLine(result),
    deliveryLine(result),
    verdicts.length > 0 && formatTable(['Threshold', 'measured', ''], verdicts),
  );
}
