import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '@cellcast/kit';

/** What text that is neither UTF-8 nor marked is taken to be. */
export const ASSUMED_CODE_PAGE = 'windows-1252';

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const SAVE_AS_CSV = 'save or export it as CSV';
const UNPACK = 'unpack it, or compress it with gzip';
const OTHER_FORMATS = [
  ['504b0304', `an Excel workbook or a zip archive; ${SAVE_AS_CSV}, or unpack it`],
  ['d0cf11e0', `an Excel workbook; ${SAVE_AS_CSV}`],
  ['5041523115', `a Parquet file; ${SAVE_AS_CSV}`],
  ['53514c69746520666f', `an SQLite database; ${SAVE_AS_CSV}`],
  ['d4c3b2a1', `a packet capture; ${SAVE_AS_CSV}`],
  ['0a0d0d0a', `a packet capture; ${SAVE_AS_CSV}`],
  ['4f626a01', `an Avro file; ${SAVE_AS_CSV}`],
  ['4152524f573100', `an Arrow file; ${SAVE_AS_CSV}`],
  ['377abcaf271c', `a 7-Zip archive; ${UNPACK}`],
  ['04224d18', `compressed with LZ4; ${UNPACK}`],
  ['28b52ffd', `compressed with zstd; ${UNPACK}`],
  ['fd377a585a', `compressed with xz; ${UNPACK}`],
  ['425a6839', `compressed with bzip2; ${UNPACK}`],
];

const SNIFFED_BYTES = 1024;

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The encoding that a file's first bytes prove, if any. Refuses what is not text. */
export function markedEncoding(head: Buffer, file: string): string | undefined {
  const hex = head.toString('hex', 0, 16);
  const mark = BYTE_ORDER_MARKS.find(([bytes]) => hex.startsWith(bytes));
  if (mark) return mark[1];
  const other = OTHER_FORMATS.find(([bytes]) => hex.startsWith(bytes));
  if (other) throw new InputError(`${file} is ${other[1]}`);

  const sniffed = head.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  sniffed.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  const [even, odd] = zeros;
  if (even + odd === 0) return undefined;
  if (odd > sniffed.length / 8 && odd > 8 * even) return 'utf-16le';
  if (even > sniffed.length / 8 && even > 8 * odd) return 'utf-16be';
  throw new InputError(`${file} is not text; check the path, or save it as UTF-8`);
}

// Five bytes have no letter in the code page; they must still tell two names apart.
const CODE_PAGE_LETTERS = Array.from({ length: 256 }, (_, byte) =>
  iconv.decode(Buffer.of(byte), ASSUMED_CODE_PAGE).replace('\uFFFD', String.fromCharCode(byte)),
);

export function decodeCodePage(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (byte) => CODE_PAGE_LETTERS[byte.charCodeAt(0)]);
}

export function decodeText(bytes: Buffer, file: string): string {
  const encoding = markedEncoding(bytes, file) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  if (encoding) return iconv.decode(bytes, encoding);
  // Line by line, so that one stray byte in a comment does not garble the names in a UTF-8 file.
  return bytes.toString('latin1').replace(/[^\r\n]+/g, (text) => {
    const line = Buffer.from(text, 'latin1');
    return isUtf8(line) ? line.toString() : decodeCodePage(line);
  });
}
