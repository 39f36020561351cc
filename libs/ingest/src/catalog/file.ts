import { isDeepStrictEqual } from 'node:util';
import { BITS_PER_BYTE, counted, quoted } from '@cellcast/kit';
import type { CatalogSettings } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import { ABSENT, openAmounts, TOTAL } from '../tables/amounts';
import { Names, NO_NAME } from '../tables/names';
import type { ReadingNotes, TableReading } from '../tables/table';
import { openCatalogTable } from './columns';
import { codingOf, type Described, lengthOf, singleBitrate } from './defaults';
import { openLengths } from './lengths';
import { TitleQualities } from './qualities';
import { isBitrate, isLength, NO_BITRATE, NO_LENGTH, NO_SIZE, NO_VIDEO } from './video-columns';

/** Requests a second, or counts of plays, for each video. */
export interface GivenPopularity {
  kind: 'rate' | 'views';
  amounts: number[];
}

export interface CatalogFile extends ReadingNotes {
  videos: Described[];
  popularity?: GivenPopularity;
  reading: TableReading;
}

export async function readCatalogFile(
  file: string,
  settings: CatalogSettings,
): Promise<CatalogFile> {
  const table = await openCatalogTable(file, settings);
  const idColumn = table.use('video')?.index as number;
  const titleColumn = table.use('title')?.index;
  const lengths = await openLengths(table, true);
  const bitrates = await openAmounts(table, 'bitrate', { needed: true });
  const sizes = await openAmounts(table, 'size');
  const rates = await openAmounts(table, 'rate', { needed: true });
  const popularity = rates ?? (await openAmounts(table, 'views'));
  const kind = rates ? 'rate' : 'views';
  const qualities = await TitleQualities.open(table, settings.media);

  const videos: Described[] = [];
  const lines: number[] = [];
  const amounts: number[] = [];
  const places = new Map<number, number>();
  const ids = new Names(`${table.file}: its videos`, LIMITS.videos);
  const hasLevels = Boolean(settings.ladder ?? settings.layers ?? settings.manifest);
  let fromSize = 0;
  await table.read((row) => {
    const number = ids.read(row, idColumn);
    if (number === NO_NAME) return table.skip(row, NO_VIDEO);
    const id = ids.list[number];
    if (TOTAL.test(id) && videos.length > 0) return table.skip(row, 'a row of totals', idColumn);
    const ownLength = lengths?.read(row) ?? ABSENT;
    const bitrate = bitrates?.read(row) ?? ABSENT;
    // Exports write 0 for a size that they do not know.
    const size = sizes?.read(row) ?? ABSENT;
    const hasSize = size !== ABSENT && size !== 0;
    const amount = popularity?.read(row) ?? ABSENT;
    if (ownLength !== ABSENT && !isLength(ownLength))
      return table.skip(row, NO_LENGTH, lengths?.index);
    if (bitrate !== ABSENT && !isBitrate(bitrate))
      return table.skip(row, NO_BITRATE, bitrates?.index);
    if (Number.isNaN(size)) return table.skip(row, NO_SIZE, sizes?.index);
    if (Number.isNaN(amount)) return table.skip(row, `no usable ${kind}`, popularity?.index);
    const levels = qualities.read(row);
    const lengthSeconds = ownLength === ABSENT ? levels && lengthOf(levels) : ownLength;
    if (lengths && lengthSeconds === undefined) return table.skip(row, NO_LENGTH, lengths.index);

    const implied = !hasLevels && lengthSeconds && (size * BITS_PER_BYTE) / lengthSeconds;
    const single =
      bitrate !== ABSENT ? bitrate : implied && isBitrate(implied) ? implied : undefined;
    const video: Described = {
      id,
      title: (titleColumn !== undefined && row.text(titleColumn)) || undefined,
      lengthSeconds,
      sizeBytes: hasSize ? size : undefined,
      ...(levels ? codingOf(levels) : single && singleBitrate(single)),
      measured: levels?.measured,
    };
    const earlier = places.get(number);
    if (earlier !== undefined) {
      if (isDeepStrictEqual(video, videos[earlier]) && amount === amounts[earlier])
        return table.skip(row, 'repeats an earlier row', idColumn);
      throw table.inputError(
        `${quoted(id)} is on line ${lines[earlier]} too, with other values; keep one row for a video, with several bitrates in a ladder column`,
        row,
      );
    }
    if (!levels && single && bitrate === ABSENT) fromSize++;
    places.set(number, videos.push(video) - 1);
    lines.push(row.line);
    amounts.push(amount);
  });

  const unrated = popularity ? amounts.filter((amount) => amount === ABSENT).length : 0;
  if (unrated > 0)
    table.note(`no requests are made for ${counted(unrated, 'video')} with an empty ${kind} cell`);
  const sizeless = sizes ? videos.filter(({ sizeBytes }) => sizeBytes === undefined).length : 0;
  if (sizeless > 0)
    table.note(`it has no size for ${counted(sizeless, 'video')}, so length × bitrate is used`);
  if (fromSize > 0)
    table.note(`the bitrate of ${counted(fromSize, 'video')} is worked out from size and length`);
  const { reading, notes, warnings } = table.finish();
  return {
    videos,
    popularity: popularity && { kind, amounts: amounts.map((amount) => Math.max(0, amount)) },
    reading,
    notes: [...notes, ...qualities.notes],
    warnings,
  };
}
