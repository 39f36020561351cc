import fc from 'fast-check';
import { meanWithInterval, Random, TimerHeap, WeightedChoice } from './index';

describe('the kit', () => {
  it('wakes timers by time and then by serial, however they were moved', () =>
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.nat(15), fc.option(fc.nat(5))), { size: 'large' }),
        (steps) => {
          const heap = new TimerHeap();
          const timers = Array.from({ length: 16 }, (_, serial) => ({
            serial,
            wakeAt: 0,
            heapIndex: -1,
          }));
          const times = new Map(steps);
          for (const [serial, time] of steps) {
            if (time === null) heap.remove(timers[serial]);
            else heap.schedule(timers[serial], time);
          }
          const woken = [];
          for (; heap.nextAt < Infinity; heap.remove(heap.first))
            woken.push([heap.first.serial, heap.nextAt]);
          expect(woken).toEqual(
            [...times]
              .filter(([, time]) => time !== null)
              .sort((a, b) => a[1] - b[1] || a[0] - b[0]),
          );
        },
      ),
      { seed: 20_26 },
    ));

  it('draws by weight, and never what has none', () => {
    const [choice, random, counts] = [new WeightedChoice([1, 0, 3]), new Random(1), [0, 0, 0]];
    for (let i = 0; i < 40_000; i++) counts[choice.draw(random)]++;
    expect(counts[1]).toBe(0);
    // Four standard deviations of the binomial count.
    expect(Math.abs(counts[0] - 10_000)).toBeLessThan(4 * Math.sqrt(7500));
  });

  it("widens an interval by Student's t", () => {
    expect(meanWithInterval([5])).toEqual({ mean: 5, halfWidth: null });
    expect(meanWithInterval([1, 2, 3]).halfWidth).toBeCloseTo(4.303 / Math.sqrt(3), 3);
    // 21 samples with a variance of 38.5; t for 20 degrees of freedom is 2.086.
    expect(meanWithInterval([...Array(21).keys()]).halfWidth).toBeCloseTo(
      2.086 * Math.sqrt(38.5 / 21),
      2,
    );
  });
});
