import { counted, formatEstimate, formatShareSetting, formatSmallPercent } from '@cellcast/kit';
import type { CapacityResult, OpenInterval } from '@cellcast/sweep';
import { MANY_OUT_OF_COVERAGE } from '../delivery/blocking';
import { formatTable, paragraphs, type TableData, tabulate } from '../text';

function intervalText({ low, high }: OpenInterval): string {
  return `${formatEstimate(low)} ${high === null ? 'or more' : `to ${formatEstimate(high)}`}`;
}

export function schemeLabel({ scheme, subframes, mcs }: CapacityResult): string {
  return subframes === 0
    ? `${scheme}, no MBSFN subframe`
    : `${scheme}, ${counted(subframes, 'subframe')} at MCS ${mcs}`;
}

export function capacityAnswer(result: CapacityResult): string {
  const { viewers, cells, blocking, interval, outOfCoverageShare } = result;
  const held = `${interval.high === null ? 'at least ' : ''}${formatEstimate(viewers)} viewers at once`;
  const uncovered =
    outOfCoverageShare > MANY_OUT_OF_COVERAGE
      ? `, but ${formatSmallPercent(outOfCoverageShare)} of requests are out of coverage`
      : '';
  return `With at most ${formatShareSetting(blocking)} of requests blocked, ${counted(cells, 'cell')} hold${cells === 1 ? 's' : ''} ${held}${uncovered}.`;
}

export function capacityTable(result: CapacityResult): TableData {
  const plain = {
    name: 'Plain unicast',
    viewers: result.unicastViewers,
    requestsPerSecond: result.unicastRequestsPerSecond,
    interval: result.unicastInterval,
  };
  return tabulate([{ name: schemeLabel(result), ...result }, plain], {
    Delivery: ({ name }) => name,
    Viewers: ({ viewers }) => formatEstimate(viewers),
    'In a cell': ({ viewers }) => formatEstimate(viewers / result.cells),
    'Requests/s': ({ requestsPerSecond }) => formatEstimate(requestsPerSecond),
    '95% interval': ({ interval }) => intervalText(interval),
  });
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
