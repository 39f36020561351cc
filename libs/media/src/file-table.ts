import type { Allocate, FileContent, MediaFile } from '@cellcast/flute';
import { ManifestFolder, readTitleFiles } from '@cellcast/ingest';
import { hashText, InputError, printable, sumOf } from '@cellcast/kit';
import type { SegmentedMedia } from '@cellcast/video';
import { md5Of } from './common/digest';
import type { StreamFiles } from './common/title';

const DIGEST_BYTES = 16;
const HEADER_BYTES = 8;

/** The columns of a table, which are views of one buffer. It begins with its numbers of files and segments. */
class Columns {
  readonly playsAt: Float64Array;
  /** When the file that has the digest was last changed; NaN until it is read. */
  readonly digestedMs: Float64Array;
  readonly sizes: Uint32Array;
  readonly hashes: Int32Array;
  /** These two have a last entry for the end. */
  readonly pathStarts: Uint32Array;
  readonly firstFiles: Uint32Array;
  readonly digests: Buffer;
  readonly paths: Buffer;

  constructor(table: SharedArrayBuffer) {
    const [files, segments] = new Uint32Array(table, 0, 2);
    let end = HEADER_BYTES;
    const take = (bytes: number): number => (end += bytes) - bytes;
    this.playsAt = new Float64Array(table, take(8 * files), files);
    this.digestedMs = new Float64Array(table, take(8 * files), files);
    this.sizes = new Uint32Array(table, take(4 * files), files);
    this.hashes = new Int32Array(table, take(4 * files), files);
    this.pathStarts = new Uint32Array(table, take(4 * (files + 1)), files + 1);
    this.firstFiles = new Uint32Array(table, take(4 * (segments + 1)), segments + 1);
    this.digests = Buffer.from(table, take(DIGEST_BYTES * files), DIGEST_BYTES * files);
    this.paths = Buffer.from(table, end);
  }

  static bytesFor(files: number, segments: number, pathBytes: number): number {
    return HEADER_BYTES + (24 + DIGEST_BYTES) * files + 4 * (files + segments + 2) + pathBytes;
  }
}

function tableOf(segments: readonly MediaFile[][]): SharedArrayBuffer {
  const files = segments.flat();
  const pathBytes = sumOf(files, ({ path }) => Buffer.byteLength(path));
  const table = new SharedArrayBuffer(Columns.bytesFor(files.length, segments.length, pathBytes));
  new Uint32Array(table, 0, 2).set([files.length, segments.length]);
  const { playsAt, digestedMs, sizes, hashes, pathStarts, firstFiles, paths } = new Columns(table);
  digestedMs.fill(NaN);
  segments.forEach(({ length }, k) => (firstFiles[k + 1] = firstFiles[k] + length));
  files.forEach((file, i) => {
    [playsAt[i], sizes[i], hashes[i]] = [file.playsAt, file.bytes, hashText(file.path)];
    pathStarts[i + 1] = pathStarts[i] + paths.write(file.path, pathStarts[i]);
  });
  return table;
}

/**
 * For each level of a stream's title, the list of its files and their digests. A table takes about
 * 70 bytes a file, and threads share it. Making it means parsing the manifest, which is slow.
 */
export function fileTablesOf(media: SegmentedMedia, level: number): SharedArrayBuffer[] {
  return readTitleFiles(media, level).renditions.map(({ segments }) => tableOf(segments));
}

/** A stream whose segments are on the disk. */
export class TabledFiles implements StreamFiles {
  private readonly columns: Columns;
  private folder?: ManifestFolder;

  constructor(
    private readonly manifest: string,
    table: SharedArrayBuffer,
  ) {
    this.columns = new Columns(table);
  }

  filesOf(segment: number): MediaFile[] {
    const { firstFiles, sizes, playsAt } = this.columns;
    const files = [];
    for (let i = firstFiles[segment]; i < firstFiles[segment + 1]; i++)
      files.push({ path: this.pathOf(i), bytes: sizes[i], playsAt: playsAt[i] });
    return files;
  }

  read(path: string, allocate: Allocate): FileContent | undefined {
    const { hashes, sizes, digests, digestedMs } = this.columns;
    const hash = hashText(path) | 0;
    let i = hashes.indexOf(hash);
    while (i >= 0 && this.pathOf(i) !== path) i = hashes.indexOf(hash, i + 1);
    if (i < 0) return undefined;
    this.folder ??= new ManifestFolder(this.manifest);
    const { bytes, modifiedMs } = this.folder.readInto(path, (size) => {
      if (size === sizes[i]) return allocate(size);
      throw new InputError(
        `${printable(path)} has changed its size since the catalogue was read; put it back`,
      );
    });
    const digest = digests.subarray(DIGEST_BYTES * i, DIGEST_BYTES * (i + 1));
    if (digestedMs[i] !== modifiedMs) {
      // In this order, another thread never takes a digest that is not written yet.
      digest.write(md5Of(bytes), 'base64');
      digestedMs[i] = modifiedMs;
    }
    return { bytes, md5: digest.toString('base64') };
  }

  private pathOf(file: number): string {
    const { paths, pathStarts } = this.columns;
    return paths.toString('utf8', pathStarts[file], pathStarts[file + 1]);
  }
}
