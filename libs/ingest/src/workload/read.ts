import { counted, InputError } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import type { Video } from '@cellcast/video';
import { CatalogDefaults } from '../catalog/defaults';
import { type CatalogFile, type GivenPopularity, readCatalogFile } from '../catalog/file';
import { STANDARD_INPUT } from '../files/text';
import { readTrace, type Trace } from '../logs/read';
import type { MissingMedia } from '../media/title-files';
import type { ReadingNotes, TableReading } from '../tables/table';

/** What a scenario's catalogue, manifests and log say. */
export interface WorkloadFiles extends Partial<ReadingNotes> {
  videos: Video[];
  /** Absent where no file tells it. */
  popularity?: GivenPopularity;
  trace?: Trace;
  /** How `catalog.file` was read. */
  catalogReading?: TableReading;
  /** Why manifests gave no media; absent where all did. */
  missingMedia?: MissingMedia[];
  notes: string[];
}

function missingBitrates({ videos }: CatalogFile, defaults: CatalogDefaults): string | false {
  const count = videos.filter((video) => video.coding === undefined).length;
  const { coding, bitrates } = defaults.coding;
  if (count === 0 || coding !== 'single') return false;
  return `it has no bitrate for ${counted(count, 'video')}, so catalog.bitrate (${bitrates[0]} bit/s) is used`;
}

/** What the scenario supplied because the catalogue file did not. */
function assumptions(file: CatalogFile, defaults: CatalogDefaults): (string | false)[] {
  const { videos, popularity } = file;
  const noLength = videos.filter((video) => video.lengthSeconds === undefined).length;
  return [
    noLength > 0 &&
      `it has no length for ${counted(noLength, 'video')}, so ${defaults.lengthSource} is used`,
    missingBitrates(file, defaults),
    !popularity &&
      'it has no rate column, so demand.rate is shared out by demand.zipf, the first row being the most popular',
    popularity?.kind === 'views' &&
      'demand.rate is shared out by its counts of plays; catalog.columns.views=false changes that',
  ];
}

async function readTables(scenario: Scenario, defaults: CatalogDefaults): Promise<WorkloadFiles> {
  const { catalog, demand } = scenario;
  const file =
    catalog.file === undefined ? undefined : await readCatalogFile(catalog.file, catalog);
  const catalogReading = file?.reading;
  const notes = [...defaults.notes, ...(file?.notes ?? [])];

  const note = (sentence: string | false): void => {
    if (sentence) notes.push(`${catalogReading?.file}: ${sentence}`);
  };
  if (demand.trace !== undefined) {
    // Without a bitrate column, the catalogue does not claim to give any.
    if (file?.reading.columns.some(({ role }) => role === 'bitrate'))
      note(missingBitrates(file, defaults));
    const logged = await readTrace(demand.trace, scenario, file?.videos, defaults);
    return {
      ...logged,
      catalogReading,
      notes: [...notes, ...logged.notes],
      warnings: [...(file?.warnings ?? []), ...logged.warnings],
    };
  }
  const videos = file
    ? file.videos.map((video) => defaults.complete(video))
    : Array.from({ length: catalog.videos }, (_, rank) =>
        defaults.complete({ id: `v${rank + 1}` }),
      );
  if (file) assumptions(file, defaults).forEach(note);
  return { videos, popularity: file?.popularity, catalogReading, notes, warnings: file?.warnings };
}

/** The one way in to catalogues and logs. What no file says of a video comes from the scenario. */
export async function readWorkloadFiles(scenario: Scenario): Promise<WorkloadFiles> {
  const { catalog, demand, seed } = scenario;
  if (catalog.file === STANDARD_INPUT && demand.trace === STANDARD_INPUT) {
    throw new InputError(
      'catalog.file and demand.trace are both standard input; name a file for one',
    );
  }
  const defaults = new CatalogDefaults(catalog, seed);
  const files = await readTables(scenario, defaults);
  const missingMedia = [...defaults.missingMedia.values()];
  if (missingMedia.length === 0) return files;
  const [fault, ...others] = missingMedia.filter(({ isFault }) => isFault);
  const likewise = others.length > 0 ? `, as for ${counted(others.length, 'other manifest')}` : '';
  if (fault) files.notes.push(`${fault.reason}. Its declared bitrates are used${likewise}`);
  return { ...files, missingMedia };
}
