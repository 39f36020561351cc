import { Random } from '@cellcast/kit';
import { WatchCurve } from './watch-curve';
import { WatchTally } from './watch-tally';

describe('the watch curve of a 400 s video', () => {
  // Its bands begin at 0, 1, 4, 9, … 361 s.
  const LENGTH = 400;

  it('counts each position as often as it is played', () => {
    const tally = new WatchTally();
    tally.requested(LENGTH);
    tally.played(0, 100, LENGTH);
    tally.requested(LENGTH);
    tally.played(0, 25, LENGTH);
    tally.played(81, 225, LENGTH);
    const { plays, fromStart, midway, watchedShare } = new WatchCurve(LENGTH, tally.bands());
    const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 9));
    expect([10, 50, 90, 200, 300].map((x) => plays.at(x))).toEqual(near(1, 0.5, 1, 0.5, 0));
    expect([90, 200].map((x) => fromStart.at(x))).toEqual(near(0.5, 0));
    expect([130, 150].map((x) => midway.lasting.at(x))).toEqual(near(0.5, 0));
    expect([watchedShare, plays.integral(50)]).toEqual(near((100 + 25 + 144) / 2 / LENGTH, 37.5));
  });

  it('is absent where all watch all', () => {
    const tally = new WatchTally();
    tally.requested(LENGTH);
    tally.played(0, LENGTH, LENGTH);
    expect(tally.bands()).toBeUndefined();
  });

  it('never rises where all began at the start, however few they are', () => {
    const tally = new WatchTally();
    tally.requested(LENGTH);
    tally.played(0, 1, LENGTH);
    const { plays } = tally.bandsWith([{ from: 0, position: 80, lengthSeconds: LENGTH }]);
    expect(plays).toEqual(plays.toSorted((a, b) => b - a));
  });

  it('is learnt without bias while most of the patient viewers still watch', () => {
    // Viewers have come for 300 s, and each stays an exponential time with a mean of 150 s.
    const [random, tally, unfinished] = [new Random(1), new WatchTally(), []];
    for (let i = 0; i < 50_000; i++) {
      const [age, stay] = [300 * random.next(), random.exponential(150)];
      if (stay > age) unfinished.push({ from: 0, position: age, lengthSeconds: LENGTH });
      else {
        tally.requested(LENGTH);
        tally.played(0, stay, LENGTH);
      }
    }
    const { plays } = new WatchCurve(LENGTH, tally.bandsWith(unfinished));
    for (const middle of [20.5, 110.5, 210.5])
      expect(plays.at(middle)).toBeCloseTo(Math.exp(-middle / 150), 1.5);
    expect(new WatchCurve(LENGTH, tally.bands()).plays.at(210.5)).toBeLessThan(0.1);
  });
});
