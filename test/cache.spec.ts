import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadWorkload, zipfShares } from '@cellcast/demand';
import { simulate } from '@cellcast/emulator';
import { Random, sum, sumOf } from '@cellcast/kit';
import { parseScenario, PLACEMENTS } from '@cellcast/scenario';
import { cellcast, cellcastJson, ROOT, scratchFolder, sets } from './support/cli';
import { study } from './support/tiers';

const scratch = scratchFolder();
const example = (name: string) => join(ROOT, 'examples/caching', name);
const oneCache = { topology: 'path', levels: 1 };

describe('against Icarus 0.8.1', () => {
  // Its own seeds differ by up to 0.004 in hit ratio and 0.012 in hops.
  it.each([
    ['path', 5, 'lce', 0.1605, 5.201],
    ['path', 5, 'lcd', 0.3461, 4.439],
    ['path', 5, 'fixed', 0.3197, 4.633],
    ['path', 5, 'probcache', 0.3463, 4.64],
    ['tree', 4, 'lce', 0.2218, 4.235],
    ['tree', 4, 'lcd', 0.3326, 3.781],
    ['tree', 4, 'fixed', 0.303, 3.953],
    ['tree', 4, 'probcache', 0.339, 3.983],
  ])('%s of %d levels, %s', (topology, levels, placement, hitRatio, meanHops) => {
    const changes = {
      'tiers.topology': topology,
      'tiers.levels': levels,
      'tiers.placement': placement,
    };
    const result = cellcastJson(['cache', example('tree.yaml'), ...sets(changes)]);
    expect(result.requests).toBe(400_000);
    expect(result.hits / result.requests).toBe(result.hitRatio);
    expect(Math.abs(result.hitRatio - hitRatio)).toBeLessThan(0.01);
    expect(Math.abs(result.meanHops - meanHops)).toBeLessThan(0.03);
    expect(result.caches[0].occupancyBytes).toBe(100 * 450e6);
  });
});

describe('against libCacheSim', () => {
  const trace = join(ROOT, 'test/fixtures/reference/cache-trace.csv');
  const sizes = ['10 items', '50 items', '200 items', 90, 2500, 10_000];
  it.each([
    ['lru', [9134, 7363, 4812, 9828, 7361, 4818]],
    ['fifo', [9215, 7684, 5292, 9830, 7675, 5315]],
    ['lfu', [8131, 6302, 4243, 9824, 6034, 4237]],
  ])('%s misses exactly as often', async (eviction, expected) => {
    const misses = [];
    for (const size of sizes) {
      const { requests, hits } = await study({
        demand: { trace },
        tiers: { ...oneCache, eviction, size },
      });
      misses.push(requests - hits);
    }
    expect(misses).toEqual(expected);
  });

  it.each([
    ['sieve', 10, 8147],
    ['sieve', 50, 6156],
    ['sieve', 200, 4223],
    ['s3fifo', 50, 6191],
    ['s3fifo', 200, 4267],
  ])('%s with room for %d items misses %d times', async (eviction, items, expected) => {
    const { requests, hits } = await study({
      demand: { trace },
      tiers: { ...oneCache, eviction, size: `${items} items` },
    });
    expect(requests - hits).toBe(expected);
  });
});

