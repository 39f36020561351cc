import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Piscina } from 'piscina';
import { type Sealed, sumOf, unseal } from '@cellcast/kit';
import type { LoaderTask } from './loader-thread';
import { clockOf, type PackagedStream } from './packaged-stream';
import type { TitleDocuments } from './common/title';

const KEPT_TABLE_BYTES = 2 ** 26;
const KEPT_DOCUMENT_BYTES = 2 ** 24;
const IDLE_MS = 5000;
/** A title that cannot be read is not tried again sooner. */
const RETRY_MS = 2000;

/** Parses manifests on a thread of its own. A long title takes a second, for which neither the API nor the sender can stop. */
export class TitleLoader {
  private pool?: Promise<Piscina>;
  private readonly underWay = new Map<string, Promise<unknown>>();
  private readonly tables = new LRUCache<string, SharedArrayBuffer[]>({
    maxSize: KEPT_TABLE_BYTES,
    sizeCalculation: (tables) =>
      Math.min(
        KEPT_TABLE_BYTES,
        sumOf(tables, ({ byteLength }) => byteLength),
      ),
  });
  private readonly documents = new LRUCache<string, TitleDocuments>({
    maxSize: KEPT_DOCUMENT_BYTES,
    sizeCalculation: ({ byPath }) => sumOf(byPath.values(), ({ bytes }) => bytes.length),
  });

  /** The stream, ready for a `MediaLibrary`; undefined if its title must be loaded first. */
  ready(stream: PackagedStream): PackagedStream | undefined {
    if (!stream.media) return stream;
    const tables = this.tables.get(stream.media.manifest);
    return tables && { ...stream, table: tables[stream.level - 1] };
  }

  /** Rejects with an InputError if the title's files are not what they were. */
  async load(stream: PackagedStream): Promise<PackagedStream> {
    const { media, level } = stream;
    if (!media) return stream;
    const tables =
      this.tables.get(media.manifest) ??
      (await this.run<SharedArrayBuffer[]>('tables', media.manifest, { media, level }));
    this.tables.set(media.manifest, tables);
    return { ...stream, table: tables[level - 1] };
  }

  /** The manifests and playlists that list just these streams of one video. */
  async documentsOf(streams: readonly PackagedStream[]): Promise<TitleDocuments> {
    const [{ media, level }] = streams;
    const levels = streams.map((stream) => stream.level);
    if (!media) return clockOf(streams).documentsFor(levels);
    const key = `${levels} ${media.manifest}`;
    const documents =
      this.documents.get(key) ??
      (await this.run<TitleDocuments>('documents', key, { media, level, levels }));
    this.documents.set(key, documents);
    return documents;
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }

  private run<T>(name: string, key: string, task: LoaderTask): Promise<T> {
    const earlier = this.underWay.get(key);
    if (earlier) return earlier as Promise<T>;
    this.pool ??= import('piscina').then(
      ({ Piscina: Pool }) =>
        new Pool({
          filename: join(__dirname, 'loader-thread.js'),
          minThreads: 0,
          maxThreads: 1,
          idleTimeout: IDLE_MS,
        }),
    );
    const result = this.pool.then(async (pool) =>
      unseal((await pool.run(task, { name })) as Sealed<T>),
    );
    const forget = (): boolean => this.underWay.delete(key);
    result.then(forget, () => setTimeout(forget, RETRY_MS).unref());
    this.underWay.set(key, result);
    return result;
  }
}
