import { counted } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import { openLengths } from '../catalog/lengths';
import {
  isBitrate,
  isLength,
  NO_BITRATE,
  NO_LENGTH,
  NO_SIZE,
  NO_VIDEO,
} from '../catalog/video-columns';
import { ABSENT, openAmounts } from '../tables/amounts';
import type { Column } from '../tables/columns';
import { NO_NAME } from '../tables/names';
import type { Row } from '../tables/row';
import { type LogSource, NO_TIME, RequestLog } from './log';
import type { TimedRecords } from './records';
import { NO_MATCH, urlMatcher } from './url-ids';
import { NOT_IN_CATALOG } from './videos';
import { openWatched } from './watched';

function isQuality(level: number): boolean {
  return Number.isInteger(level) && level >= 1 && level <= LIMITS.qualities;
}

interface RequestRows {
  log: RequestLog;
  videoOf(row: Row): number;
  /** ABSENT where the row gives none. */
  watchedOf(row: Row): number;
  /** Adds a row's request to `records`, and returns its place; below 0 for a row that is skipped. */
  take(row: Row, records: TimedRecords): number;
  /** Says what stood in for empty cells. */
  finish(): void;
}

/** With `needsWatched`, the records have a place for the time watched though no column gives it. */
export async function openRequestRows(
  { table, clock, videos }: LogSource,
  { pattern, needsWatched }: { pattern?: string; needsWatched?: boolean } = {},
): Promise<RequestRows> {
  const ids = pattern === undefined ? undefined : urlMatcher(pattern, videos.ids);
  const idColumn = ((ids && table.use('url')) ?? table.use('video') ?? (table.use('url') as Column))
    .index;
  const lengths = await openLengths(table);
  // A unit that had to be guessed for the lengths is likely to hold for the other times.
  const likelyUnit = table.peek('length')?.unit ? undefined : lengths?.unit;
  const { watches, isShare } = await openWatched(table, likelyUnit);
  const starts = await openAmounts(table, 'start', {
    likelyUnit,
    fits: (seconds) => seconds === 0 || isLength(seconds),
  });
  const sizes = await openAmounts(table, 'size');
  const bitrates = await openAmounts(table, 'bitrate');
  const qualities = await openAmounts(table, 'quality', { fits: isQuality });
  const area = table.use('area');
  const cell = table.use('cell');

  const log = new RequestLog(table.file, {
    area,
    cell,
    start: starts,
    watched: watches ?? needsWatched,
    quality: qualities,
    bitrate: bitrates,
  });
  log.watchedIsShare = isShare;
  const { places } = log;
  const videoOf = (row: Row): number =>
    ids ? ids(row.text(idColumn)).video : videos.ids.read(row, idColumn);
  const skip = (row: Row, reason: string, column?: number): number => {
    table.skip(row, reason, column);
    return -1;
  };
  const take = (row: Row, records: TimedRecords): number => {
    const time = clock.read(row);
    if (!Number.isFinite(time)) return skip(row, NO_TIME, clock.index);
    const video = videoOf(row);
    if (video === NO_NAME) return ids ? skip(row, NO_MATCH, idColumn) : skip(row, NO_VIDEO);

    const listedLength = videos.listedLength(video);
    const ownLength = listedLength === undefined ? lengths?.read(row) : undefined;
    if (ownLength !== undefined && !isLength(ownLength))
      return skip(row, NO_LENGTH, lengths?.index);
    if (!lengths && !videos.isKnown(video)) return skip(row, NOT_IN_CATALOG, idColumn);
    const watched = watches ? watches.read(row) : ABSENT;
    if (Number.isNaN(watched)) return skip(row, 'no usable time watched', watches?.index);
    const start = starts ? starts.read(row) : ABSENT;
    if (start !== ABSENT && !(start < (listedLength ?? ownLength ?? videos.assumedLength(video)))) {
      return skip(row, 'no start position inside the video', starts?.index);
    }
    const size = sizes ? sizes.read(row) : ABSENT;
    if (Number.isNaN(size)) return skip(row, NO_SIZE, sizes?.index);
    const bitrate = bitrates ? bitrates.read(row) : ABSENT;
    if (bitrate !== ABSENT && !isBitrate(bitrate)) return skip(row, NO_BITRATE, bitrates?.index);
    const quality = qualities ? qualities.read(row) : ABSENT;
    if (quality !== ABSENT && !isQuality(quality))
      return skip(row, 'no usable quality (1 is the lowest)', qualities?.index);

    if (ownLength !== undefined) videos.lengths.see(video, ownLength);
    if (sizes) videos.sizes.see(video, Math.max(0, size));
    if (bitrate > 0) videos.seeBitrate(video, bitrate);
    const at = records.add(time);
    const { pending } = records;
    pending[at + 1] = video;
    if (area) pending[at + places.area] = log.areas.read(row, area.index);
    if (cell) pending[at + places.cell] = log.cells.read(row, cell.index);
    if (starts) pending[at + places.start] = start;
    if (places.watched) pending[at + places.watched] = watched;
    if (qualities) pending[at + places.quality] = quality;
    if (bitrates) pending[at + places.bitrate] = bitrate;
    return at;
  };

  const finish = (): void => {
    const standIns = [
      [needsWatched ? undefined : watches, 'time watched', 'plays to the end'],
      [starts, 'start position', 'starts at 0'],
      [bitrates, 'bitrate', "has that of its video's other rows, or else the catalogue's"],
      [qualities, 'quality', 'draws one by demand.qualities'],
    ] as const;
    for (const [amounts, what, instead] of standIns)
      if (amounts?.missing)
        table.note(
          `no ${what} is given in ${counted(amounts.missing, 'row')}, each of which ${instead}`,
        );
  };
  return { log, videoOf, watchedOf: (row) => watches?.read(row) ?? ABSENT, take, finish };
}

/** Reads a log in which each row is one viewer's request. */
export async function readRequestRows(source: LogSource): Promise<RequestLog> {
  const { log, take, finish } = await openRequestRows(source);
  const { records } = log;
  const { table, clock } = source;
  const isRead = await table.readRecords({
    secondsOf: (row) => clock.read(row),
    take(row) {
      const at = take(row, records);
      return at < 0 ? at : records.pending[at + 1];
    },
    repeat(seconds, video) {
      records.pending[records.add(seconds) + 1] = video;
    },
  });
  if (!isRead) await table.read((row) => void take(row, records));
  finish();
  return log;
}
