import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '@cellcast/kit';
import { fileError, whenReady } from './errors';
import { isInput } from './inputs';

const FLUSH_CHARACTERS = 2 ** 16;

const INHERITED = new Map([
  ['-', 1],
  ['/dev/stdout', 1],
  ['/dev/fd/1', 1],
  ['/dev/stderr', 2],
  ['/dev/fd/2', 2],
]);

/** Where a chain of links ends, whether or not a file is there yet. */
function linkTarget(path: string): string {
  const folder = fs.realpathSync(dirname(path));
  return fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
    ? linkTarget(resolve(folder, fs.readlinkSync(path)))
    : path;
}

/** A file in `folder` that has no name, so that nothing is left however the process ends. */
export function openNameless(folder: string = tmpdir()): number {
  const path = join(folder, `.cellcast-${randomUUID()}`);
  const descriptor = fs.openSync(path, 'wx+', 0o600);
  fs.unlinkSync(path);
  return descriptor;
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    done += whenReady(() => fs.writeSync(descriptor, bytes, done));
  }
}

/**
 * A file that takes the place of the old one only at `commit`. Pipes, devices and `-` (standard
 * output) are written as the text comes. Create it before the work, to refuse a bad path early.
 */
export class OutputFile {
  private descriptor: number | undefined;
  /** The regular file to replace; absent for a pipe or a device. */
  private target?: { path: string; mode?: number };
  private pending = '';

  constructor(readonly path: string) {
    if (path === '') throw new InputError('the name of an output file is empty; give a path');
    this.descriptor = INHERITED.get(path) ?? this.attempt(() => this.open());
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= FLUSH_CHARACTERS) this.attempt(() => this.flush());
  }

  /** Is done with `bytes` when it returns. */
  writeBytes(bytes: Uint8Array): void {
    this.attempt(() => {
      this.flush();
      if (this.descriptor !== undefined) writeAll(this.descriptor, bytes);
    });
  }

  /** The most that it can hold, since `commit` makes a copy; Infinity for a pipe or a device. */
  get roomBytes(): number {
    if (!this.target) return Infinity;
    const { bavail, bsize } = fs.statfsSync(dirname(this.target.path));
    return (bavail * bsize) / 2;
  }

  /** False once a pipe's reader has gone. */
  get isOpen(): boolean {
    return this.descriptor !== undefined;
  }

  get isStandardOutput(): boolean {
    return INHERITED.get(this.path) === 1;
  }

  /** Writes `last`, then puts the whole file in place. */
  commit(last = ''): void {
    this.pending += last;
    this.attempt(() => {
      this.flush();
      // Some inputs, such as a file of sites, are read only after the output is opened.
      if (this.target) this.refuseInput();
      if (this.target && this.descriptor !== undefined) this.replace(this.descriptor, this.target);
    });
    this.discard();
  }

  /** Leaves the old file as it was. Does nothing after `commit`, so it suits a `finally`. */
  discard(): void {
    if (this.descriptor !== undefined && !INHERITED.has(this.path)) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private open(): number {
    const old = fs.statSync(this.path, { throwIfNoEntry: false });
    if (old ? !old.isFile() : this.path.endsWith('/')) return fs.openSync(this.path, 'w');
    this.refuseInput();
    if (old) fs.accessSync(this.path, fs.constants.W_OK);
    this.target = { path: linkTarget(this.path), mode: old?.mode };
    return openNameless(dirname(this.target.path));
  }

  private refuseInput(): void {
    if (isInput(this.path))
      throw new InputError(`${this.path} is an input of this run; give the output another name`);
  }

  private flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    if (this.descriptor !== undefined) writeAll(this.descriptor, bytes);
  }

  // A nameless file cannot be renamed. The copy is the price of leaving nothing after Ctrl-C.
  private replace(draft: number, { path, mode }: { path: string; mode?: number }): void {
    const wholePath = join(dirname(path), `.cellcast-${randomUUID()}`);
    const whole = fs.openSync(wholePath, 'wx');
    try {
      if (mode !== undefined) fs.fchmodSync(whole, mode);
      const buffer = Buffer.allocUnsafe(2 ** 20);
      let at = 0;
      for (let length; (length = fs.readSync(draft, buffer, { position: at })); at += length)
        writeAll(whole, buffer.subarray(0, length));
      fs.fsyncSync(whole);
      fs.renameSync(wholePath, path);
    } finally {
      fs.closeSync(whole);
      fs.rmSync(wholePath, { force: true });
    }
  }

  private attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.discard();
      // A reader such as `head` has seen enough, which is no failure.
      if ((error as NodeJS.ErrnoException).code === 'EPIPE') return undefined;
      throw fileError(error, 'write', this.path);
    }
  }
}

export function writeOutput(path: string, text: string): void {
  new OutputFile(path).commit(text);
}
