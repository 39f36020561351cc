import { InputError } from '@cellcast/kit';

// libCacheSim's binary trace. A record, little-endian: time (32 bits), id (64), size (32), next access (64).
export const RECORD_BYTES = 24;
export const [TIME, ID, SIZE, NEXT_ACCESS] = [0, 4, 12, 16];
const HEADER = 'time,video,size\n';
const CHECKED_RECORDS = 1000;
const NEVER = [-1n, 2n ** 63n - 1n];
/** Less than any two characters of UTF-32 come to. */
const MOST_REQUESTS = 2 ** 35;

/** Whether each first record's next access is a later request's number, or never. No text has that. */
export function isOracleGeneral(head: Buffer): boolean {
  const count = Math.min(CHECKED_RECORDS, Math.floor(head.length / RECORD_BYTES));
  const nexts = Array.from({ length: count }, (_, i) =>
    head.readBigInt64LE(i * RECORD_BYTES + NEXT_ACCESS),
  );
  return (
    count > 0 &&
    nexts.every((next, i) => NEVER.includes(next) || (next > i && next < MOST_REQUESTS))
  );
}

/** A record as a line of CSV. */
export function lineAt(view: DataView, at: number): string {
  return `${view.getUint32(at + TIME, true)},${view.getBigUint64(at + ID, true)},${view.getUint32(at + SIZE, true)}\n`;
}

/** Whole records. Each block is good only until the next is asked for. */
export async function* recordBlocks(
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
  file: string,
): AsyncGenerator<DataView> {
  const split = Buffer.alloc(RECORD_BYTES);
  let held = 0;
  for await (const chunk of chunks) {
    const first = held > 0 ? chunk.copy(split, held) : 0;
    held += first;
    if (held === RECORD_BYTES) yield new DataView(split.buffer, split.byteOffset, RECORD_BYTES);
    else if (held > 0) continue;
    const whole = chunk.length - first - ((chunk.length - first) % RECORD_BYTES);
    yield new DataView(chunk.buffer, chunk.byteOffset + first, whole);
    held = chunk.copy(split, 0, first + whole);
  }
  if (held > 0)
    throw new InputError(
      `${file} is an oracleGeneral trace whose last record is cut short; copy it again, or cut it at a multiple of ${RECORD_BYTES} bytes`,
    );
}

/** The records as CSV, so that one reader serves every log. */
export async function* recordsAsLines(blocks: AsyncIterable<DataView>): AsyncGenerator<Buffer> {
  yield Buffer.from(HEADER);
  for await (const view of blocks) {
    let text = '';
    for (let at = 0; at < view.byteLength; at += RECORD_BYTES) text += lineAt(view, at);
    yield Buffer.from(text);
  }
}