describe("Belady's eviction", () => {
  /** The most hits that any choice of victims gives. */
  function mostHits(ids: number[], room: number, held: number[] = []): number {
    if (ids.length === 0) return 0;
    const [id, ...rest] = ids;
    if (held.includes(id)) return 1 + mostHits(rest, room, held);
    if (held.length < room) return mostHits(rest, room, [...held, id]);
    return Math.max(...held.map((_, victim) => mostHits(rest, room, held.with(victim, id))));
  }

  it('has as many hits as the best of all choices', async () => {
    const random = new Random(1);
    for (let trial = 0; trial < 40; trial++) {
      const ids = Array.from({ length: 13 }, () => random.below(6));
      const room = 1 + random.below(3);
      const { hits } = await study({
        demand: { trace: scratch.write('ids.txt', ids.join('\n')) },
        tiers: { ...oneCache, eviction: 'belady', size: `${room} items` },
      });
      expect([ids, room, hits]).toEqual([ids, room, mostHits(ids, room)]);
    }
  });

  it.each(['video', 'segment'])('beats every other at the edge of a tree of %ss', async (unit) => {
    const edgeHits = async (eviction: string) =>
      (
        await study({
          catalog: { length: 20 },
          run: { requests: 3000, warmupRequests: 0 },
          tiers: { levels: 3, size: '10%', unit, eviction },
        })
      ).levels[0].hits;
    const best = await edgeHits('belady');
    for (const eviction of ['lru', 'lfu', 'sieve', 's3fifo'])
      expect(await edgeHits(eviction)).toBeLessThan(best);
  });

  it('is refused where the future cannot be known', async () => {
    await expect(study({ tiers: { eviction: 'belady', forwarding: 'nearest' } })).rejects.toThrow(
      'tiers.forwarding=shortest',
    );
    expect(cellcast(['simulate', '--set', 'tiers.eviction=belady'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('only for `cellcast cache`'),
    });
  });
});

describe('a trace', () => {
  const trace = scratch.write(
    'sized.csv',
    'time,video,size\n0,a,60\n1,b,30\n2,a,60\n3,c,500\n4,b,30\n8,d,20\n9,b,30\n10,a,60\n',
  );

  it('runs whole, by its own sizes', async () => {
    // c is too large to evict anything; d evicts a. So the hits are a, b and b.
    const result = await study({ demand: { trace }, tiers: { ...oneCache, size: 100 } });
    expect(result).toMatchObject({ requests: 8, warmupRequests: 0, hits: 3, meanHops: 13 / 8 });
    expect(result).toMatchObject({ cacheBytes: 120, originBytes: 670 });
    expect(result.cost).toBeCloseTo(((670 + 0.001 * 120) * 8) / 1e6 / 10, 12);
  });

  it('warms up and ends when asked to', async () => {
    const run = { warmupRequests: 2, requests: 3 };
    const result = await study({ demand: { trace }, tiers: { ...oneCache, size: 100 }, run });
    expect(result).toMatchObject({ requests: 3, warmupRequests: 2, hits: 2 });
  });

  it('plans from its warm-up alone, or says that it looked ahead', async () => {
    const later = scratch.write('later.csv', 'time,video,size\n0,a,10\n1,b,10\n2,b,10\n3,b,10\n');
    const scenario = {
      demand: { trace: later },
      tiers: { ...oneCache, size: 10, placement: 'planned' },
    };
    expect(await study({ ...scenario, run: { warmupRequests: 1 } })).toMatchObject({
      hits: 0,
      notes: [],
    });
    expect(await study(scenario)).toMatchObject({
      hits: 3,
      notes: [expect.stringContaining('very requests')],
    });
  });

  it('counts what a cache that fills whole units fetches beyond what is watched', async () => {
    const brief = scratch.write(
      'brief.csv',
      'time,video,length,watched\n0,a,100,10\n50,a,100,30\n',
    );
    const scenario = { catalog: { bitrate: '8kbps' }, demand: { trace: brief } };
    const whole = await study({ ...scenario, tiers: { ...oneCache, size: '100%', fill: 'unit' } });
    expect(whole).toMatchObject({ originBytes: 10_000, cacheBytes: 30_000, fillBytes: 90_000 });
    const cut = await study({
      ...scenario,
      tiers: { ...oneCache, size: '100%', fill: 'unit', unit: 'segment', segment: 20 },
    });
    expect(cut).toMatchObject({ originBytes: 20_000, cacheBytes: 20_000, fillBytes: 20_000 });
    expect(cut.hits).toBeCloseTo(2 / 3, 3);
    expect(cut.fetches).toMatchObject({ count: 3, hitRatio: 1 / 3 });
  });

  it('keeps its areas and cells apart', async () => {
    const placed = scratch.write(
      'placed.csv',
      'time,video,area,cell\n0,a,n,x\n1,a,n,y\n2,a,s,z\n3,a,n,x\n',
    );
    const result = await study({ demand: { trace: placed }, tiers: { levels: 2, size: '100%' } });
    expect(result.edges.map(({ cache, cells, meanHops }) => [cache, cells, meanHops])).toEqual([
      ['n/L1-1', ['n/x'], 2],
      ['n/L1-2', ['n/y'], 2],
      ['s/L1-1', ['s/z'], 3],
    ]);
  });

  it('skips the rows of an area that the scenario lacks, and says so', async () => {
    const trace = scratch.write('areas.csv', 'time,video,area\n0,a,n\n1,a,s\n2,a,n\n');
    const result = await study({
      demand: { trace },
      areas: [{ id: 'n' }],
      tiers: { ...oneCache, size: '100%' },
    });
    expect(result).toMatchObject({
      requests: 2,
      hits: 1,
      skippedRows: 1,
      notes: [expect.stringContaining('skipped 1 row')],
    });
  });

  it('loses a cache and its content for as long as a fault lasts', async () => {
    const steady = scratch.write(
      'steady.csv',
      `time,video\n${[0, 1, 2, 3, 4, 5].map((t) => `${t},a\n`).join('')}`,
    );
    const faults = [{ at: 1.5, cache: 'L1-1', duration: 2 }];
    const result = await study({
      demand: { trace: steady },
      tiers: { ...oneCache, size: '100%' },
      faults,
    });
    expect(result.hits).toBe(2);
  });
});

describe('synthetic demand', () => {
  it('hits a planned path as often as Zipf says', async () => {
    const result = await study({
      catalog: { videos: 100 },
      demand: { zipf: 1.9 },
      tiers: { topology: 'path', levels: 5, size: '1 item', placement: 'faststart' },
      run: { requests: 100_000 },
    });
    // The fast-start paper's own figure; 0.004 is four standard errors.
    expect(sum(zipfShares(100, 1.9).slice(0, 5))).toBeCloseTo(0.872, 3);
    expect(Math.abs(result.hitRatio - 0.872)).toBeLessThan(0.004);
  });

  it.each(PLACEMENTS)('balances the bytes under %s, with faults', async (placement) => {
    const result = await study({
      catalog: { videos: 40, length: { min: 20, max: 90 }, layers: ['1Mbps', '3Mbps'] },
      demand: { qualities: [0, 1] },
      tiers: { levels: 3, size: ['2%', '3%', '5%'], unit: 'segment', placement },
      faults: [{ at: 300, cache: 'L2-1', duration: 600 }],
      run: { duration: 2400 },
    });
    const { levels, caches, layers, originBytes, fillBytes } = result;
    const sent = sumOf(layers, (layer) => layer.bytes);
    expect(layers[1].bytes / layers[0].bytes).toBeCloseTo(2, 6);
    expect((originBytes + sumOf(levels, (level) => level.servedBytes)) / sent).toBeCloseTo(1, 8);
    expect((levels[2].backhaulBytes - fillBytes) / originBytes).toBeCloseTo(1, 8);
    expect(result.hitRatio).toBeGreaterThan(0.02);
    for (const cache of caches)
      expect(cache.occupancyBytes).toBeLessThanOrEqual(cache.capacityBytes);
  });

  it('gives the same result for the same seed only', async () => {
    const run = (seed: number) =>
      study({ seed, tiers: { size: '10%', placement: 'fixed', eviction: 'random' } });
    expect(await run(1)).toEqual(await run(1));
    expect((await run(2)).hits).not.toBe((await run(1)).hits);
  });
});

describe('the delivery plane', () => {
  async function simulated(document: object) {
    const scenario = parseScenario(document);
    return simulate(scenario, await loadWorkload(scenario));
  }

  it.each(PLACEMENTS)('draws layers from tiers under %s, and nobody is late', async (placement) => {
    const result = await simulated({
      catalog: { videos: 20, length: 60, layers: ['1Mbps', '2Mbps', '4Mbps'] },
      delivery: { channels: 10, replan: 300 },
      tiers: { levels: 2, size: '5%', unit: 'segment', segment: 10, placement },
      run: { duration: 800, warmup: 400 },
    });
    expect(result.lateRequests).toBe(0);
    expect(result.cacheMbps).toBeGreaterThan(0);
  });

  it.each(['lcd', 'planned'])(
    'hits as often as the study does, for unicast under %s',
    async (placement) => {
      const scenario = {
        catalog: { videos: 200, length: 10 },
        delivery: { scheme: 'uni' },
        tiers: { size: '2%', placement },
        run: { duration: '10h' },
      };
      const { cacheMbps, originMbps } = await simulated(scenario);
      // Two samples of 17,000 requests differ by 0.005, as one standard deviation.
      const difference =
        cacheMbps / (cacheMbps + originMbps) - (await study(scenario)).byteHitRatio;
      expect(Math.abs(difference)).toBeLessThan(0.02);
    },
  );
});

describe('the command', () => {
  it('prints a table, and says why nothing was cached', () => {
    const { status, stdout, stderr } = cellcast(['cache']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Hit ratio +0\.0%/);
    expect(stderr).toContain('no cache is large enough for one video');
  });

  it.each([
    [{ 'tiers.placement': 'lru' }, /tiers\.placement.*lce.*rippleclassic/s],
    [{ 'tiers.topology': 'ring' }, /path, tree or the name of a topology file/],
    [{ 'tiers.size': '[1%,2%]' }, /2 values for 4 levels/],
    [{ 'tiers.size': 'lots' }, /tiers\.size/],
    [{ 'tiers.levels': 20 }, /more than 4096 caches/],
    [{ 'tiers.placement': 'planned', 'tiers.forwarding': 'cpcs' }, /needs an on-demand placement/],
    [{ 'demand.rate': 0 }, /no video is ever requested/],
    [{ 'run.duration': '1ms' }, /nothing was left to measure/],
    [{ faults: '[{at: 1, cache: L9}]' }, /faults\.0: there is no cache "L9".*L1-1/],
    [{ 'players.buffer': '5s' }, /less than two segments/],
  ])('refuses %j', (settings, message) => {
    const { status, stderr } = cellcast(['cache', ...sets(settings)]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  const scenarios = readdirSync(example('')).filter((name) => name.endsWith('.yaml'));
  it.each(scenarios)('runs the example %s', (name) => {
    const short = {
      'run.requests': 300,
      'run.warmupRequests': 300,
      'tiers.ripple.timeLimit': '0.2s',
    };
    const result = cellcastJson(['cache', example(name), ...sets(short)]);
    expect(result.requests).toBe(300);
    expect(result.hitRatio).toBeGreaterThan(0);
  });
});

test('inspect does not describe binary records as text', () => {
  const { stdout } = cellcast([
    'inspect',
    join(ROOT, 'test/fixtures/inputs/seven.oracleGeneral.zst'),
  ]);
  expect(stdout).toMatch(/Format +libCacheSim's oracleGeneral\n/);
});
