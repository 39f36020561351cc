import fc from 'fast-check';
import { scratchFolder } from './support/cli';
import { simulated, world } from './support/leavers';

const scratch = scratchFolder();

describe('with viewers who leave', () => {
  it('no scheme that plans for them costs 2% more than unicast', () => {
    const caches = fc.oneof(
      fc.record({
        cache: fc.record({ policy: fc.constantFrom('none', 'hot', 'segment', 'segment') }),
      }),
      fc.constant({ tiers: { placement: 'planned', levels: 2, size: '5%' } }),
    );
    return fc.assert(
      fc.asyncProperty(world, caches, async (given, cache) => {
        const document = { ...given, ...cache };
        const unicast = await simulated(document, 'uni');
        for (const scheme of ['hmsc', 'joint', 'pooled']) {
          const { cost, lateRequests } = await simulated(document, scheme);
          expect(lateRequests).toBe(0);
          expect({ scheme, over: cost / unicast.cost > 1.02 && cost / unicast.cost }).toEqual({
            scheme,
            over: false,
          });
        }
      }),
      { numRuns: 25 },
    );
  });

  it.each([
    ['all stop at the end of a chapter', (i) => `${7.2 * i},v${i % 2},1200,24,744`],
    ['every video is seldom asked for', (i) => `${12 * i},v${i % 300},600,${i % 10 ? 5 : 600},0`],
  ])('no scheme costs 2%% more than unicast on a log in which %s', async (_, row) => {
    const rows = Array.from({ length: 600 }, (_, i) => `${row(i)}\n`).join('');
    const document = {
      demand: { trace: scratch.write('odd.csv', `time,video,length,watched,start\n${rows}`) },
    };
    const { cost } = await simulated(document, 'uni');
    for (const scheme of ['hmsc', 'joint', 'pooled'])
      expect((await simulated(document, scheme)).cost / cost).toBeLessThan(1.02);
  });
});
