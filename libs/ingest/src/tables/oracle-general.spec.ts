import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { ROOT } from '../../../../test/support/cli';
import { inputFiles } from '../../../../test/support/inputs';
import { recordBlocks } from './oracle-general';

const { trace } = inputFiles();

function record(time: number, id: bigint, size: number, next: bigint) {
  const bytes = Buffer.alloc(24);
  bytes.writeUInt32LE(time, 0);
  bytes.writeBigUInt64LE(id, 4);
  bytes.writeUInt32LE(size, 12);
  bytes.writeBigInt64LE(next, 16);
  return bytes;
}

const LARGEST = 2n ** 64n - 1n;
const RECORDS = Buffer.concat([
  record(0, LARGEST, 2 ** 32 - 1, 4n),
  record(9, 2n ** 53n - 1n, 10, -1n),
  record(10, 0n, 1000, -1n),
  record(100, LARGEST, 2 ** 32 - 1, -1n),
]);
// 30,000 records, packed by zstd -19: record i is of id i mod 7 and size 100 + id, at second i div 10.
const PACKED = readFileSync(join(ROOT, 'test/fixtures/inputs/seven.oracleGeneral.zst'));

test.each([RECORDS, gzipSync(RECORDS)])(
  'oracleGeneral records keep their ids and sizes (%#)',
  async (content) => {
    const { requests, videos, trace: log } = await trace(content);
    expect(requests).toEqual([
      { at: 0, video: '18446744073709551615' },
      { at: 9, video: '9007199254740991' },
      { at: 10, video: '0' },
      { at: 100, video: '18446744073709551615' },
    ]);
    expect(videos.map(({ sizeBytes }) => sizeBytes)).toEqual([2 ** 32 - 1, 10, 1000]);
    expect(log?.reading.logFormat).toContain('oracleGeneral');
  },
);

test('they are read under zstd, in one frame or several', async () => {
  const { requests } = await trace(PACKED);
  expect(requests).toEqual(
    Array.from({ length: 30_000 }, (_, i) => ({ at: Math.floor(i / 10), video: `${i % 7}` })),
  );
  expect((await trace(Buffer.concat([PACKED, PACKED]))).requests).toHaveLength(60_000);
});

test.each([
  [RECORDS.subarray(0, -1), 'last record is cut short'],
  [PACKED.subarray(0, -100), 'zstd data is damaged or cut short'],
])('a file that is cut short is refused (%#)', async (content, message) => {
  await expect(trace(content)).rejects.toThrow(message);
});

test('text in UTF-32 is not taken for records', async () => {
  expect(
    (await trace(iconv.encode('time\tvideo\n1\ta\n2\ta\n', 'utf-32le', { addBOM: true }))).requests,
  ).toHaveLength(2);
});

test('records give what the same rows give as CSV, with sizes that change and times that are none', () => {
  const rows = fc.array(
    fc.tuple(fc.nat(20), fc.nat(1500), fc.constantFrom(0, 7, 7, 7, 2 ** 32 - 1)),
    {
      minLength: 1,
      maxLength: 6000,
      size: 'max',
    },
  );
  return fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(0, 1.7e9), async (drawn, start) => {
      // Ids that differ only in their upper half, and a time of 0 among those from 1970.
      const cells = drawn.map(([time, id, size], i) => [
        i % 50 === 49 ? 0 : start + time,
        (BigInt(id % 3) << 62n) + BigInt(Math.floor(id / 3)),
        size,
      ]);
      const seen = ({ requests, videos, notes, trace: log }) => [
        requests,
        videos,
        notes,
        log.skippedRows,
      ];
      const binary = await trace(Buffer.concat(cells.map((row) => record(...row, -1n))));
      const text = await trace(`time,video,size\n${cells.join('\n')}\n`);
      expect(seen(binary)).toEqual(seen(text));
    }),
    { numRuns: 8 },
  );
});

test('settings for columns hold for records too', async () => {
  const { videos } = await trace(RECORDS, { 'demand.columns.video': 'size' });
  expect(videos.map(({ id }) => id)).toEqual(['4294967295', '10', '1000']);
});

test.each([1, 7, 24, 25, 60])(
  'records are whole when they come %d bytes at a time',
  async (bytes) => {
    const chunks = Array.from({ length: Math.ceil(RECORDS.length / bytes) }, (_, i) =>
      RECORDS.subarray(i * bytes, (i + 1) * bytes),
    );
    const blocks = [];
    for await (const { buffer, byteOffset, byteLength } of recordBlocks(chunks, 'trace'))
      blocks.push(Buffer.from(new Uint8Array(buffer, byteOffset, byteLength)));
    expect(blocks.filter(({ length }) => length % 24 > 0)).toEqual([]);
    expect(Buffer.concat(blocks)).toEqual(RECORDS);
  },
);
