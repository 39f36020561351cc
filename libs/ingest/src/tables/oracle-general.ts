import { InputError } from '@cellcast/kit';
import { Byte } from './row';

// libCacheSim's binary trace. A record, little-endian: time (32 bits), id (64), size (32), next access (64).
const RECORD_BYTES = 24;
const [ID, SIZE, NEXT_ACCESS] = [4, 12, 16];
const HEADER = 'time,video,size\n';
const LONGEST_LINE = 10 + 20 + 10 + 3;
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

/** Writes a whole number and the byte after it, and answers with the place after both. */
function writeCell(text: Buffer, at: number, value: number, after: number): number {
  let end = at + 1;
  for (let limit = 10; limit <= value; limit *= 10) end++;
  for (let place = end - 1, rest = value; place >= at; place--) {
    const tenth = Math.floor(rest / 10);
    text[place] = Byte.Zero + (rest - 10 * tenth);
    rest = tenth;
  }
  text[end] = after;
  return end + 1;
}

function linesOf(records: Buffer): Buffer {
  const view = new DataView(records.buffer, records.byteOffset, records.length);
  const text = Buffer.allocUnsafe((records.length / RECORD_BYTES) * LONGEST_LINE);
  let end = 0;
  for (let at = 0; at < records.length; at += RECORD_BYTES) {
    end = writeCell(text, end, view.getUint32(at, true), Byte.Comma);
    const high = view.getUint32(at + ID + 4, true);
    // A double holds 53 bits.
    if (high < 2 ** 21)
      end = writeCell(text, end, high * 2 ** 32 + view.getUint32(at + ID, true), Byte.Comma);
    else end += text.write(`${view.getBigUint64(at + ID, true)},`, end, 'latin1');
    end = writeCell(text, end, view.getUint32(at + SIZE, true), Byte.LineFeed);
  }
  return text.subarray(0, end);
}

/** The records as CSV, so that one reader serves every log. */
export async function* recordsAsLines(
  chunks: Iterable<Buffer> | AsyncIterable<Buffer>,
  file: string,
): AsyncGenerator<Buffer> {
  yield Buffer.from(HEADER);
  let rest = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const whole = bytes.length - (bytes.length % RECORD_BYTES);
    yield linesOf(bytes.subarray(0, whole));
    rest = bytes.subarray(whole);
  }
  if (rest.length > 0)
    throw new InputError(
      `${file} is an oracleGeneral trace whose last record is cut short; copy it again, or cut it at a multiple of ${RECORD_BYTES} bytes`,
    );
}
