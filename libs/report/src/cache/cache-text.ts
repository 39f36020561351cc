import type { CacheResult } from '@cellcast/cache-sim';
import { counted, formatBytes, formatNumber, formatPercent, formatSeconds } from '@cellcast/kit';
import { formatTable, paragraphs, type TableCell } from '../text';

function milliseconds(seconds: number): string {
  return `${(1000 * seconds).toFixed(1)} ms`;
}

function headline(result: CacheResult): string {
  const { placement, eviction, forwarding, unit, requests, warmupRequests } = result;
  const policies = [
    `${placement} placement`,
    eviction && `${eviction} eviction`,
    forwarding !== 'shortest' && `${forwarding} forwarding`,
    unit === 'video' ? 'whole videos' : 'segments',
  ];
  const warmup = warmupRequests > 0 ? `${formatNumber(warmupRequests)} of` : 'no';
  return `${counted(requests, 'request')} after ${warmup} warm-up: ${policies.filter(Boolean).join(', ')}`;
}

function summary(result: CacheResult): TableCell[][] {
  const { cost, originMbps, cacheMbps, meanPsnr, overhead, solver } = result;
  const rows: TableCell[][] = [
    [
      'Hit ratio',
      `${formatPercent(result.hitRatio)} (${formatPercent(result.byteHitRatio)} of bytes)`,
    ],
    ['Mean hops', result.meanHops],
    ['Mean round trip', milliseconds(result.meanDelaySeconds)],
    ['Wait at the start', milliseconds(result.meanWaitSeconds)],
    [
      'From the origin',
      `${formatBytes(result.originBytes)} of ${formatBytes(result.originBytes + result.cacheBytes)}`,
    ],
    ['Cached play time', formatSeconds(result.cachedPlaySeconds)],
  ];
  if (result.fillBytes > 0) rows.push(['Fetched but unwatched', formatBytes(result.fillBytes)]);
  if (cost !== null) {
    const [origin, cache] = [originMbps, cacheMbps].map((mbps) => formatNumber(mbps ?? 0));
    rows.push(['Cost', `${formatNumber(cost)} (origin ${origin} Mbit/s, caches ${cache} Mbit/s)`]);
  }
  if (result.layers.some(({ layer }) => layer > 1)) {
    rows.push(
      ['Mean quality', result.meanQuality],
      ['Size-weighted hops', result.sizeWeightedHops],
    );
  }
  if (meanPsnr !== undefined) rows.push(['Mean PSNR', `${formatNumber(meanPsnr)} dB`]);
  if (overhead) {
    const { messages, staleEntries, handedUpBytes } = overhead;
    rows.push([
      'Forwarding',
      `${counted(messages, 'message')}, ${formatNumber(staleEntries)} stale, ${formatBytes(handedUpBytes)} handed up`,
    ]);
  }
  if (solver) {
    rows.push([
      'Solver gap',
      solver.gap === null ? 'no answer in time' : formatPercent(solver.gap),
    ]);
  }
  return rows;
}

function playersTable({ players }: CacheResult): string | undefined {
  return (
    players &&
    formatTable(undefined, [
      ['Players', players.rule.toUpperCase()],
      ['Mean bitrate', `${formatNumber(players.meanBitrateMbps)} Mbit/s`],
      [
        'Switches',
        `${formatNumber(players.switchesPerSession)} a session, ${formatNumber(players.switchesPerMinute)} a minute`,
      ],
      ['Rebuffering', formatPercent(players.rebufferRatio, 2)],
      ['Start-up', formatSeconds(players.startupSeconds)],
      ['Gave up', players.abandoned],
    ])
  );
}

function levelsTable({ levels }: CacheResult): string {
  return formatTable(
    ['Level', 'Caches', 'Lookups', 'Hits', 'Hit ratio', 'Of bytes', 'Backhaul', 'Held', 'Size'],
    levels.map((level) => [
      level.level,
      level.caches,
      level.lookups,
      level.hits,
      formatPercent(level.hitRatio),
      formatPercent(level.byteHitRatio),
      formatBytes(level.backhaulBytes),
      formatBytes(level.occupancyBytes),
      formatBytes(level.capacityBytes),
    ]),
  );
}

function layersTable({ layers }: CacheResult): string | undefined {
  if (layers.every(({ layer }) => layer === 1)) return undefined;
  return formatTable(
    ['Layer', 'Fetches', 'Bytes', 'Hit ratio', 'Hops', 'Round trip', 'Wait'],
    layers.map((layer) => [
      layer.layer,
      layer.count,
      formatBytes(layer.bytes),
      formatPercent(layer.hitRatio),
      layer.meanHops.toFixed(2),
      milliseconds(layer.meanDelaySeconds),
      layer.waitSeconds === null ? null : milliseconds(layer.waitSeconds),
    ]),
  );
}

export function cacheText(result: CacheResult): string {
  return paragraphs(
    headline(result),
    formatTable(undefined, summary(result)),
    playersTable(result),
    levelsTable(result),
    layersTable(result),
  );
}
