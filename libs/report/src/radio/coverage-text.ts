import { counted, formatFixed, formatPercent, formatSmallPercent, quoted } from '@cellcast/kit';
import { type CoverageResult, type SinrPercentiles, WANTED_REACH } from '@cellcast/network';
import {
  formatTable,
  paragraphs,
  percentCell,
  type TableCell,
  type TableData,
  tabulate,
} from '../text';

export function sitesSentence(result: CoverageResult): string {
  const { sites, cells, reservedSites, interferingSites, samples, centreOnly, centre } = result;
  const around = [
    reservedSites > 0 && `, with ${reservedSites} reserved`,
    interferingSites > 0 && `, among ${formatFixed(interferingSites, 0)} that interfere`,
  ];
  return (
    `${counted(sites, 'site')} (${counted(cells, 'cell')}) in step${around.filter(Boolean).join('')}. ` +
    `Figures are over ${counted(samples, 'viewer')} ${centreOnly ? `around site ${quoted(centre.site)}` : 'in the whole area'}, with shadowing.`
  );
}

export function centreSentence({ centre: { site, lat, lon } }: CoverageResult): string {
  const where =
    lat === undefined || lon === undefined
      ? ''
      : `, at latitude ${formatFixed(lat, 5)} and longitude ${formatFixed(lon, 5)}`;
  return `The centre site is ${quoted(site)}${where}.`;
}

export function reachSentences(result: CoverageResult): string[] {
  const { mcs, marginDb, multicastShare, bestMcs, outOfCoverageShare } = result;
  const wanted = formatPercent(WANTED_REACH, 0);
  return [
    `Multicast at MCS ${mcs} reaches ${formatPercent(multicastShare)} of viewers, with a margin of ${marginDb} dB.`,
    bestMcs === null
      ? `No MCS reaches ${wanted}.`
      : `The highest MCS that reaches ${wanted} is ${bestMcs}.`,
    `Unicast reaches all but ${formatSmallPercent(outOfCoverageShare)}, who are out of coverage.`,
  ];
}

export function percentileTable({ unicastSinrDb, multicastSinrDb }: CoverageResult): TableData {
  const row = (name: string, { p5, p50, p95 }: SinrPercentiles): TableCell[] => [
    name,
    ...[p5, p50, p95].map((dB) => formatFixed(dB, 1)),
  ];
  return [
    ['SINR, dB', '5th percentile', 'Median', '95th'],
    [row('Unicast', unicastSinrDb), row('Multicast', multicastSinrDb)],
  ];
}

export function reachTable({ reach }: CoverageResult): TableData {
  const decimal = (value: number | null): TableCell =>
    value === null ? null : formatFixed(value, 2);
  return tabulate(reach, {
    MCS: (one) => one.mcs,
    'Unicast reaches': (one) => percentCell(one.unicastShare),
    'Multicast reaches': (one) => percentCell(one.multicastShare),
    'Mbit/s a subframe': (one) => decimal(one.mbpsPerSubframe),
    'Break-even viewers a cell': (one) => decimal(one.breakEvenPerCell),
  });
}

export function pointTable({ points }: CoverageResult): TableData {
  return tabulate(points, {
    'East, m': (point) => formatFixed(point.x, 0),
    'North, m': (point) => formatFixed(point.y, 0),
    Cell: (point) => point.cell ?? 'outside the area',
    'Unicast, dB': (point) => formatFixed(point.unicastSinrDb, 3),
    'Multicast, dB': (point) => formatFixed(point.multicastSinrDb, 3),
    'Link, Mbit/s': (point) => point.linkMbps,
    'Decodes multicast': (point) => (point.hearsMulticast ? 'yes' : 'no'),
  });
}

export function coverageText(result: CoverageResult): string {
  return paragraphs(
    `${sitesSentence(result)}\n${centreSentence(result)}`,
    formatTable(...percentileTable(result)),
    formatTable(...reachTable(result)),
    reachSentences(result).join('\n'),
    result.points.length > 0 && `Without shadowing:\n${formatTable(...pointTable(result))}`,
  );
}
