import { type MediaFile, placeTrack, segmentDelayOf, startupDelayOf } from '@cellcast/flute';
import { type LoggedRequest, readTitleFiles, type TableReading } from '@cellcast/ingest';
import { ratio, sum, sumOf } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { catalogBytes, type SegmentedMedia, streamsOf, type Video } from '@cellcast/video';
import { type Popularity, popularityOf, profileTrace } from './profile';
import type { Trace, Workload } from './workload';

const SHOWN = 5;

export interface InspectedReading extends Omit<TableReading, 'headerLine'> {
  /** Null for a file with no header. */
  headerLine: number | null;
}

export interface TraceInspection
  extends InspectedReading, Pick<Trace, 'requests' | 'foldedRows' | 'spanSeconds'> {
  /** In UTC; null where the log's times have no date. */
  startsAt: string | null;
  areas: number;
  cells: number;
  watchedShare: number;
  busiestHour: { at: number; startsAt: string | null; requests: number; requestsPerSecond: number };
  firstRequests: (Omit<LoggedRequest, 'video'> & { video: string })[];
}

export interface InspectedVideo extends Omit<Video, 'media'> {
  /** For each stream of a title with real segments. `startupSeconds` is that of `cellcast receive`. */
  media?: (Pick<SegmentedMedia, 'segmentSeconds' | 'peakBitsPerSecond'> & {
    files: number;
    startupSeconds: number;
  })[];
}

/** What `cellcast inspect --json` prints. */
export interface Inspection {
  catalog: {
    videos: number;
    bytes: number;
    lengthSeconds: { min: number; mean: number; max: number };
    firstVideos: InspectedVideo[];
    reading: InspectedReading | null;
  };
  trace: TraceInspection | null;
  requestsPerSecond: number;
  popularity: Popularity;
  notes: string[];
  /** Those of the notes that tell of a likely misreading. */
  warnings: string[];
}

function inspectReading(reading: TableReading): InspectedReading {
  return { ...reading, headerLine: reading.headerLine ?? null };
}

function inspectVideo({ media, ...video }: Video): InspectedVideo {
  if (!media) return video;
  const { renditions } = readTitleFiles(media[0], 1);
  return {
    ...video,
    media: media.map(({ segmentSeconds, peakBitsPerSecond }, i) => {
      const filesOf = (segment: number): MediaFile[] => renditions[i].segments[segment];
      const files = placeTrack(
        { video: video.id, lengthSeconds: video.lengthSeconds, segmentSeconds, filesOf },
        0,
      ).flat();
      return {
        segmentSeconds,
        peakBitsPerSecond,
        files: files.length,
        startupSeconds: startupDelayOf(segmentDelayOf(files)),
      };
    }),
  };
}

async function inspectTrace(
  trace: Trace,
  videos: Video[],
  speed: number,
): Promise<TraceInspection> {
  const { busiestHour, watchedShare } = await profileTrace(trace, videos);
  const { startsAt } = trace;
  const dateAt = (at: number): string | null =>
    startsAt === undefined
      ? null
      : new Date(Math.round(1000 * (startsAt + at * speed))).toISOString();
  const first = await trace.batches()[Symbol.asyncIterator]().next();
  const shown: LoggedRequest[] = first.value.slice(0, SHOWN);
  return {
    ...inspectReading(trace.reading),
    requests: trace.requests,
    foldedRows: trace.foldedRows,
    spanSeconds: trace.spanSeconds,
    startsAt: dateAt(0),
    areas: trace.areas.length,
    cells: trace.cells.length,
    watchedShare,
    busiestHour: {
      ...busiestHour,
      startsAt: dateAt(busiestHour.at),
      requestsPerSecond: ratio(busiestHour.requests, Math.min(3600, trace.spanSeconds)),
    },
    firstRequests: shown.map((request) => ({ ...request, video: videos[request.video].id })),
  };
}

export async function inspectWorkload(
  { demand }: Scenario,
  { videos, rates, trace, catalogReading, notes, warnings = [] }: Workload,
): Promise<Inspection> {
  const lengths = videos.map((video) => video.lengthSeconds);
  return {
    catalog: {
      videos: videos.length,
      bytes: sumOf(videos, (video) => video.sizeBytes ?? catalogBytes(streamsOf([video]))),
      lengthSeconds: {
        min: lengths.reduce((a, b) => Math.min(a, b)),
        mean: sum(lengths) / lengths.length,
        max: lengths.reduce((a, b) => Math.max(a, b)),
      },
      firstVideos: videos.slice(0, SHOWN).map(inspectVideo),
      reading: catalogReading ? inspectReading(catalogReading) : null,
    },
    trace: trace ? await inspectTrace(trace, videos, demand.speed) : null,
    requestsPerSecond: sum(rates),
    popularity: popularityOf(videos, rates),
    notes,
    warnings,
  };
}
