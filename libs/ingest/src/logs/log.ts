import { Names } from '../tables/names';
import type { Clock } from '../times/clock';
import type { Clients } from './clients';
import type { TraceTable } from './columns/roles';
import { TimedRecords } from './records';
import type { TraceVideos } from './videos';

export const NO_TIME = 'no usable time';

const DETAILS = ['area', 'cell', 'start', 'watched', 'quality', 'bitrate'] as const;
type Detail = (typeof DETAILS)[number];

/** What reading a row needs, whatever the kind of log. */
export interface LogSource {
  table: TraceTable;
  clock: Clock;
  videos: TraceVideos;
}

/** A log's requests as records: the time, the video's number, then the details that it has. */
export class RequestLog {
  readonly records: TimedRecords;
  /** The place of each detail in a record; 0 for one that the log lacks. -1 there means none. */
  readonly places: Record<Detail, number>;
  readonly areas: Names;
  readonly cells: Names;
  /** Fetches and events that began no viewing. */
  foldedRows = 0;
  /** Whether `watched` is a share of the video, and not seconds. */
  watchedIsShare = false;
  /** Set for an access log. */
  fetching?: { clients: Clients; ofWholeFiles: boolean };

  constructor(file: string, details: Partial<Record<Detail, unknown>>) {
    let width = 2;
    this.places = Object.fromEntries(
      DETAILS.map((detail) => [detail, details[detail] ? width++ : 0]),
    ) as Record<Detail, number>;
    this.records = new TimedRecords(width);
    this.areas = new Names(`${file}: its areas`);
    this.cells = new Names(`${file}: its cells`);
  }
}
