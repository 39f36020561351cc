import { loadWorkload, syntheticRequests } from '@cellcast/demand';
import { parseScenario } from '@cellcast/scenario';
import { costByListeners, slottedDemand } from '../../../bench/plain-pooled';
import {
  burstsOf,
  lateRequests,
  megabitsOf,
  multicastOf,
  paceOf,
  peakOf,
  requestsOf,
} from '../../../test/support/log-check';
import { expectWithin, runOf } from '../../../test/support/runs';

const rows = (bursts) =>
  bursts
    .map(({ start, end, from, to, request }) => [
      ...[start, end, from, to].map((n) => Number(n.toFixed(6))),
      ...(request ? [request] : []),
    ])
    .sort((a, b) => a[0] - b[0] || a[2] - b[2]);
const at = (...times) =>
  times.map((time) => (typeof time === 'number' ? { at: time, video: 0 } : { video: 0, ...time }));

// Three channels for a busy 80 s video make HFM: two staggered ones for 0-40, and a loop for 40-80.
const hfm = {
  catalog: { videos: 1, length: 80 },
  demand: { rate: 1 },
  delivery: { channels: 3 },
  cache: { policy: 'none' },
};
const pooled = {
  ...hfm,
  catalog: { videos: 1, length: 16 },
  delivery: { scheme: 'pooled' },
};
// Everyone has CQI 9, so a whole cell carries 15.264 Mbit/s to anyone.
const evenRadio = { overhead: 0, sinr: { mean: 11, deviation: 0 } };

