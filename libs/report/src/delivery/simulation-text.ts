import type { AreaResult, SimulationResult } from '@cellcast/emulator';
import {
  counted,
  formatBytes,
  formatNumber,
  formatPercent,
  formatSeconds,
  formatSmallPercent,
  sum,
} from '@cellcast/kit';
import { formatTable, paragraphs } from '../text';
import { areasTable, cellsOf, cellsTable, tiersTable } from './area-tables';
import { ADMITTED_ONLY, blockedCount, blockingHeadline } from './blocking';
import { mbpsText, SAVING_IN_DOUBT, yardstickRows } from './cost-rows';

const MAX_CELL_ROWS = 10;

function cellsText(areas: AreaResult[]): string {
  const cells = cellsOf(areas);
  const table = formatTable(...cellsTable(cells.slice(0, MAX_CELL_ROWS)));
  const more = cells.length - MAX_CELL_ROWS;
  return more > 0 ? `${table}\n… and ${more} with less unicast; --json lists them all.` : table;
}

export function simulationText(result: SimulationResult): string {
  const { areas, costInterval, terminal, predictedCost, packets } = result;
  const hasRadio = areas[0].multicastAirtime !== null;
  const skipped = Object.entries(result.skippedRows);
  const only = (shown: boolean, ...row: string[]): string[][] => (shown ? [row] : []);
  const subframes = result.series.flatMap((point) => point.subframes ?? []);
  const headline = blockingHeadline(result);
  const summary = [
    ...only(
      hasRadio || headline !== undefined,
      'Blocked',
      formatNumber(blockedCount(result)),
      `${formatSmallPercent(result.blockedShare)} of the requests in coverage, after warm-up`,
    ),
    ...only(
      hasRadio,
      'Out of coverage',
      formatNumber(result.outOfCoverageRequests),
      `${formatSmallPercent(result.outOfCoverageShare)} of all requests, after warm-up`,
    ),
    ['Scheme', result.scheme, `measured over ${formatSeconds(result.measuredSeconds)}`],
    [
      'Cost',
      formatNumber(result.cost),
      costInterval
        ? `95% interval ${formatNumber(costInterval.low)} to ${formatNumber(costInterval.high)}`
        : '',
    ],
    ...only(predictedCost !== null, 'Predicted', formatNumber(predictedCost ?? 0), ''),
    ...yardstickRows(result, headline && ADMITTED_ONLY),
    [
      'Origin',
      mbpsText(result.originMbps),
      result.refillMbps > 0 ? `${formatNumber(result.refillMbps)} of it fills caches` : '',
    ],
    [
      'Cache',
      mbpsText(result.cacheMbps),
      `${formatPercent(result.byteHitRatio)} of the bytes delivered`,
    ],
    ['Unicast', mbpsText(result.unicastMbps), ''],
    ...only(
      result.unwatchedBytes > 0,
      'Never watched',
      formatBytes(result.unwatchedBytes),
      `sent ahead, ${formatPercent(result.unwatchedShare)} of the unicast`,
    ),
    ['Multicast', mbpsText(result.multicastMbps), `on up to ${result.peakChannels} channels`],
    ...(packets
      ? [
          ['FEC', mbpsText(packets.fecMbps), 'part of the multicast'],
          ['Repairs', mbpsText(packets.repairMbps), 'part of the unicast'],
          ['Headers', mbpsText(packets.headerMbps), 'of the multicast packets; not charged'],
        ]
      : []),
    ...only(
      new Set(subframes).size > 1,
      'Subframes',
      `${Math.min(...subframes)} to ${Math.max(...subframes)}`,
      'in the course of the run; --json has them in series',
    ),
    ...only(result.replans > 0, 'Plan changes', formatNumber(result.replans), ''),
    ['Requests', formatNumber(result.requests), ''],
    ...only(
      skipped.length > 0,
      'Skipped rows',
      formatNumber(sum(Object.values(result.skippedRows))),
      skipped.map(([reason, rows]) => `${reason}: ${formatNumber(rows)}`).join('; '),
    ),
    ...only(
      result.droppedViewers > 0,
      'Dropped',
      formatNumber(result.droppedViewers),
      'viewers cut off by a fault or a full cell' +
        (result.droppedOutOfCoverage > 0
          ? `, or out of coverage (${formatNumber(result.droppedOutOfCoverage)})`
          : ''),
    ),
    ...only(
      result.moves > 0,
      'Handovers',
      formatNumber(result.handovers),
      `in ${counted(result.moves, 'move')}`,
    ),
    ['Late', formatNumber(result.lateRequests), ''],
    [
      'Terminals need',
      `${formatNumber(terminal.peakReceive)} × the bitrate`,
      `and a buffer of ${formatSeconds(terminal.peakBufferSeconds)}`,
    ],
    ...only(
      terminal.requestsOverLimit > 0,
      'Over the limit',
      formatNumber(terminal.requestsOverLimit),
      '',
    ),
  ];
  return paragraphs(
    headline && `${headline.figure.toUpperCase()}\n${headline.detail}`,
    (areas.length > 1 || hasRadio) && formatTable(...areasTable(areas)),
    areas[0].tiers.length > 1 && formatTable(...tiersTable(areas)),
    (hasRadio || areas.some(({ cells }) => cells.length > 1)) && cellsText(areas),
    formatTable(undefined, summary),
    result.inputWarnings.length > 0 && [SAVING_IN_DOUBT, ...result.inputWarnings].join('\n'),
    result.notes.join('\n'),
  );
}
