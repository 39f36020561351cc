import fc from 'fast-check';
import { RangeSet } from './range-set';

const END = 24;
const range = fc.record({ from: fc.nat(END), to: fc.nat(END) });

it('agrees with a list of the seconds held', () => {
  fc.assert(
    fc.property(fc.array(range, { maxLength: 6 }), range, (ranges, { from, to }) => {
      const held = Array.from({ length: END + 1 }, (_, s) =>
        ranges.some((r) => r.from <= s && s < r.to),
      );
      const set = new RangeSet(ranges);
      expect(held.map((_, second) => set.covers(second))).toEqual(held);
      const change = held.indexOf(!held[from], from);
      expect(set.until(from)).toBe(change < 0 ? Infinity : change);
      expect(set.missingWithin(from, to)).toBe(held.slice(from, to).filter((is) => !is).length);
      expect(set.seconds).toBe(held.filter(Boolean).length);
    }),
    { numRuns: 500 },
  );
});