describe('runs small enough to work out on paper', () => {
  it('patches, extends a loop, and starts afresh once all is over', async () => {
    const { result, lines } = await runOf(hfm, at(0, 10, 100));
    expect(rows(burstsOf(lines))).toEqual([
      [0, 40, 0, 40],
      [0, 40, 40, 80],
      [10, 20, 0, 10, 'r2'],
      [40, 50, 40, 50],
      [100, 140, 0, 40],
      [100, 140, 40, 80],
    ]);
    // 180 Mbit over the 100 s between the first request and the last. At best r2 would need only its patch.
    expect(result).toMatchObject({
      cost: 1.8,
      unicastCost: 2.4,
      lowerBound: 1.7,
      hindsight: true,
      costInterval: null,
    });
    // r2 takes its patch, the staggered channel and the loop at once.
    expect(result.terminal).toMatchObject({ peakReceive: 3, peakBufferSeconds: 40 });
  });

  it('stops each channel when its last listener leaves', async () => {
    const { lines } = await runOf(hfm, at({ at: 0, watched: 30 }, { at: 10, watched: 5 }));
    expect(rows(burstsOf(lines))).toEqual([
      [0, 30, 0, 30],
      [0, 30, 40, 70],
      [10, 15, 0, 5, 'r2'],
    ]);
  });

  it('shortens a loop to what the earlier viewer needs when the later one leaves', async () => {
    const { lines } = await runOf(hfm, at(0, { at: 10, watched: 5 }));
    expect(rows(multicastOf(lines))).toEqual([
      [0, 40, 0, 40],
      [0, 40, 40, 80],
    ]);
  });

  it('lets a viewer who starts midway share channels that are ahead of it', async () => {
    // The plan stays the one for whole viewings.
    const { lines } = await runOf(hfm, at(0, { at: 20, from: 15 }), { wholeViewings: true });
    // Position 59 comes round at 59, and plays at 64.
    expect(rows(burstsOf(lines)).slice(2)).toEqual([
      [20, 25, 15, 20, 'r2'],
      [40, 60, 40, 60],
    ]);
  });

  it('follows a viewer through a pause and a seek', async () => {
    const resumptions = [
      { wait: 5, from: 10, watched: 20 },
      { wait: 0, from: 70 },
    ];
    const { result, lines } = await runOf(
      { ...hfm, delivery: { scheme: 'uni' } },
      at({ at: 0, watched: 10, resumptions }),
    );
    expect(rows(burstsOf(lines))).toEqual([
      [0, 10, 0, 10, 'r1'],
      [15, 35, 10, 30, 'r1.1'],
      [35, 45, 70, 80, 'r1.2'],
    ]);
    expect(result.requests).toBe(1);
  });

  it('pools a segment at its first deadline, and sends a lone one by unicast', async () => {
    const { lines } = await runOf(pooled, at(1, 5));
    expect(rows(burstsOf(lines))).toEqual([
      [1, 9, 0, 8, 'r1'],
      [5, 13, 0, 8, 'r2'],
      [8, 12, 8, 12],
      [12, 16, 12, 16],
    ]);
  });

  it('gives the one channel to the segment that the cache does not hold', async () => {
    const document = {
      ...pooled,
      catalog: { videos: 2, length: 8 },
      delivery: { scheme: 'pooled', channels: 1 },
      cache: { policy: 'hot', size: '50%' },
    };
    const { lines } = await runOf(
      document,
      at(0, 0, 0, 0, { at: 1, video: 1 }, { at: 1, video: 1 }),
    );
    expect(multicastOf(lines)).toMatchObject([{ video: 'v2', from: 4, to: 8 }]);
  });

  it('bridges the wait for a scheduling period by unicast', async () => {
    const { lines } = await runOf(
      { ...hfm, radio: { ...evenRadio, schedulingPeriod: '1.28s' } },
      at({ at: 0, watched: 0 }, 1),
    );
    expect(rows(burstsOf(lines))).toEqual([
      [1, 1.28, 0, 0.28, 'r2'],
      [1.28, 41, 0.28, 40],
      [1.28, 41.28, 40, 80],
    ]);
  });

  it('makes the sessions of a new plan wait for the MCCH', async () => {
    const document = { ...hfm, delivery: { channels: 3, replan: 6 }, radio: evenRadio };
    const { lines } = await runOf(document, at(0, 1, 7));
    // The plan of second 6 is announced at 2 × 5.12 s.
    expect(rows(burstsOf(lines)).slice(2, 4)).toEqual([
      [7, 10.24, 0, 3.24, 'r3'],
      [10.24, 47, 3.24, 40],
    ]);
  });

  it('blocks the request that a cell has no airtime for, and logs only the admitted', async () => {
    const document = { ...hfm, delivery: { scheme: 'uni' }, radio: evenRadio };
    // 4 subframes in 10 carry 6.1 Mbit/s: six viewers, and one more when the first has ended.
    const { result, lines } = await runOf(document, at(0, 1, 2, 3, 4, 5, 6, 80));
    expect(result).toMatchObject({ requests: 8, blockedRequests: 1, lateRequests: 0 });
    expect(requestsOf(lines).map(({ id }) => id)).not.toContain('r7');
  });

  it('serves by unicast the viewers who cannot decode the multicast', async () => {
    const { result } = await runOf({ ...pooled, radio: { ...evenRadio, mcs: 28 } }, at(0, 1, 2));
    expect(result).toMatchObject({
      multicastMbps: 0,
      unicastMbps: expect.closeTo(24),
      lateRequests: 0,
    });
  });

  it('prices airtime in every cell for multicast, and in one for unicast', async () => {
    const document = {
      ...pooled,
      catalog: { videos: 1, length: 5.12 },
      delivery: { scheme: 'pooled', segment: 2.56 },
      radio: evenRadio,
      areas: [{ cells: 2 }],
      cost: { origin: 0, cache: 0, airtime: 15.264 },
    };
    const { result } = await runOf(document, at(0, 0, 1));
    // Three first segments by unicast, and the second once in two cells.
    expect(result.cost).toBeCloseTo(2.56 * (3 + 2));
  });

  it('sends the rest by unicast when the cap is cut', async () => {
    const { lines } = await runOf({ ...hfm, faults: [{ at: 15, channels: 1 }] }, at(0, 10));
    expect(rows(burstsOf(lines))).toEqual([
      [0, 40, 0, 40],
      [0, 15, 40, 55],
      [10, 20, 0, 10, 'r2'],
      [50, 60, 40, 50, 'r2'],
      [55, 80, 55, 80, 'r1'],
      [65, 90, 55, 80, 'r2'],
    ]);
  });

  it('keeps a listener who has left on the record of a segment that a cap cut ends', async () => {
    const document = { ...pooled, terminal: { buffer: 60 }, faults: [{ at: 6, channels: 0 }] };
    const { result, lines } = await runOf(document, at({ at: 0, watched: 5 }, 0));
    expect(multicastOf(lines)).toMatchObject([{ from: 4, to: 6, listeners: ['r1', 'r2'] }]);
    expect(result.lateRequests).toBe(0);
  });

  it('draws on the origin while the cache is lost, and pays to refill it', async () => {
    const document = {
      ...hfm,
      delivery: { scheme: 'uni' },
      cache: { size: '100%' },
      faults: [{ at: 10, cache: 'cache', duration: 20 }],
    };
    const { result } = await runOf(document, at(0, 100));
    expect(result).toMatchObject({ refillMbps: 0.8, originMbps: 1, cacheMbps: 1.4 });
  });

  it('drops the viewers of a cell that goes down, and blocks new ones until it is back', async () => {
    const document = {
      ...hfm,
      areas: [{ cells: 2 }],
      faults: [{ at: 10, cell: 'c1', duration: 20 }],
    };
    const { result } = await runOf(
      document,
      at(
        { at: 0, cell: 'c1' },
        { at: 1, cell: 'c2' },
        { at: 15, cell: 'c1' },
        { at: 30, cell: 'c1' },
      ),
    );
    expect(result).toMatchObject({
      requests: 4,
      droppedViewers: 1,
      blockedRequests: 1,
      lateRequests: 0,
    });
  });

  it('serves a second viewer from the cache of its own cell, or of the one above', async () => {
    const document = {
      ...hfm,
      delivery: { scheme: 'uni' },
      tiers: { levels: 2, size: '100%' },
    };
    const { result } = await runOf(
      document,
      at({ at: 0, cell: 'c1' }, { at: 100, cell: 'c1' }, { at: 200, cell: 'c2' }),
    );
    expect(result).toMatchObject({ originMbps: 0.4, meanHops: (3 + 1 + 2) / 3 });
    expect(result.areas[0].tiers).toMatchObject([
      { servedMbps: 0.4, backhaulMbps: 0.8, hitRatio: 1 / 3 },
      { servedMbps: 0.4, backhaulMbps: 0.4, hitRatio: 1 / 2 },
    ]);
  });

  it('sends every layer up to the quality asked for, but only that rendition', async () => {
    const sent = async (key) => {
      const { lines } = await runOf(
        { catalog: { videos: 1, length: 10, [key]: [1e6, 3e6, 9e6] }, delivery: { scheme: 'uni' } },
        at({ at: 0, quality: 2 }),
      );
      return burstsOf(lines)
        .map(({ level, bitrate }) => [level, bitrate])
        .sort();
    };
    expect(await sent('layers')).toEqual([
      [1, 1e6],
      [2, 2e6],
    ]);
    expect(await sent('ladder')).toEqual([[2, 3e6]]);
  });
});

