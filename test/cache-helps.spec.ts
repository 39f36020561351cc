import fc from 'fast-check';
import { loadWorkload } from '@cellcast/demand';
import { simulate } from '@cellcast/emulator';
import { parseScenario, ON_DEMAND_PLACEMENTS } from '@cellcast/scenario';
import { scratchFolder } from './support/cli';
import { study } from './support/tiers';

const scratch = scratchFolder();

async function run(document: object) {
  const scenario = parseScenario(document);
  return simulate(scenario, await loadWorkload(scenario));
}

const scenarios = fc.record({
  seed: fc.nat(1000),
  catalog: fc.record({ videos: fc.integer({ min: 1, max: 12 }), length: fc.constantFrom(61, 300) }),
  demand: fc.record({
    rate: fc.constantFrom(0.05, 0.3),
    viewers: fc.constantFrom({}, { leave: '60%', watched: '30%' }),
  }),
  delivery: fc.record({
    scheme: fc.constantFrom('uni', 'fb', 'hb', 'hmsc', 'joint', 'pooled'),
    channels: fc.constantFrom(4, 60),
  }),
  run: fc.constant({ duration: 1500, warmup: 0 }),
  cache: fc.constant({ size: 0 }),
});
const caches = fc.record({
  topology: fc.constantFrom('path', 'tree'),
  levels: fc.integer({ min: 1, max: 3 }),
  size: fc.constantFrom('2%', '12%', '50%'),
  unit: fc.constantFrom('video', 'segment'),
  segment: fc.constantFrom(3, 4, 45),
  placement: fc.constantFrom(...ON_DEMAND_PLACEMENTS),
  eviction: fc.constantFrom('lru', 'lfu', 'fifo', 'sieve', 's3fifo'),
});

test(
  'the origin sends no more with caches than with none, and the bytes balance',
  () =>
    fc.assert(
      fc.asyncProperty(scenarios, caches, async (scenario, tiers) => {
        const none = await run({ ...scenario, tiers: { ...tiers, size: 0 } });
        const cached = await run({ ...scenario, tiers });
        expect(cached.originMbps).toBeLessThanOrEqual(1.01 * none.originMbps);
        expect(cached.originMbps - cached.refillMbps + cached.cacheMbps).toBeCloseTo(
          cached.unicastMbps + cached.multicastMbps,
          6,
        );
        expect(cached.lateRequests).toBe(0);
      }),
      { numRuns: 40 },
    ),
  600_000,
);

test('the origin sends every position that is watched, at least once', () => {
  const play = fc.tuple(
    fc.nat(150),
    fc.constantFrom('a', 'b', 'c'),
    fc.nat(99),
    fc.integer({ min: 1, max: 100 }),
  );
  return fc.assert(
    fc.asyncProperty(
      fc.array(play, { minLength: 2, maxLength: 25 }),
      caches,
      fc.constantFrom('shortest', 'nearest', 'cpcs'),
      fc.constantFrom('uni', 'hmsc'),
      async (plays, tiers, forwarding, scheme) => {
        const rows = plays.map(
          ([at, video, from, seconds]) => `${at},${video},100,${from},${seconds}`,
        );
        const trace = scratch.write(
          'plays.csv',
          ['time,video,length,start,watched', ...rows].join('\n'),
        );
        const watched = new Set(
          plays.flatMap(([, video, from, seconds]) =>
            Array.from({ length: Math.min(seconds, 100 - from) }, (_, i) => `${video}${from + i}`),
          ),
        );
        const result = await run({
          demand: { trace },
          delivery: { scheme },
          tiers: { ...tiers, forwarding },
        });
        // At 1 Mbit/s, a second is a megabit.
        expect(result.originMbps * result.measuredSeconds).toBeGreaterThan(watched.size - 1e-3);
        expect(result.originMbps).toBeLessThan(result.unicastMbps + result.multicastMbps + 1e-6);
      },
    ),
    { numRuns: 100 },
  );
}, 600_000);

describe('a cache of whole videos', () => {
  const tiers = { topology: 'path', levels: 1, size: '100%' };
  /** The origin's and the cache's seconds of a 100 s video. */
  async function secondsSent(rows: string, fill = 'range') {
    const trace = scratch.write('log.csv', `time,video,length,start,watched\n${rows}`);
    const { originMbps, cacheMbps, measuredSeconds } = await run({
      demand: { trace },
      delivery: { scheme: 'uni' },
      tiers: { ...tiers, fill },
    });
    return [originMbps, cacheMbps].map((mbps) => Number((mbps * measuredSeconds).toFixed(4)));
  }

  test('holds what passed, and fetches only the rest', async () => {
    const rows = '0,a,100,20,10\n200,a,100,0,50\n400,a,100,0,100';
    expect(await secondsSent(rows)).toEqual([10 + 40 + 50, 10 + 50]);
    expect(await secondsSent(rows, 'unit')).toEqual([100, 50 + 100]);
  });

  test('fetches for a follower what the first viewer left before it came', async () => {
    expect(await secondsSent('0,a,100,0,30\n10,a,100,0,100\n500,a,100,0,100')).toEqual([
      30 + 70,
      100 + 100,
    ]);
  });

  test('fetches what a viewer took from ahead of the first, who then left', async () => {
    expect(await secondsSent('0,a,100,0,30\n1,a,100,50,10\n500,a,100,50,10')).toEqual([
      30 + 10,
      10 + 10,
    ]);
  });

  test('does the same in `cellcast cache`', async () => {
    const trace = scratch.write(
      'log.csv',
      'time,video,length,size,start,watched\n0,a,100,100,20,10\n1,a,100,100,0,50\n2,a,100,100,0,100',
    );
    expect(await study({ demand: { trace }, tiers })).toMatchObject({
      originBytes: 100,
      cacheBytes: 60,
      fillBytes: 0,
    });
  });
});

test(
  'pooled costs the same whether its unicast runs on or is decided slot by slot',
  () =>
    fc.assert(
      fc.asyncProperty(scenarios, fc.integer({ min: 0, max: 25 }), async (scenario, channels) => {
        const pooled = { ...scenario, delivery: { scheme: 'pooled', channels } };
        // Under caches that fill on demand, even empty ones, every bid is worked out in every slot.
        const [quick, plain] = [
          await run(pooled),
          await run({ ...pooled, tiers: { levels: 1, size: 0 } }),
        ];
        expect(quick.cost).toBeCloseTo(plain.cost, 8);
        expect([quick.lateRequests, quick.peakChannels]).toEqual([0, plain.peakChannels]);
      }),
      { numRuns: 15 },
    ),
  600_000,
);
