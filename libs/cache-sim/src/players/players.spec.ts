import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { RULES } from '@cellcast/player';
import { Random, sumOf } from '@cellcast/kit';
import { playersSchema } from '@cellcast/scenario';
import { publicData, scratchFolder } from '../../../../test/support/cli';
import { study } from '../../../../test/support/tiers';
import { shareFairly } from './fair-share';
import { readThroughputLogs } from './throughput';

const [bola, festive] = [RULES.get('bola'), RULES.get('festive')];

const scratch = scratchFolder();
const context = {
  ladder: [1e6, 2.5e6, 5e6, 8e6],
  segmentSeconds: 4,
  settings: playersSchema.parse({}),
  random: new Random(1),
};

it('shares links so that each flow is at its limit, or has the most of a full link', () => {
  const flow = fc.record({ uses: fc.subarray([0, 1, 2], { minLength: 1 }), limit: fc.nat(30) });
  const rates = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(rates, fc.array(flow, { maxLength: 8 }), (capacities, flows) => {
      const links = capacities.map((bitsPerSecond) => ({ bitsPerSecond, spare: 0, claims: 0 }));
      const claims = flows.map(({ uses, limit }) => ({
        links: uses.map((i) => links[i]),
        limit,
        share: NaN,
      }));
      shareFairly(claims);
      const users = (link: object) => claims.filter((claim) => claim.links.some((l) => l === link));
      const spare = (link: (typeof links)[0]) =>
        link.bitsPerSecond - sumOf(users(link), (c) => c.share);
      for (const link of links) expect(spare(link)).toBeGreaterThan(-1e-9);
      for (const { share, limit, links: own } of claims) {
        const held = own.some(
          (link) => spare(link) < 1e-9 && users(link).every((c) => c.share < share + 1e-9),
        );
        expect(share === limit || (share < limit && held)).toBe(true);
      }
    }),
    { numRuns: 300 },
  );
});

it('steps up under BOLA at the buffer levels that its formula gives', () => {
  const { ladder } = context;
  const utility = (i: number) => Math.log(ladder[i] / ladder[0]) + 5;
  for (const i of [0, 1, 2]) {
    const even =
      ((26 / utility(3)) * (ladder[i + 1] * utility(i) - ladder[i] * utility(i + 1))) /
      (ladder[i + 1] - ladder[i]);
    expect([-0.01, 0.01].map((off) => bola(context).choose(even + off, 0))).toEqual([i + 1, i + 2]);
  }
});

describe('FESTIVE', () => {
  function levelsAt(megabits: number[], gapSeconds = 30) {
    const rule = festive(context);
    return megabits.map((rate, i) => {
      const level = rule.choose(0, i * gapSeconds);
      rule.fetched(rate * 1e6, 1);
      return level;
    });
  }

  it('rises after as many segments as its level', () => {
    expect(levelsAt(new Array(8).fill(100))).toEqual([1, 2, 2, 3, 3, 3, 4, 4]);
  });

  it('stays under the drop threshold', () => {
    expect(levelsAt(new Array(8).fill(6)).at(-1)).toBe(2);
  });

  it('waits while recent switches outweigh the gain', () => {
    // From 5 to 8 Mbit/s gains 8 × 3/8 = 3, and after two switches a third costs 2³ − 2² = 4.
    expect(levelsAt(new Array(8).fill(100), 1)).toEqual([1, 2, 2, 3, 3, 3, 3, 3]);
  });

  it('falls one level at a time, by the harmonic mean', () => {
    expect(levelsAt([...new Array(7).fill(100), 0.1, 100, 100, 100]).slice(7)).toEqual([
      4, 3, 2, 1,
    ]);
  });
});