it.each([
  [{ tiers: {}, cache: { size: '20%' } }, /no effect beside tiers/],
  [{ cache: { size: 20 } }, /20 bytes.*did you mean/],
  [{ radio: evenRadio, delivery: { scheme: 'uni' } }, /admitted viewers only, and 25\.0%/],
  [
    { tiers: { levels: 1, size: '100%', fill: 'unit' }, delivery: { scheme: 'uni' } },
    /fetches the whole unit/,
  ],
])('warns where %j would mislead', async (settings, warning) => {
  const requests = Array.from({ length: 8 }, (_, i) => ({ at: i, video: 0, watched: 10 }));
  expect((await runOf({ ...hfm, ...settings }, requests)).result.notes.join()).toMatch(warning);
});

describe('longer runs', () => {
  it('learn from the past alone: what comes later changes nothing before it', async () => {
    const document = {
      catalog: { videos: 3, length: 100 },
      delivery: { channels: 6, replan: 50, memory: 200 },
      cache: { size: '30%' },
    };
    const early = Array.from({ length: 200 }, (_, i) => ({ at: 3 * i, video: i % 7 ? 0 : 1 }));
    const late = Array.from({ length: 2000 }, (_, i) => ({ at: 600 + i / 10, video: 2 }));
    const [short, long] = [
      await runOf(document, early),
      await runOf(document, [...early, ...late]),
    ];
    const before = ({ lines }) => burstsOf(lines).filter(({ end }) => end < 597);
    expect(before(long)).toEqual(before(short));
    expect(multicastOf(long.lines).some(({ video }) => video === 'v3')).toBe(true);
    expect(long.result.refillMbps).toBeGreaterThan(0);
  });

  it('cost what their log says', async () => {
    const { result, lines } = await runOf(
      { catalog: { videos: 5, length: 300 }, delivery: { channels: 12 } },
      Array.from({ length: 500 }, (_, i) => ({ at: i * 2.5, video: i % 5 })),
    );
    const cached = megabitsOf(
      burstsOf(lines).map((burst) => ({ ...burst, from: 0, to: burst.cached })),
    );
    expect(cached).toBeGreaterThan(0);
    expect(result.cost).toBeCloseTo(
      (megabitsOf(burstsOf(lines)) - 0.999 * cached) / (499 * 2.5),
      8,
    );
  });

  it.each(['fb', 'hb', 'hmsc', 'joint', 'pooled'])(
    'keep %s within the carrier, with no admitted viewer late',
    async (scheme) => {
      const { result, lines } = await runOf({
        catalog: { videos: 6, length: 200 },
        delivery: { scheme },
        radio: { bandwidth: '10MHz', mcs: 16, overhead: 0 },
        areas: [{ cells: 3 }],
        run: { duration: 1500 },
      });
      const peakMbps = peakOf(multicastOf(lines), (burst) => (burst.bitrate * paceOf(burst)) / 1e6);
      expect(peakMbps).toBeLessThanOrEqual(9.1584);
      expect(peakMbps).toBeGreaterThan(7);
      expect(result.blockedRequests).toBeGreaterThan(0);
      expect(requestsOf(lines)).toHaveLength(result.requests - result.blockedRequests);
      expect(lateRequests(lines)).toEqual([]);
    },
  );

  it('pool a tight cap better than ranking by listeners does', async () => {
    const document = {
      demand: { rate: 0.1 },
      delivery: { scheme: 'pooled', channels: 30 },
      cache: { policy: 'none' },
      run: { duration: '12h' },
    };
    const scenario = parseScenario(document);
    const demand = slottedDemand(
      syntheticRequests(scenario, await loadWorkload(scenario), 43_200),
      [7200, 43_200],
    );
    expect((await runOf(document)).result.cost).toBeLessThan(costByListeners(demand, 20));
  });

  it('fill a pooled cache with the beginnings when most viewers leave', async () => {
    const document = {
      catalog: { videos: 2, length: 100 },
      delivery: { scheme: 'pooled' },
      cache: { size: '25%' },
    };
    const requests = Array.from({ length: 30 }, (_, i) => ({
      at: 1000 * i,
      video: i % 3 ? 0 : 1,
      watched: 25,
    }));
    expect((await runOf(document, requests)).result.byteHitRatio).toBeCloseTo(1, 6);
  });

  it('split demand among areas by weight, each under its own cap', async () => {
    const areas = [
      { weight: 3, channels: 4 },
      { id: 'east', channels: 1 },
    ];
    const { result, lines } = await runOf({
      catalog: { videos: 3, length: 60 },
      demand: { rate: 1 },
      areas,
      run: { duration: 8000 },
    });
    // Three standard deviations of a Poisson count of 2,000.
    expectWithin(result.areas[1].requests, 2000, 0.07);
    expect(
      ['default', 'east'].map((id) => peakOf(multicastOf(lines).filter(({ area }) => area === id))),
    ).toEqual([4, 1]);
  });
});
