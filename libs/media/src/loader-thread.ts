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

export function tables(task: LoaderTask): Promise<Sealed<SharedArrayBuffer[]>> {
  return seal(async () => fileTablesOf(task));
}

export function documents({
  media,
  level,
  levels = [level],
}: LoaderTask): Promise<Sealed<TitleDocuments>> {
  return seal(async () => fileDocumentsOf(readTitleFiles(media, level), levels));
}
