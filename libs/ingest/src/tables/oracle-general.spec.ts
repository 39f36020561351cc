import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { ROOT } from '../../../../test/support/cli';
import { inputFiles } from '../../../../test/support/inputs';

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
