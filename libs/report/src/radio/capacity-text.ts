import { counted, formatEstimate, formatShareSetting, formatSmallPercent } from '@cellcast/kit';
import type { CapacityResult, OpenInterval } from '@cellcast/sweep';
import { MANY_OUT_OF_COVERAGE } from '../delivery/blocking';
import { paragraphs } from '../delivery/cost-rows';
import { type TableCell, formatTable } from '../text';

function intervalText({ low, high }: OpenInterval): string {
  return `${formatEstimate(low)} ${high === null ? 'or more' : `to ${formatEstimate(high)}`}`;
}

export function schemeLabel({ scheme, subframes, mcs }: CapacityResult): string {
  return subframes === 0
    ? `${scheme}, no MBSFN subframe`
    : `${scheme}, ${counted(subframes, 'subframe')} at MCS ${mcs}`;
}

export function capacityAnswer({
  viewers,
  cells,
  blocking,
  interval,
  outOfCoverageShare,
}: CapacityResult): string {
  const held = `${interval.high === null ? 'at least ' : ''}${formatEstimate(viewers)} viewers at once`;
  const uncovered =
    outOfCoverageShare > MANY_OUT_OF_COVERAGE
      ? `, but ${formatSmallPercent(outOfCoverageShare)} of requests are out of coverage`
      : '';
  return `With at most ${formatShareSetting(blocking)} of requests blocked, ${counted(cells, 'cell')} hold${cells === 1 ? 's' : ''} ${held}${uncovered}.`;
}

export function capacityTable(result: CapacityResult): [string[], TableCell[][]] {
  const row = (
    name: string,
    viewers: number,
    rate: number,
    interval: OpenInterval,
  ): TableCell[] => [
    name,
    ...[viewers, viewers / result.cells, rate].map(formatEstimate),
    intervalText(interval),
  ];
  return [
    ['Delivery', 'Viewers', 'In a cell', 'Requests/s', '95% interval'],
    [
      row(schemeLabel(result), result.viewers, result.requestsPerSecond, result.interval),
      row(
        'Plain unicast',
        result.unicastViewers,
        result.unicastRequestsPerSecond,
        result.unicastInterval,
      ),
    ],
  ];
}

export function capacityRemarks(result: CapacityResult): string[] {
  const { gain, gainInterval, demandRequestsPerSecond, requestsPerSecond, outOfCoverageShare } =
    result;
  const load = demandRequestsPerSecond / requestsPerSecond;
  return [
    gain !== null &&
      gainInterval !== null &&
      `That is ${formatEstimate(gain)} times what plain unicast holds (95% interval ${intervalText(gainInterval)}).`,
    requestsPerSecond > 0 &&
      `The scenario asks for ${formatEstimate(demandRequestsPerSecond)} requests a second, ${formatEstimate(load)} times this capacity.`,
    outOfCoverageShare > 0 &&
      `${formatSmallPercent(outOfCoverageShare)} of requests are out of coverage, and do not count as blocked.`,
  ].filter((remark) => remark !== false);
}

export function capacityText(result: CapacityResult): string {
  return paragraphs(
    capacityAnswer(result),
    formatTable(...capacityTable(result)),
    capacityRemarks(result).join('\n'),
    result.notes.join('\n'),
  );
}
