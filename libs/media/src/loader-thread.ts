import { readTitleFiles } from '@cellcast/ingest';
import { seal, type Sealed } from '@cellcast/kit';
import type { SegmentedMedia } from '@cellcast/video';
import { fileDocumentsOf } from './file-documents';
import { fileTablesOf } from './file-table';
import type { TitleDocuments } from './common/title';

export interface LoaderTask {
  media: SegmentedMedia;
  /** That of `media`. */
  level: number;
  levels?: number[];
}

export function tables({ media, level }: LoaderTask): Promise<Sealed<SharedArrayBuffer[]>> {
  return seal(async () => fileTablesOf(media, level));
}

export function documents(task: Required<LoaderTask>): Promise<Sealed<TitleDocuments>> {
  return seal(async () => fileDocumentsOf(readTitleFiles(task.media, task.level), task.levels));
}
