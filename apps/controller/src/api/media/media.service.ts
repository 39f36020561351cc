import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { type FileContent, segmentsIn } from '@cellcast/flute';
import { isInputError, quoted } from '@cellcast/kit';
import {
  md5Of,
  type MediaLibrary,
  packaged,
  type PackagedStream,
  type TitleLoader,
} from '@cellcast/media';
import { lowestLevel, streamsOf } from '@cellcast/video';
import type { DigestsDocument, MediaIndexDocument } from '@cellcast/wire';
import { NOT_SENDING, Problem } from '../../core/answer';
import type { Config } from '../../core/config';
import { CONFIG, LOGGER } from '../../core/core.module';
import type { Logger } from '../../core/log';
import { ProcessMetrics } from '../../core/process-metrics';
import { unknownVideo } from '../../core/unknown-ids';
import type { RawContent } from '../http/results';
import { SendingService } from '../../worker/sending/sending.service';
import { RegistryService } from '../../store/registry.service';
import { fileAnswer, type FileConditions } from './file-content';

/** Repairs come as many small ranges of one file, so the latest files are kept for a moment. */
const KEPT_BYTES = 2 ** 25;
const KEPT_MS = 2000;

/** The streams that a viewer of this quality receives. */
function streamsAt(streams: PackagedStream[], quality = Infinity): PackagedStream[] {
  const top = Math.min(quality, streams.length);
  return streams.slice(lowestLevel(streams[0].coding, top) - 1, top);
}

/** Serves the titles' files by unicast. */
@Injectable()
export class MediaService {
  private readonly library: MediaLibrary;
  private readonly titles: TitleLoader;
  private readonly latest = new LRUCache<string, FileContent>({
    maxSize: KEPT_BYTES,
    ttl: KEPT_MS,
    sizeCalculation: ({ bytes }) => bytes.length + 1,
  });
  private servedBytes = 0;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOGGER) private readonly log: Logger,
    private readonly registry: RegistryService,
    { library, titles }: SendingService,
    metrics: ProcessMetrics,
  ) {
    this.library = library;
    this.titles = titles;
    metrics.totals(
      'media_bytes_total',
      'Bytes of files served as patches and repairs',
      'mode',
      () => ({ unicast: this.servedBytes }),
    );
  }

  index(video: string, quality: number | undefined): Promise<MediaIndexDocument> {
    return this.withStreams(video, async (all) => {
      const streams = streamsAt(all, quality);
      const { manifest, playlist, byPath } = await this.titles.documentsOf(streams);
      return {
        video,
        quality: streams[streams.length - 1].level,
        length: all[0].lengthSeconds,
        generated: !all[0].media,
        manifest,
        playlist,
        documents: [...byPath].map(([path, { isExtra }]) => ({ path, extra: isExtra })),
        tracks: streams.map((stream) => {
          const track = this.library.trackOf(stream);
          const segments = Array.from({ length: segmentsIn(track) }, (_, k) => [
            ...track.filesOf(k),
          ]);
          return { level: stream.level, segmentSeconds: stream.segmentSeconds, segments };
        }),
      };
    });
  }

  file(
    video: string,
    path: string,
    quality: number | undefined,
    conditions: FileConditions,
  ): Promise<RawContent> {
    return this.withStreams(video, async (all) => {
      const key = JSON.stringify([this.registry.cached().catalogRevision, video, path, quality]);
      const content = this.latest.get(key) ?? (await this.contentOf(all, path, quality));
      this.latest.set(key, content, { noUpdateTTL: true });
      const [answer, bytes] = fileAnswer(path, content, conditions);
      this.servedBytes += bytes;
      return answer;
    });
  }

  digests(video: string, level: number, from: number, limit: number): Promise<DigestsDocument> {
    return this.withStreams(video, async (all) => {
      if (level > all.length)
        throw new Problem('invalid-input', `query: level: the video has ${all.length}`);
      const track = this.library.trackOf(all[level - 1]);
      const files = [];
      for (let segment = from; segment < Math.min(from + limit, segmentsIn(track)); segment++) {
        files.push(
          ...track.filesOf(segment).map(({ path }) => ({ path, md5: track.read(path).md5 })),
        );
        await nextTurn();
      }
      return { files };
    });
  }

  private async contentOf(
    all: PackagedStream[],
    path: string,
    quality: number | undefined,
  ): Promise<FileContent> {
    for (const stream of all) {
      const segment = this.library.trackOf(stream).find(path);
      if (segment) return segment;
    }
    const { byPath } = await this.titles.documentsOf(
      quality === undefined ? all : streamsAt(all, quality),
    );
    const document = byPath.get(path);
    const bytes = document && Buffer.from(document.bytes);
    if (bytes) return { bytes, md5: md5Of(bytes) };
    throw new Problem(
      'unknown-file',
      `${quoted(path)} is not a file of this video; GET its media for the list`,
    );
  }

  private async withStreams<T>(
    id: string,
    use: (streams: PackagedStream[]) => Promise<T>,
  ): Promise<T> {
    if (!this.config.flute) throw new Problem(NOT_SENDING);
    const entry =
      this.registry.cached().catalog.get(id) ?? (await this.registry.latest()).catalog.get(id);
    if (!entry) throw new Problem(unknownVideo(id));
    const { scenario } = this.registry.cached();
    try {
      const streams = streamsOf([entry.video]).map((stream) =>
        this.titles.load(packaged(stream, scenario)),
      );
      return await use(await Promise.all(streams));
    } catch (error) {
      if (!isInputError(error)) throw error;
      // The cause names this machine's paths, which are not for every client.
      this.log.error({ video: id, cause: error.message }, "a title's files cannot be read");
      throw new Problem(
        'bad-media',
        `the files of ${quoted(id)} are missing or have changed; see the controller's log`,
      );
    }
  }
}
