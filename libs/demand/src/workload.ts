import { type MissingMedia, STANDARD_INPUT, type TableReading } from '@cellcast/ingest';
import { counted, formatEstimate, InputError, ratio, sum } from '@cellcast/kit';
import type { DemandSettings, Scenario } from '@cellcast/scenario';
import type { Video } from '@cellcast/video';
import { CatalogDefaults } from './catalog/defaults';
import { type CatalogFile, readCatalogFile } from './catalog/file';
import { BYTES_PER_VIDEO, refuseBeyondMemory } from './memory';
import { readTrace, type Trace } from './trace/trace';
import { zipfShares } from './zipf';

export type { Trace };

/** The catalogue and the demand that a scenario names, read and checked. */
export interface Workload {
  videos: Video[];
  /** Mean requests a second for each video, all areas together. */
  rates: number[];
  trace?: Trace;
  /** How `catalog.file` was read. */
  catalogReading?: TableReading;
  /** Why manifests gave no media; absent where all did. */
  missingMedia?: MissingMedia[];
  /** What was guessed or skipped, as sentences for standard error. */
  notes: string[];
  /** Those of the notes that tell of a likely misreading, which a result should repeat. */
  warnings?: string[];
}

function modelledRates(
  count: number,
  demand: DemandSettings,
  popularity?: CatalogFile['popularity'],
): number[] {
  if (popularity?.kind === 'rate') return popularity.amounts;
  const weights = popularity?.amounts ?? zipfShares(count, demand.zipf);
  const total = popularity ? sum(weights) : 1;
  return weights.map((weight) => ratio(weight, total) * demand.rate);
}

function missingBitrates({ videos, reading }: CatalogFile, defaults: CatalogDefaults): string[] {
  const count = videos.filter((video) => video.coding === undefined).length;
  const { coding, bitrates } = defaults.coding;
  return count > 0 && coding === 'single'
    ? [
        `${reading.file}: it has no bitrate for ${counted(count, 'video')}, so catalog.bitrate (${bitrates[0]} bit/s) is used`,
      ]
    : [];
}

/** What the scenario supplied because the catalogue file did not. */
function assumptions(file: CatalogFile, defaults: CatalogDefaults): string[] {
  const { videos, popularity, reading } = file;
  const noLength = videos.filter((video) => video.lengthSeconds === undefined).length;
  const say = (sentence: string | false): string[] =>
    sentence ? [`${reading.file}: ${sentence}`] : [];
  return [
    ...say(
      noLength > 0 &&
        `it has no length for ${counted(noLength, 'video')}, so ${defaults.lengthSource} is used`,
    ),
    ...missingBitrates(file, defaults),
    ...say(
      !popularity &&
        'it has no rate column, so demand.rate is shared out by demand.zipf, the first row being the most popular',
    ),
    ...say(
      popularity?.kind === 'views' &&
        'demand.rate is shared out by its counts of plays; catalog.columns.views=false changes that',
    ),
  ];
}

export async function loadWorkload(scenario: Scenario): Promise<Workload> {
  const { catalog, demand, seed } = scenario;
  if (catalog.file === STANDARD_INPUT && demand.trace === STANDARD_INPUT) {
    throw new InputError(
      'catalog.file and demand.trace are both standard input; name a file for one',
    );
  }
  const defaults = new CatalogDefaults(catalog, seed);
  const workload = await readWorkload(scenario, defaults);
  const missingMedia = [...defaults.missingMedia.values()];
  if (missingMedia.length === 0) return workload;
  const faults = missingMedia.filter(({ isFault }) => isFault);
  const others =
    faults.length > 1 ? `, as for ${counted(faults.length - 1, 'other manifest')}` : '';
  const notes = faults
    .slice(0, 1)
    .map(({ reason }) => `${reason}. Its declared bitrates are used${others}`);
  return { ...workload, missingMedia, notes: [...workload.notes, ...notes] };
}

async function readWorkload(scenario: Scenario, defaults: CatalogDefaults): Promise<Workload> {
  const { catalog, demand } = scenario;
  const file =
    catalog.file === undefined ? undefined : await readCatalogFile(catalog.file, catalog);
  const catalogReading = file?.reading;
  const notes = [...defaults.notes, ...(file?.notes ?? [])];

  if (demand.trace !== undefined) {
    // Without a bitrate column, the catalogue does not claim to give any.
    if (file?.reading.columns.some(({ role }) => role === 'bitrate'))
      notes.push(...missingBitrates(file, defaults));
    const traced = await readTrace(demand.trace, scenario, file?.videos, defaults);
    return {
      ...traced,
      catalogReading,
      notes: [...notes, ...traced.notes],
      warnings: [...(file?.warnings ?? []), ...traced.warnings],
    };
  }
  if (!file) {
    const what = `even before a run begins, ${formatEstimate(catalog.videos)} videos`;
    refuseBeyondMemory('catalog.videos', what, catalog.videos * BYTES_PER_VIDEO, 'have fewer');
  }
  const videos = file
    ? file.videos.map((video) => defaults.complete(video))
    : Array.from({ length: catalog.videos }, (_, rank) =>
        defaults.complete({ id: `v${rank + 1}` }),
      );
  if (file) notes.push(...assumptions(file, defaults));
  return {
    videos,
    rates: modelledRates(videos.length, demand, file?.popularity),
    catalogReading,
    notes,
    warnings: file?.warnings,
  };
}
