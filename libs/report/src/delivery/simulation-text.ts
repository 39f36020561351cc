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
import { formatTable } from '../text';
import { ADMITTED_ONLY, blockedCount, blockingHeadline } from './blocking';
import { mbpsText, paragraphs, SAVING_IN_DOUBT, yardstickRows } from './cost-rows';

const MAX_CELL_ROWS = 10;

function percent(share: number | null): string | undefined {
  return share === null ? undefined : formatPercent(share);
}

function areasText(areas: AreaResult[]): string {
  return formatTable(
    [
      'Area',
      'Cost',
      'Plain unicast',
      'Lower bound',
      'Requests',
      'Blocked',
      'Peak channels',
      'Multicast airtime',
      'Subframes',
      'MCS',
    ],
    areas.map((area) => [
      area.id,
      area.cost,
      area.unicastCost,
      area.lowerBound,
      area.requests,
      blockedCount(area),
      area.peakChannels,
      percent(area.multicastAirtime),
      area.subframes ?? undefined,
      area.subframes ? (area.mcs ?? undefined) : undefined,
    ]),
  );
}

function tiersText(areas: AreaResult[]): string {
  return formatTable(
    [
      'Area',
      'Tier',
      'Caches',
      'Holds',
      'Of',
      'Hits',
      'Byte hits',
      'Served Mbit/s',
      'Backhaul Mbit/s',
    ],
    areas.flatMap(({ id, tiers }) =>
      tiers.map((tier) => [
        id,
        tier.level,
        tier.caches,
        formatBytes(tier.occupancyBytes),
        formatBytes(tier.capacityBytes),
        percent(tier.hitRatio),
        percent(tier.byteHitRatio),
        tier.servedMbps,
        tier.backhaulMbps,
      ]),
    ),
  );
}

function cellsText(areas: AreaResult[]): string {
  const cells = areas
    .flatMap(({ id, cells }) => cells.map((cell) => ({ area: id, ...cell })))
    .sort((a, b) => b.unicastMbps - a.unicastMbps);
  const table = formatTable(
    ['Area', 'Cell', 'Requests', 'Blocked', 'Unicast Mbit/s', 'Byte hits', 'Unicast airtime'],
    cells
      .slice(0, MAX_CELL_ROWS)
      .map((cell) => [
        cell.area,
        cell.id,
        cell.requests,
        blockedCount(cell),
        cell.unicastMbps,
        percent(cell.byteHitRatio),
        percent(cell.unicastAirtime),
      ]),
  );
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
      `${formatNumber(terminal.peakReceive)} play rates`,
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
    (areas.length > 1 || hasRadio) && areasText(areas),
    areas[0].tiers.length > 1 && tiersText(areas),
    (hasRadio || areas.some(({ cells }) => cells.length > 1)) && cellsText(areas),
    formatTable(undefined, summary),
    result.inputWarnings.length > 0 && [SAVING_IN_DOUBT, ...result.inputWarnings].join('\n'),
    result.notes.join('\n'),
  );
}
