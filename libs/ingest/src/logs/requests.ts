import { firstIndex, Random } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { qualityDrawer, type Video } from '@cellcast/video';
import type { RequestLog } from './log';

/** As much of a viewer as a log can tell. */
export interface LoggedRequest {
  /** Seconds from the start of the run. */
  at: number;
  /** Index into the workload's videos. */
  video: number;
  area?: string;
  cell?: string;
  /** From 1, the lowest. */
  quality?: number;
  /** The position at which it starts; 0 if absent. */
  from?: number;
  /** Seconds that it plays before it stops; to the end if absent. */
  watched?: number;
}

/** Seconds since the first request, to the microsecond, which a count from 1970 still holds. */
export function offsetSeconds(time: number, firstTime: number, speed: number): number {
  return Math.round((time - firstTime) * 1e6) / 1e6 / speed;
}

/** The quality whose bitrate is nearest; a player and a manifest seldom agree to the bit. */
function qualityAt({ coding, bitrates }: Video, bitrate: number): number {
  let total = 0;
  const rates = coding === 'layers' ? bitrates.map((layer) => (total += layer)) : bitrates;
  return 1 + firstIndex(0, rates.length - 1, (i) => bitrate <= (rates[i] + rates[i + 1]) / 2);
}

/** The quality that a record asks for, or 0 if it does not say. */
export function loggedQuality(
  { places }: RequestLog,
  block: Float64Array,
  at: number,
  video: Video,
): number {
  if (places.quality && block[at + places.quality] > 0)
    return Math.min(video.bitrates.length, block[at + places.quality]);
  return places.bitrate && block[at + places.bitrate] > 0
    ? qualityAt(video, block[at + places.bitrate])
    : 0;
}

/** The play time that a record gives; below 0 if it gives none. */
export function watchedSeconds(
  { places, watchedIsShare }: RequestLog,
  block: Float64Array,
  at: number,
  video: Video,
): number {
  if (!places.watched) return -1;
  return block[at + places.watched] * (watchedIsShare ? video.lengthSeconds : 1);
}

export interface ParsedTrace {
  log: RequestLog;
  videos: Video[];
  /** For each number in the log, the index into `videos`. */
  indexes: Int32Array;
  firstTime: number;
}

export async function* requestBatches(
  { log, videos, indexes, firstTime }: ParsedTrace,
  { demand, seed }: Scenario,
): AsyncGenerator<LoggedRequest[]> {
  const { places, records } = log;
  // A row that names no quality draws one, the same on every pass.
  const drawQuality = qualityDrawer(demand.qualities, new Random(seed, 'trace qualities'));
  const requestAt = (block: Float64Array, at: number): LoggedRequest => {
    const request: LoggedRequest = {
      at: offsetSeconds(block[at], firstTime, demand.speed),
      video: indexes[block[at + 1]],
    };
    const video = videos[request.video];
    if (places.area && block[at + places.area] >= 0)
      request.area = log.areas.list[block[at + places.area]];
    if (places.cell && block[at + places.cell] >= 0)
      request.cell = log.cells.list[block[at + places.cell]];
    const levels = video.bitrates.length;
    if (levels > 1) request.quality = loggedQuality(log, block, at, video) || drawQuality(levels);
    if (places.start && block[at + places.start] > 0) request.from = block[at + places.start];
    const watched = watchedSeconds(log, block, at, video);
    if (watched >= 0 && watched < video.lengthSeconds - (request.from ?? 0))
      request.watched = watched;
    return request;
  };
  for (const block of records.blocks()) {
    const batch: LoggedRequest[] = [];
    for (let at = 0; at < block.length; at += records.width) batch.push(requestAt(block, at));
    yield batch;
  }
}
