import { createReadStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { z } from 'zod';
import { InputError } from '@cellcast/kit';
import { checkFormat, STORE_FORMAT } from '../backend/backend';
import type { StoreRecord } from '../backend/contents';

// A backup is JSON lines under gzip, whose checksum covers them: a head, the records and an end.

const KIND = 'cellcast-backup';

const head = z.object({ type: z.literal(KIND), format: z.int(), takenAt: z.iso.datetime() });
const area = z.string().regex(/^\d+$/);
const text = z.string();
const line = z.discriminatedUnion('type', [
  z.object({ type: z.literal('registry'), revision: z.int().positive(), text }),
  z.object({ type: z.literal('snapshot'), area, text }),
  z.object({ type: z.literal('journal'), area, sequence: z.int().positive(), text }),
  z.object({
    type: z.literal('key'),
    key: text,
    fingerprint: text,
    answers: text,
    expiresAt: z.int(),
  }),
  z.object({ type: z.literal('end'), records: z.int() }),
]);

export async function writeBackup(
  records: AsyncIterable<StoreRecord>,
  takenAt: string,
  output: Writable,
  signal?: AbortSignal,
): Promise<void> {
  async function* lines(): AsyncIterable<string> {
    let count = 0;
    for await (const record of records) {
      // Only now, so that a store which cannot be read leaves no output.
      if (count++ === 0) yield `${JSON.stringify({ type: KIND, format: STORE_FORMAT, takenAt })}\n`;
      yield `${JSON.stringify(record)}\n`;
    }
    yield `${JSON.stringify({ type: 'end', records: count })}\n`;
  }
  await pipeline(lines, createGzip({ level: 1 }), output, { signal });
}

/** A backup on disk, which can be read more than once. */
export class BackupFile {
  /** Known once it has been read. */
  takenAt = '';

  constructor(
    private readonly path: string,
    private readonly name = path,
  ) {}

  /** Throws an InputError, at the latest after the last record, unless the file is whole. */
  async *records(): AsyncIterable<StoreRecord> {
    let number = 0;
    let ended = false;
    for await (const json of this.lines()) {
      if (++number === 1) {
        this.readHead(json);
        continue;
      }
      const { data: record } = line.safeParse(parsed(json));
      if (!record || ended) throw this.damaged(`line ${number} is not a record`);
      if (record.type !== 'end') yield record;
      else if (record.records === number - 2) ended = true;
      else throw this.damaged(`it has ${number - 2} records of ${record.records}`);
    }
    if (!ended) throw number === 0 ? this.foreign() : this.damaged('it is cut short');
  }

  private readHead(json: string): void {
    const { data } = head.safeParse(parsed(json));
    if (!data) throw this.foreign();
    checkFormat(String(data.format), this.name);
    this.takenAt = data.takenAt;
  }

  private async *lines(): AsyncIterable<string> {
    const [file, plain] = [createReadStream(this.path), createGunzip()];
    file.on('error', (error) => plain.destroy(error)).pipe(plain);
    try {
      // Not readline, which from Node 24 on also ends a line at a U+2028 in a title.
      let rest = '';
      for await (const chunk of plain.setEncoding('utf8') as AsyncIterable<string>) {
        const lines = chunk.split('\n');
        lines[0] = rest + lines[0];
        rest = lines.pop() as string;
        yield* lines;
      }
      if (rest) yield rest;
    } catch (error) {
      const { code, syscall, message } = error as NodeJS.ErrnoException;
      if (syscall) throw new InputError(`cannot read ${this.name} (${code}); check the path`);
      if (/header check/.test(message) || file.bytesRead === 0) throw this.foreign();
      throw this.damaged(code === 'Z_BUF_ERROR' ? 'it is cut short' : message);
    } finally {
      file.destroy();
    }
  }

  private foreign(): InputError {
    return new InputError(
      `${this.name} is not a Cellcast backup; give the gzip file as \`cellcast backup\` wrote it`,
    );
  }

  private damaged(cause: string): InputError {
    return new InputError(`${this.name} is damaged: ${cause}; use another backup`);
  }
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
