import { Random } from '@cellcast/kit';
import { erlangBlocking } from '../../../../test/support/loss-formulas';
import { expectWithin } from '../../../../test/support/runs';
import { blockingAsPlayed, blockingSentAhead } from './blocking-models';

describe('the estimates of blocking behind auto', () => {
  it("give Erlang's formula for one kind of call", () => {
    const calls = [{ perSecond: 0.05, airtime: 0.08, seconds: 100 }];
    expect(blockingAsPlayed(calls, 0.8)).toBeCloseTo(erlangBlocking(5, 10), 9);
  });

  it('do so under a load far beyond the cell', () => {
    const calls = [{ perSecond: 1000, airtime: 0.004, seconds: 100 }];
    expect(blockingAsPlayed(calls, 0.8)).toBeCloseTo(erlangBlocking(1e5, 200), 9);
  });

  it('agree with a simulated queue where all is sent ahead', () => {
    const calls = [
      { perSecond: 0.06, airtime: 0.06, seconds: 100 },
      { perSecond: 0.01, airtime: 0.25, seconds: 100 },
    ];
    const random = new Random(1);
    let [work, blocked] = [0, 0];
    for (let i = 0; i < 1e6; i++) {
      work = Math.max(0, work - 0.8 * random.exponential(1 / 0.07));
      const more = random.next() < 6 / 7 ? 6 : 25;
      if (work + more > 0.8 * 100) blocked++;
      else work += more;
    }
    expectWithin(
      blockingSentAhead(calls, 0.8, 100, () => 0),
      blocked / 1e6,
      0.15,
    );
  });

  it('block every call that is wider than the cell', () => {
    const calls = [{ perSecond: 1e-6, airtime: 0.5, seconds: 1 }];
    expect([blockingAsPlayed(calls, 0.4), blockingSentAhead(calls, 0.4, 100, () => 0)]).toEqual([
      1, 1,
    ]);
  });
});
