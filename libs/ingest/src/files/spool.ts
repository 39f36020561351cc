import { closeSync, readSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { InputError } from '@cellcast/kit';
import { openNameless, writeAll } from './output';

const HELD_BYTES = 16 * 2 ** 20;

const closeWhenUnused = new FinalizationRegistry<number>(closeSync);

/** Bytes to be read again: in memory while they are few, then in a temporary file. */
export class Spool {
  length = 0;
  private held = Buffer.alloc(0);
  private descriptor?: number;

  constructor(private readonly mostHeldBytes = HELD_BYTES) {}

  append(bytes: Uint8Array): void {
    const length = this.length + bytes.length;
    if (length > this.mostHeldBytes) {
      this.spill(bytes);
    } else {
      if (length > this.held.length) {
        this.held = Buffer.concat([this.held], Math.min(this.mostHeldBytes, 4 * length));
      }
      this.held.set(bytes, this.length);
    }
    this.length = length;
  }

  /** Fills `target` with the bytes from `position` on. */
  read(target: Uint8Array, position: number): void {
    if (this.descriptor === undefined)
      this.held.copy(target, 0, position, position + target.length);
    else readSync(this.descriptor, target, { position });
  }

  private spill(bytes: Uint8Array): void {
    try {
      if (this.descriptor === undefined) {
        this.descriptor = openNameless();
        closeWhenUnused.register(this, this.descriptor);
        writeAll(this.descriptor, this.held.subarray(0, this.length));
        this.held = Buffer.alloc(0);
      }
      writeAll(this.descriptor, bytes);
    } catch (error) {
      throw new InputError(
        `an input this large needs a temporary file, and ${tmpdir()} takes none (${(error as NodeJS.ErrnoException).code}); set TMPDIR to a folder with free space`,
      );
    }
  }
}
