import { sum, sumOf } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import type { Video } from '@cellcast/video';
import type { CatalogDefaults, Described } from '../catalog/defaults';
import type { GivenPopularity } from '../catalog/file';
import { NO_LENGTH } from '../catalog/video-columns';
import type { ReadingNotes, TableReading } from '../tables/table';
import { openClock } from '../times/open-clock';
import { openTraceTable } from './columns/open';
import { readEventRows } from './event-rows';
import { openEvents } from './events';
import { FAILED, isAccessLog, NOT_A_GET, readFetchRows } from './fetch-rows';
import type { RequestLog } from './log';
import { readRequestRows } from './request-rows';
import {
  loggedQuality,
  type LoggedRequest,
  offsetSeconds,
  type ParsedTrace,
  requestBatches,
} from './requests';
import { warnOfTheUnlikely } from './unlikely';
import { NO_MATCH } from './url-ids';
import { NOT_IN_CATALOG, TraceVideos } from './videos';

/** A log that has been read. */
export interface Trace {
  /** Rows, or viewings in an access log, that became requests. */
  requests: number;
  /** Rows that could not be used, counted by reason. */
  skippedRows: Record<string, number>;
  /** Fetches and events that began no viewing. */
  foldedRows: number;
  /** From the first request to the last, after `demand.speed`. */
  spanSeconds: number;
  /** Seconds since 1970 of the first request, if the log's times have dates. */
  startsAt?: number;
  /** The names in its `area` and `cell` columns, in order of first use. */
  areas: string[];
  cells: string[];
  /** Requests for each quality, lowest first, if its rows name any. */
  qualities?: number[];
  /** Set where no row can say that a viewer started late or left early. */
  wholeViewings?: boolean;
  reading: TableReading;
  /** The requests in time order, the first at 0. Each call starts over. */
  batches(): AsyncIterable<LoggedRequest[]>;
}

/** For each video's number: its requests, and the time of the first. */
function tally(
  { records }: RequestLog,
  videoCount: number,
): { counts: Float64Array; firstTimes: Float64Array; firstTime: number; lastTime: number } {
  const counts = new Float64Array(videoCount);
  const firstTimes = new Float64Array(videoCount);
  let firstTime: number | undefined;
  let lastTime = 0;
  for (const block of records.blocks()) {
    firstTime ??= block[0];
    lastTime = block[block.length - records.width];
    for (let at = 0; at < block.length; at += records.width)
      if (counts[block[at + 1]]++ === 0) firstTimes[block[at + 1]] = block[at];
  }
  return { counts, firstTimes, firstTime: firstTime ?? 0, lastTime };
}

/** The names that the records have at a place, in order of first use. */
function namesAt({ records }: RequestLog, place: number, names: string[]): string[] {
  const numbers = new Set<number>();
  for (const block of place ? records.blocks() : [])
    for (let at = place; at < block.length; at += records.width) numbers.add(block[at]);
  return [...numbers].flatMap((number) => names[number] ?? []);
}

function qualityCounts({ log, videos, indexes }: ParsedTrace): number[] | undefined {
  if (!log.places.quality && !log.places.bitrate) return undefined;
  const counts = new Array<number>(LIMITS.qualities + 1).fill(0);
  for (const block of log.records.blocks()) {
    for (let at = 0; at < block.length; at += log.records.width) {
      const video = videos[indexes[block[at + 1]]];
      if (video.bitrates.length > 1) counts[loggedQuality(log, block, at, video)]++;
    }
  }
  const highest = counts.findLastIndex((count) => count > 0);
  return highest > 0 ? counts.slice(1, highest + 1) : undefined;
}

/** What to do where most rows are skipped for one reason. */
const REMEDIES = {
  [NO_MATCH]: 'check demand.urls.pattern',
  [FAILED]: 'check demand.columns.status, or set it to false',
  [NOT_A_GET]: 'check demand.columns.method, or set it to false',
  [NO_LENGTH]: 'check demand.columns.length, or set it to false',
  [NOT_IN_CATALOG]: 'check that catalog.file has the same ids, or set catalog.length',
};

/** Parses the file once, into records that `batches` replays. */
export async function readTrace(
  file: string,
  scenario: Scenario,
  catalog: Described[] | undefined,
  defaults: CatalogDefaults,
): Promise<ReadingNotes & { trace: Trace; videos: Video[]; popularity: GivenPopularity }> {
  const { demand } = scenario;
  const table = await openTraceTable(file, demand);
  const source = {
    table,
    clock: await openClock(table, demand.format),
    videos: new TraceVideos(table, catalog, defaults),
  };
  const { playEvent, urls } = demand;
  const events = await openEvents(table, playEvent?.toString());
  const log = await (events
    ? readEventRows(source, events, urls)
    : isAccessLog(table, urls)
      ? readFetchRows(source, urls)
      : readRequestRows(source));

  const { counts, firstTimes, firstTime, lastTime } = tally(log, source.videos.ids.list.length);
  const requests = sum(counts);
  const { videos, numbers } = source.videos.finish(counts, firstTimes);
  const indexes = new Int32Array(counts.length);
  numbers.forEach((number, index) => (indexes[number] = index));
  const replay = { log, videos, indexes, firstTime };

  const spanSeconds = offsetSeconds(lastTime, firstTime, demand.speed);
  if (!(lastTime - firstTime <= LIMITS.traceSeconds)) {
    throw table.inputError(
      `its times run from ${firstTime} to ${lastTime} s, past the limit of 100 years; check the time column, or set demand.units.time`,
    );
  }
  const rateSeconds =
    spanSeconds || videos.reduce((most, video) => Math.max(most, video.lengthSeconds), 0);
  if (spanSeconds === 0)
    table.note(
      `all its requests come at one time, so its mean rates are taken over the longest video's ${rateSeconds} s`,
    );
  const { isCalendar } = source.clock;
  const requested = sumOf(counts, Math.sign);
  warnOfTheUnlikely({ ...replay, table, isCalendar, requests, requested });
  const { reading, notes, warnings } = table.finish(REMEDIES);
  if (requests === 0)
    throw table.inputError(
      'none of its events starts a play; name the one that does in demand.playEvent',
    );
  const trace: Trace = {
    requests,
    skippedRows: reading.skippedRows,
    foldedRows: log.foldedRows,
    spanSeconds,
    startsAt: isCalendar ? firstTime : undefined,
    areas: namesAt(log, log.places.area, log.areas.list),
    cells: namesAt(log, log.places.cell, log.cells.list),
    qualities: qualityCounts(replay),
    wholeViewings: !log.places.start && !log.places.watched,
    reading,
    batches: () => requestBatches(replay, scenario),
  };
  return {
    trace,
    videos,
    popularity: { kind: 'rate', amounts: numbers.map((number) => counts[number] / rateSeconds) },
    notes,
    warnings,
  };
}
