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

/** Blocks of whole records. */
export async function* recordBlocks(
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
  file: string,
): AsyncGenerator<DataView> {
  let rest = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const whole = bytes.length - (bytes.length % RECORD_BYTES);
    yield new DataView(bytes.buffer, bytes.byteOffset, whole);
    rest = bytes.subarray(whole);
  }
  if (rest.length > 0)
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