describe('sessions', () => {
  const tiers = { topology: 'path', levels: 1, size: 0, delay: '50ms' };
  const catalog = { length: 12, bitrate: '1Mbps' };
  const traceOf = (...rows: string[]) => ({
    trace: scratch.write('plays.csv', `time,video\n${rows.join('\n')}\n`),
  });

  it('start after a round trip and a download, and freeze on a slow link', async () => {
    // Each 4 s segment takes 0.2 + 8 s, so the second and third are each 4.2 s late.
    const { players } = await study({
      catalog,
      tiers,
      demand: traceOf('0,a'),
      players: { access: '500kbps' },
    });
    expect(players?.startupSeconds).toBeCloseTo(8.2, 9);
    expect(players?.rebufferRatio).toBeCloseTo(8.4 / 20.4, 9);
    expect(players).toMatchObject({ meanBitrateMbps: 1, switchesPerSession: 0, abandoned: 0 });
  });

  it('share the link to the origin, which a cache spares them', async () => {
    const scenario = {
      catalog: { ...catalog, length: 4 },
      demand: traceOf('0,a', '1,b'),
      players: {},
    };
    const shared = { ...tiers, delay: 0, originBandwidth: '2Mbps' };
    // The first has half of its 4 Mbit when the second comes; each then takes 3 s in all.
    expect((await study({ ...scenario, tiers: shared })).players?.startupSeconds).toBeCloseTo(3, 9);
    const cached = { ...shared, size: '100%', placement: 'planned' };
    expect((await study({ ...scenario, tiers: cached })).players?.startupSeconds).toBeCloseTo(
      0.2,
      9,
    );
  });

  it('give up when the wait passes their patience', async () => {
    const result = await study({
      catalog,
      tiers,
      demand: traceOf('0,a'),
      players: { access: '20kbps' },
    });
    expect([result.players?.abandoned, result.fetches.count]).toEqual([1, 1]);
  });

  it('fetch every layer of the quality that they choose', async () => {
    const layers = { length: 12, layers: ['1Mbps', '2Mbps'] };
    const result = await study({ catalog: layers, tiers, demand: traceOf('0,a'), players: {} });
    expect(result.layers.map((layer) => layer.count)).toEqual([3, 2]);
    expect(result.players).toMatchObject({
      meanBitrateMbps: expect.closeTo(5 / 3),
      switchesPerSession: 1,
    });
  });

  it('follow a throughput log through its gaps', async () => {
    const sample = (bandwidth_kbps: number) => ({
      duration_ms: 1000,
      bandwidth_kbps,
      latency_ms: 0,
    });
    const throughput = scratch.write('log.json', JSON.stringify([sample(0), sample(1600)]));
    const { players } = await study({
      catalog,
      tiers: { ...tiers, delay: 0 },
      demand: traceOf('0,a'),
      players: { throughput },
    });
    // 4 Mbit need two and a half good seconds, and two or three dead ones by where the log starts.
    expect([4.5, 5.5]).toContainEqual(players?.startupSeconds);
  });

  it('lead a planned placement to the rendition that they really ask for', async () => {
    const run = (warmupRequests: number) =>
      study({
        catalog: { videos: 1, length: 40, ladder: ['1Mbps', '8Mbps'] },
        demand: { rate: 0.01, qualities: [0, 1] },
        tiers: { ...tiers, size: '5MB', placement: 'ripplefinder' },
        players: { access: '2Mbps' },
        run: { warmupRequests, requests: 20 },
      });
    expect([(await run(0)).hitRatio, (await run(20)).hitRatio]).toEqual([0, 1]);
  });
});

it.each([
  ['[]', /log\.json/],
  ['[{"duration_ms": 1000}]', /bandwidth_kbps/],
  ['[{"duration_ms": 1000, "bandwidth_kbps": 0}]', /next to nothing/],
  ['[{"duration_ms": 0, "bandwidth_kbps": 50}]', /next to nothing/],
])('refuses the throughput log %s', (text, message) => {
  expect(() => readThroughputLogs(scratch.write('log.json', text))).toThrow(message);
});

const sabre = publicData('data/sabre');
sabre.describe("Sabre's LTE logs", () => {
  const throughput = join(sabre.path, '4Glogs');

  it('are read as they are', () => {
    const logs = readThroughputLogs(throughput);
    expect(logs).toHaveLength(40);
    expect(logs[readdirSync(throughput).sort().indexOf('report_bus_0001.json')][0]).toEqual({
      seconds: 0.725,
      bitsPerSecond: 36_014_000,
      roundTripSeconds: 0.02,
    });
  });

  it.each(['festive', 'bola'])('hold %s players below the top of a 4K ladder', async (rule) => {
    const scenario = {
      catalog: { manifest: join(sabre.path, 'bbb4k.json') },
      run: { requests: 60, warmupRequests: 0 },
    };
    const free = await study({ ...scenario, players: { rule, access: '1Gbps' } });
    const logged = await study({ ...scenario, players: { rule, throughput } });
    expect(free.players?.rebufferRatio).toBe(0);
    expect(logged.players?.meanBitrateMbps).toBeLessThan(free.players?.meanBitrateMbps ?? 0);
    expect(logged.players?.meanBitrateMbps).toBeGreaterThan(1);
  });
});
