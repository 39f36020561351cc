import fc from 'fast-check';
import { Area } from '@cellcast/area';
import { loadWorkload, zipfShares } from '@cellcast/demand';
import { Random, sum, WeightedChoice } from '@cellcast/kit';
import { networkOf } from '@cellcast/network';
import { makePlan } from '@cellcast/planner';
import { parseScenario } from '@cellcast/scenario';
import { scratchFolder } from './support/cli';
import { expectWithin, planOf } from './support/runs';
import { study } from './support/tiers';
import { simulated, world } from './support/leavers';

const scratch = scratchFolder();

const plannedTiers = fc.record({
  placement: fc.constantFrom('planned', 'planned', 'dascache', 'alllayers', 'ripplefinder'),
  levels: fc.constantFrom(1, 2),
  unit: fc.constant('segment'),
  size: fc.constantFrom('2%', '10%', '40%'),
});

describe('with viewers who leave', () => {
  it('`cache` and `simulate` agree on byte hits', () =>
    fc.assert(
      fc.asyncProperty(world, plannedTiers, async (given, tiers) => {
        const document = { ...given, tiers };
        const { byteHitRatio } = await simulated(document, 'uni');
        expect(Math.abs(byteHitRatio - (await study(document)).byteHitRatio)).toBeLessThan(0.02);
      }),
      { numRuns: 25 },
    ));

  it('a cache holds the openings that the formula says', async () => {
    // Position x of video i is played at the rate p_i e^(−x/m), and the cache holds all above one level.
    const [videos, mean, cachedShare] = [50, 0.1, 0.1];
    const shares = zipfShares(videos, 0.729);
    const openings = (level: number) => shares.map((p) => Math.max(0, mean * Math.log(p / level)));
    let level = shares[0];
    while (sum(openings(level)) < cachedShare * videos) level *= 0.9999;
    const hits =
      sum(openings(level).map((x, i) => shares[i] * Math.expm1(-x / mean))) / Math.expm1(-1 / mean);

    const document = {
      demand: { viewers: { leave: 1, watched: mean } },
      tiers: { topology: 'path', levels: 1, size: '10%', placement: 'planned' },
    };
    expect(Math.abs((await simulated(document, 'uni')).byteHitRatio - hits)).toBeLessThan(0.01);
    expect(Math.abs((await study(document)).byteHitRatio - hits)).toBeLessThan(0.01);
  });

  it.each([0.02, 0.3])(
    'a plan predicts the run, and bounds it, where they watch %d',
    async (watched) => {
      const document = {
        demand: { viewers: { leave: 1, watched } },
        cache: { policy: 'none' },
        run: { duration: '12h' },
      };
      const plan = await planOf(document);
      // An exponential stay, cut off at the video's end.
      expectWithin(plan.unicastCost, 0.6 * 3600 * watched * -Math.expm1(-1 / watched), 0.03);
      expectWithin((await simulated(document, 'hmsc')).cost, plan.cost, 0.05);
      expect(plan.lowerBound).toBeLessThan((await simulated(document, 'pooled')).cost);
    },
  );

  it('a plan keeps the cap whatever curve it is given', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(0, 0.02, 0.5, 1), { minLength: 20, maxLength: 20 }),
        async (plays) => {
          const scenario = parseScenario({
            catalog: { videos: 3, length: 60 },
            delivery: { channels: 5 },
          });
          const [setup] = (await networkOf(scenario, await loadWorkload(scenario))).setups;
          const { summary } = await makePlan(
            new Area({ ...setup, watching: { all: { plays } } }).planRequest(),
          );
          expect(summary.channelsUsed).toBeLessThanOrEqual(5);
          expect(summary.cost).toBeGreaterThanOrEqual(0);
        },
      ),
      { numRuns: 50 },
    ));

  it.each(['fb', 'hb'])('%s keeps the plan for whole viewings', async (scheme) => {
    const rows = async (viewers: object) =>
      (await planOf({ delivery: { scheme }, demand: { viewers } })).videos.map(
        ({ channels, cachedSeconds }) => [channels, cachedSeconds],
      );
    expect(await rows({ leave: 1, watched: 0.05 })).toEqual(await rows({}));
  });

  it('a log in which one hit is dropped at once and the rest are watched is planned so', async () => {
    const random = new Random(1);
    const choice = new WeightedChoice(zipfShares(6, 1));
    const rows = Array.from({ length: 4000 }, (_, second) => {
      const video = choice.draw(random);
      return `${second},v${video},600,${video === 0 ? 6 : 600}`;
    });
    const trace = scratch.write('plays.csv', `time,video,length,watched\n${rows.join('\n')}\n`);
    const document = { demand: { trace }, tiers: { levels: 1, size: '20%', placement: 'planned' } };
    const { videos } = await planOf({ ...document, delivery: { scheme: 'uni' } });
    expect(videos[0]).toMatchObject({ id: 'v0', cachedSeconds: expect.closeTo(6, 6) });
    expect(videos[1].cachedSeconds).toBeCloseTo(600, 6);
    const { byteHitRatio } = await simulated(document, 'uni');
    expect((await study(document)).byteHitRatio).toBeCloseTo(byteHitRatio, 6);
  });
});
