import { firstIndex, Random } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { qualityDrawer, type Video } from '@cellcast/video';
import type { DemandRequest } from '../viewers/request';
import type { RequestLog } from './log';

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

export async function* replayBatches(
  { log, videos, indexes, firstTime }: ParsedTrace,
  { demand, seed }: Scenario,
): AsyncGenerator<DemandRequest[]> {
  const { places, records } = log;
  const { width } = records;
  const { speed } = demand;
  const drawQuality = qualityDrawer(demand.qualities, new Random(seed, 'trace qualities'));
  const isBare = width === 2 && videos.every(({ bitrates }) => bitrates.length === 1);

  const addDetails = (request: DemandRequest, block: Float64Array, at: number): void => {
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
  };
  const batchOf = (block: Float64Array): DemandRequest[] => {
    const batch: DemandRequest[] = [];
    for (let at = 0; at < block.length; at += width) {
      const request = {
        at: offsetSeconds(block[at], firstTime, speed),
        video: indexes[block[at + 1]],
      };
      if (!isBare) addDetails(request, block, at);
      batch.push(request);
    }
    return batch;
  };
  for (const block of records.blocks()) yield batchOf(block);
}
