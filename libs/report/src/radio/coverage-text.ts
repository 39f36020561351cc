import { counted, formatFixed, formatPercent, formatSmallPercent, quoted } from '@cellcast/kit';
import { type CoverageResult, type SinrPercentiles, WANTED_REACH } from '@cellcast/network';
import { paragraphs } from '../delivery/cost-rows';
import { type TableCell, formatTable } from '../text';

type TableData = [header: string[], rows: TableCell[][]];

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
  const optional = (value: number | null, format: (value: number) => string): TableCell =>
    value === null ? null : format(value);
  const twoDecimals = (value: number): string => formatFixed(value, 2);
  return [
    [
      'MCS',
      'Unicast reaches',
      'Multicast reaches',
      'Mbit/s a subframe',
      'Break-even viewers a cell',
    ],
    reach.map((one) => [
      one.mcs,
      formatPercent(one.unicastShare),
      optional(one.multicastShare, formatPercent),
      optional(one.mbpsPerSubframe, twoDecimals),
      optional(one.breakEvenPerCell, twoDecimals),
    ]),
  ];
}

export function pointTable({ points }: CoverageResult): TableData {
  return [
    [
      'East, m',
      'North, m',
      'Cell',
      'Unicast, dB',
      'Multicast, dB',
      'Link, Mbit/s',
      'Decodes multicast',
    ],
    points.map((point) => [
      formatFixed(point.x, 0),
      formatFixed(point.y, 0),
      point.cell ?? 'outside the area',
      formatFixed(point.unicastSinrDb, 3),
      formatFixed(point.multicastSinrDb, 3),
      point.linkMbps,
      point.hearsMulticast ? 'yes' : 'no',
    ]),
  ];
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
