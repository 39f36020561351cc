import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { plainNumber } from './amounts';
import { DelimitedSplitter } from './delimited';
import { Names, NO_NAME } from './names';
import { Byte, Row } from './row';
import { scanRecords } from './scan';

const splitter = new DelimitedSplitter(Byte.Comma);
const row = new Row();

function rowOf(text: string) {
  const bytes = Buffer.from(`${text}\n`);
  splitter.split(row, bytes, 0, bytes.length);
  return row;
}

test('CSV is cut as csv-parse cuts it, wherever the chunks end', async () => {
  const cell = fc.string({
    unit: fc.constantFrom('a', '0', 'é', '映', '😀', ',', '"', '\n', ' ', ';'),
    maxLength: 6,
  });
  const written = fc
    .tuple(cell, fc.boolean())
    .map(([text, always]) =>
      always || /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text,
    );
  const lines = fc.array(fc.array(written, { minLength: 2, maxLength: 4 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(
      lines,
      fc.constantFrom('\n', '\r\n'),
      fc.boolean(),
      fc.integer({ min: 1, max: 20 }),
      async (rows, end, ended, size) => {
        const bytes = Buffer.from(
          rows.map((cells) => cells.join(',')).join(end) + (ended ? end : ''),
        );
        const chunks = () =>
          Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
            bytes.subarray(i * size, (i + 1) * size),
          );
        const found: string[][] = [];
        const layout = {
          format: 'comma' as const,
          splitter,
          header: [],
          firstRow: { offset: 0, line: 1 },
        };
        await scanRecords(
          { file: 'f', gzip: false, chunks },
          layout,
          row,
          () => void found.push(row.texts()),
        );
        const expected: string[][] = parse(bytes, {
          relax_column_count: true,
          record_delimiter: end,
        });
        expect(found).toEqual(expected.map((cells) => cells.map((text) => text.trim())));
        expect(row.line).toBe(bytes.toString().split('\n').length + (ended ? 0 : 1));
      },
    ),
    { numRuns: 300 },
  );
});

test('a quote that does not enclose its cell is text', () => {
  expect(rowOf('"Weird" Al,5" disc, "a,b" ').texts()).toEqual(['"Weird" Al', '5" disc', 'a,b']);
});

test('a plain number is the double that Number gives', () => {
  fc.assert(
    fc.property(
      fc.stringMatching(/^\d{1,19}(\.\d{0,12})?$/),
      (text) => plainNumber(rowOf(text), 0, Byte.Point) === Number(text),
    ),
    { numRuns: 3000 },
  );
  expect(
    ['', '.', '1.2.3', '1e3', '-1'].map((text) => plainNumber(rowOf(text), 0, Byte.Point)),
  ).toEqual(Array(5).fill(NaN));
});

describe('Names', () => {
  test('numbers names in order of first use, through growth and equal hashes', () => {
    // The first two share their 32-bit FNV-1a hash.
    const all = [
      'declinate',
      'macallums',
      '__proto__',
      ...Array.from({ length: 5000 }, (_, i) => `v${i}`),
    ];
    const names = new Names('ids');
    expect([...all, ...all].map((text) => names.read(rowOf(text), 0))).toEqual([
      ...all.keys(),
      ...all.keys(),
    ]);
    expect(names.list).toEqual(all);
  });

  test('joins the spellings of one name, and stops at its limit', () => {
    const names = new Names('ids', 1);
    expect(['é', 'e\u0301', '" é "', '-', ''].map((text) => names.read(rowOf(text), 0))).toEqual([
      0,
      0,
      0,
      NO_NAME,
      NO_NAME,
    ]);
    expect(() => names.numberOf('b')).toThrow('past the limit');
  });
});
