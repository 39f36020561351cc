import { Random } from '@cellcast/kit';
import { FileCoding } from './coding';
import { LossModel } from './loss';
import { repairShareOf } from './repair';

describe('loss', () => {
  it.each([
    [undefined, 1 / 0.95],
    [10, 10],
  ])('with bursts of %s loses its share, in runs of %f', (burst, run) => {
    const isLost = new LossModel(0.05, burst).channel(new Random(1));
    let [lost, runs, before] = [0, 0, false];
    for (let i = 0; i < 2e6; i++) {
      const now = isLost();
      lost += Number(now);
      runs += Number(now && !before);
      before = now;
    }
    expect(lost / 2e6 / 0.05).toBeCloseTo(1, 1);
    expect(lost / runs / run).toBeCloseTo(1, 1);
  });

  it('refuses bursts too short for its share', () => {
    expect(() => new LossModel(0.8, 2)).toThrow(/make the bursts \d or longer/);
  });
});

describe('the share that is repaired', () => {
  it.each([
    [0.3, undefined],
    [0.2, 4],
  ])(
    'at a loss of %f in bursts of %s is that of every pattern of losses, weighed',
    (share, burst) => {
      const [stay, enter] = burst ? [1 - 1 / burst, share / (burst * (1 - share))] : [share, share];
      let short = 0;
      for (let pattern = 0; pattern < 2 ** 13; pattern++) {
        let [chance, lost, next] = [1, 0, share];
        for (let packet = 0; packet < 13; packet++) {
          const isLost = (pattern >> packet) & 1;
          chance *= isLost ? next : 1 - next;
          lost += isLost;
          next = isLost ? stay : enter;
        }
        short += (chance * Math.max(0, lost - 3)) / 10;
      }
      // The second FDT is the 13th packet after the first.
      const bothFdts = share * (share + (1 - share) * (stay - enter) ** 13);
      expect(repairShareOf(new FileCoding(14_000, 0.3), new LossModel(share, burst))).toBeCloseTo(
        short + bothFdts * (1 - short),
        12,
      );
    },
  );

  it('is the loss itself for a long file with no code', () => {
    expect(repairShareOf(new FileCoding(2e6, 0), new LossModel(0.05, 10))).toBeCloseTo(0.05, 8);
  });
});
