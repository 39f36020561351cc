import fc from 'fast-check';
import { Spool } from '../files/spool';
import { TimedRecords } from './records';

function sortedBy(records: TimedRecords, times: number[]) {
  times.forEach((time, i) => (records.pending[records.add(time) + 1] = i));
  const pass = () => Array.from(records.blocks(), (block) => [...block]).flat();
  return [pass(), pass()];
}

function stableSort(times: number[]) {
  const sorted = [...times.keys()]
    .sort((a, b) => times[a] - times[b])
    .flatMap((i) => [times[i], i]);
  return [sorted, sorted];
}

test('records come out as a stable sort gives them, on every pass', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(9), { maxLength: 60 }),
      fc.integer({ min: 1, max: 8 }),
      (times, sortedAtOnce) => {
        expect(sortedBy(new TimedRecords(2, new Spool(), sortedAtOnce), times)).toEqual(
          stableSort(times),
        );
      },
    ),
    { numRuns: 300 },
  );
});

test('and so do long runs that have spilled to a file', () => {
  const times = Array.from({ length: 10_000 }, (_, i) => (i * 7919) % 1000);
  expect(sortedBy(new TimedRecords(2, new Spool(50_000), 3000), times)).toEqual(stableSort(times));
});
