import fc from 'fast-check';
import { EntrySplitter } from '../../tables/entries';
import { Row } from '../../tables/row';
import { scanCombined } from './combined-scan';
import { NGINX } from './nginx';

const LINE =
  '192.0.2.1 - u [14/Mar/2026:20:00:00 +0000] "GET /a/1.ts HTTP/1.1" 200 9 "http://r" "P/1 (a b)"';
const ENDINGS = ['', ' "-"', ' "192.0.2.7, 10.0.0.1" a=1 "b c"', ' 0.1 "192.0.2.7"', ' "x"'];

function cellsOf(line: string, format: typeof NGINX) {
  const bytes = Buffer.from(`${line}\n"a" "b"\n`);
  const row = new Row();
  new EntrySplitter(format, bytes, [{ text: line, offset: 0, line: 1 }]).split(row, bytes, 0);
  return row.texts();
}

test('the usual lines are cut from their bytes', () => {
  const scans = (line: string) =>
    scanCombined(Buffer.from(`${line}\n`), 0, line.length, new Int32Array(18));
  expect(ENDINGS.map((ending) => scans(LINE + ending))).toEqual([true, true, true, true, false]);
});

test('a line has the same cells as by the regular expression, however it is damaged', () => {
  const edit = fc.tuple(fc.nat(130), fc.nat(2), fc.constantFrom('', ...' "\\,[]-\té1'));
  fc.assert(
    fc.property(fc.constantFrom(...ENDINGS), fc.array(edit, { maxLength: 3 }), (ending, edits) => {
      const line = edits.reduce(
        (text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut),
        LINE + ending,
      );
      expect(cellsOf(line, NGINX)).toEqual(cellsOf(line, { ...NGINX, scan: undefined }));
    }),
    { numRuns: 1000 },
  );
});
