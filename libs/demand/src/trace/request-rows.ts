import { ABSENT, NO_NAME, openAmounts } from '@cellcast/ingest';
import { LIMITS } from '@cellcast/units';
import {
  isBitrate,
  isLength,
  NO_BITRATE,
  NO_LENGTH,
  NO_SIZE,
  NO_VIDEO,
} from '../catalog/video-columns';
import { type LogSource, NO_TIME, RequestLog } from './log';
import { NOT_IN_CATALOG } from './videos';

function isQuality(level: number): boolean {
  return Number.isInteger(level) && level >= 1 && level <= LIMITS.qualities;
}

/** Reads a log in which each row is one viewer's request. */
export async function readRequestRows(
  { table, clock, videos }: LogSource,
  idRole: 'video' | 'url',
): Promise<RequestLog> {
  const idColumn = table.use(idRole)?.index as number;
  const lengths = await openAmounts(table, 'length', { needed: true });
  // A unit that had to be guessed for the lengths is likely to hold for the other times.
  const likelyUnit = table.peek('length')?.unit ? undefined : lengths?.unit;
  const watches = await openAmounts(table, 'watched', { likelyUnit });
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
    watched: watches,
    quality: qualities,
    bitrate: bitrates,
  });
  const { records, places } = log;
  const { pending } = records;
  // Compiled, each use of an import is a call through two getters: too slow for every row.
  const [absent, noName] = [ABSENT, NO_NAME];
  await table.read((row) => {
    const time = clock.read(row);
    if (!Number.isFinite(time)) return table.skip(row, NO_TIME, clock.index);
    const video = videos.ids.read(row, idColumn);
    if (video === noName) return table.skip(row, NO_VIDEO);

    const listedLength = videos.listedLength(video);
    const ownLength = listedLength === undefined ? lengths?.read(row) : undefined;
    if (ownLength !== undefined && !isLength(ownLength))
      return table.skip(row, NO_LENGTH, lengths?.index);
    if (!lengths && !videos.isKnown(video)) return table.skip(row, NOT_IN_CATALOG, idColumn);
    const watched = watches ? watches.read(row) : absent;
    if (Number.isNaN(watched)) return table.skip(row, 'no usable time watched', watches?.index);
    const start = starts ? starts.read(row) : absent;
    if (start !== absent && !(start < (listedLength ?? ownLength ?? videos.assumedLength(video)))) {
      return table.skip(row, 'no start position inside the video', starts?.index);
    }
    const size = sizes ? sizes.read(row) : absent;
    if (Number.isNaN(size)) return table.skip(row, NO_SIZE, sizes?.index);
    const bitrate = bitrates ? bitrates.read(row) : absent;
    if (bitrate !== absent && !isBitrate(bitrate))
      return table.skip(row, NO_BITRATE, bitrates?.index);
    const quality = qualities ? qualities.read(row) : absent;
    if (quality !== absent && !isQuality(quality))
      return table.skip(row, 'no usable quality (1 is the lowest)', qualities?.index);

    if (ownLength !== undefined) videos.lengths.see(video, ownLength);
    if (size > 0) videos.sizes.see(video, size);
    if (bitrate > 0) videos.seeBitrate(video, bitrate);
    const at = records.add(time);
    pending[at + 1] = video;
    if (area) pending[at + places.area] = log.areas.read(row, area.index);
    if (cell) pending[at + places.cell] = log.cells.read(row, cell.index);
    if (starts) pending[at + places.start] = start;
    if (watches) pending[at + places.watched] = watched;
    if (qualities) pending[at + places.quality] = quality;
    if (bitrates) pending[at + places.bitrate] = bitrate;
  });
  return log;
}
