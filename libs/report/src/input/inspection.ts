import type { InspectedReading, Inspection, TraceInspection } from '@cellcast/demand';
import { formatBytes, formatNumber, formatPercent, formatSeconds, sum } from '@cellcast/kit';
import type { Video } from '@cellcast/video';
import { type TableCell, formatTable } from '../text';

const BAR_WIDTH = 30;

const FORMATS: Record<InspectedReading['format'], string> = {
  comma: 'comma-separated',
  semicolon: 'semicolon-separated',
  tab: 'tab-separated',
  pipe: 'pipe-separated',
  space: 'space-separated',
  aligned: 'aligned columns',
  colons: 'cells parted by ::',
  'json-lines': 'JSON Lines',
  'common-log': 'Common Log Format',
  'log-lines': 'one entry a line',
};

function readingBlocks(title: string, reading: InspectedReading, facts: TableCell[][]): string[] {
  const { format, logFormat, encoding, gzip, headerLine } = reading;
  // Binary records are read as rows of CSV, which the file itself is not.
  const isText = !logFormat?.includes('oracleGeneral');
  const form = [
    logFormat,
    isText && FORMATS[format],
    isText && encoding,
    gzip && 'gzip',
    isText && headerLine && `header on line ${headerLine}`,
  ];
  return [
    formatTable(undefined, [
      [title, reading.file],
      ['Format', form.filter(Boolean).join(', ')],
      ['Rows', reading.rows],
      ...Object.entries(reading.skippedRows).map(([reason, count]) => [
        'Skipped',
        `${formatNumber(count)}: ${reason}`,
      ]),
      ...facts,
    ]),
    formatTable(
      ['column', 'read as', 'in'],
      [
        ...reading.columns.map(({ header, role, readAs }) => [header, role, readAs ?? '']),
        ...reading.ignoredColumns.map((header) => [header, '(ignored)', '']),
      ],
    ),
  ];
}

function traceBlocks(trace: TraceInspection): string[] {
  const { busiestHour: hour, firstRequests } = trace;
  const counts: [string, number][] = [
    ['Folded into viewings', trace.foldedRows],
    ['Areas', trace.areas],
    ['Cells', trace.cells],
  ];
  const fields = (['at', 'video', 'area', 'cell', 'quality', 'from', 'watched'] as const).filter(
    (field) => firstRequests.some((request) => request[field] !== undefined),
  );
  return [
    ...readingBlocks('Trace', trace, [
      ['Requests', trace.requests],
      ...counts.filter(([, count]) => count > 0),
      [
        'Span',
        formatSeconds(trace.spanSeconds) + (trace.startsAt ? ` from ${trace.startsAt}` : ''),
      ],
      [
        'Busiest hour',
        `${formatNumber(hour.requests)} requests (${formatNumber(hour.requestsPerSecond)} a second) from ${hour.startsAt ?? formatSeconds(hour.at)}`,
      ],
      ['Watched', `${formatPercent(trace.watchedShare)} of the play time asked for`],
    ]),
    `First requests, in seconds\n${formatTable(
      fields,
      firstRequests.map((request) => fields.map((field) => request[field])),
    )}`,
  ];
}

function bitratesOf({ coding, bitrates }: Pick<Video, 'coding' | 'bitrates'>): string {
  return bitrates
    .map((bitrate, i) => (coding === 'layers' ? sum(bitrates.slice(0, i + 1)) : bitrate))
    .map((bitrate) => String(Math.round(bitrate) / 1000))
    .join(' ');
}

function catalogBlocks({
  videos,
  bytes,
  lengthSeconds: { min, mean, max },
  firstVideos,
  reading,
}: Inspection['catalog']): string[] {
  const facts = [
    ['Videos', `${formatNumber(videos)} (${formatBytes(bytes)})`],
    [
      'Length',
      min === max
        ? formatSeconds(min)
        : `${formatSeconds(min)} to ${formatSeconds(max)}, ${formatSeconds(mean)} on average`,
    ],
  ];
  const rows = firstVideos.map((video) => [
    video.id,
    video.lengthSeconds,
    video.coding,
    bitratesOf(video),
  ]);
  const media = firstVideos.flatMap(({ id, media = [] }) =>
    media.map((one, i) => [
      id,
      i + 1,
      one.files,
      one.segmentSeconds,
      one.peakBitsPerSecond / 1000,
      one.startupSeconds,
    ]),
  );
  const mediaHeader = ['video', 'quality', 'files', 'segment, s', 'peak kbit/s', 'start-up, s'];
  return [
    ...(reading ? readingBlocks('Catalogue', reading, facts) : [formatTable(undefined, facts)]),
    `First videos\n${formatTable(['video', 'seconds', 'coding', 'kbit/s'], rows)}`,
    ...(media.length > 0 ? [`Their media\n${formatTable(mediaHeader, media)}`] : []),
  ];
}

function popularityBlock({
  requestsPerSecond,
  popularity: { requestedVideos, zipf, curve },
}: Inspection): string {
  if (requestedVideos === 0) return 'No video is asked for';
  const rows = curve.map(({ rank, video, share, cumulativeShare }) => [
    rank,
    video,
    `${(100 * share).toPrecision(3)}%`,
    formatPercent(cumulativeShare),
    '█'.repeat(Math.round(BAR_WIDTH * cumulativeShare)),
  ]);
  const fit = zipf === null ? '' : `; the nearest Zipf skew is ${zipf}`;
  return `Popularity at ${formatNumber(requestsPerSecond)} requests a second${fit}\n${formatTable(['rank', 'video', 'share', 'up to here', ''], rows)}`;
}

export function formatInspection(inspection: Inspection): string {
  const { trace, catalog } = inspection;
  return [
    ...(trace ? traceBlocks(trace) : []),
    ...catalogBlocks(catalog),
    popularityBlock(inspection),
  ].join('\n\n');
}
