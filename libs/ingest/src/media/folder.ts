import {
  closeSync,
  constants,
  lstatSync,
  openSync,
  readSync,
  realpathSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { InputError, printable } from '@cellcast/kit';
import { fileError } from '../files/errors';
import { noteUse } from '../files/inputs';

/** A made-up address, against which the parsers resolve a manifest's references. Nothing calls it. */
const BASE_URL = 'http://manifest.invalid/the/title/';
const LONGEST_SHOWN = 200;

export function shownPath(path: string): string {
  return `"${printable(path, LONGEST_SHOWN)}"`;
}

/** Whether a path stays inside whatever folder it is joined to, on any system. */
export function isInnerPath(path: string): boolean {
  return (
    path.split('/').every((name) => !/^\.{0,2}$|[\\\p{Cc}\p{Cs}]/u.test(name)) && !/^\w:/.test(path)
  );
}

/** A manifest's folder. All that a manifest names is read through here, and nothing outside it can be. */
export class ManifestFolder {
  readonly manifestName: string;
  readonly manifestUrl: string;
  private readonly root: string;
  /** As it was named, links and all. */
  private readonly named: string;

  constructor(manifest: string) {
    this.named = dirname(resolve(manifest));
    this.root = realpathSync.native(this.named);
    this.manifestName = basename(manifest);
    this.manifestUrl = BASE_URL + encodeURIComponent(this.manifestName);
  }

  /** The path of a resolved reference; undefined for one on another host or outside the folder. */
  pathOf(url: string): string | undefined {
    if (!url.startsWith(BASE_URL)) return undefined;
    const [written] = url.slice(BASE_URL.length).split(/[?#]/, 1);
    const path = written.replace(/(%[\da-f]{2})+/gi, (escapes) =>
      Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
    );
    return isInnerPath(path) ? path : undefined;
  }

  /** Undefined where there is no such file. */
  sizeOf(path: string): number | undefined {
    try {
      const { size } = this.locate(path).stats;
      noteUse(join(this.named, path), 'size');
      return size;
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(code)) return undefined;
      throw fileError(error, 'read', join(this.root, path));
    }
  }

  read(path: string): Buffer {
    noteUse(join(this.named, path), 'content');
    return this.readInto(path, Buffer.allocUnsafe).bytes;
  }

  /** `allocate` is given the file's size. `modifiedMs` tells whether it has changed since another read. */
  readInto(
    path: string,
    allocate: (bytes: number) => Buffer,
  ): { bytes: Buffer; modifiedMs: number } {
    try {
      const { real, stats } = this.locate(path);
      const bytes = allocate(stats.size);
      const descriptor = openSync(
        real,
        constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK,
      );
      try {
        for (let done = 0, length; done < bytes.length; done += length) {
          length = readSync(descriptor, bytes, done, bytes.length - done, done);
          if (length === 0)
            throw new InputError(`${shownPath(path)} was cut short while it was read`);
        }
      } finally {
        closeSync(descriptor);
      }
      return { bytes, modifiedMs: stats.mtimeMs };
    } catch (error) {
      throw fileError(error, 'read', join(this.root, path));
    }
  }

  private locate(path: string): { real: string; stats: Stats } {
    const real = realpathSync.native(join(this.root, path));
    if (!real.startsWith(join(this.root, sep)))
      throw new InputError(
        `${shownPath(path)} is a link out of the manifest's folder; copy the file in`,
      );
    const stats = lstatSync(real);
    if (!stats.isFile()) throw new InputError(`${shownPath(path)} is not a plain file`);
    return { real, stats };
  }
}
