import fc from 'fast-check';
import { parseScenario } from '@cellcast/scenario';
import { streamsOf } from '@cellcast/video';
import { planOf } from '../../../test/support/runs';
import { makePlan } from './make-plan';

function paperPlan(scheme, { videos = 50, rate, cap = 200, cache = '0%' }) {
  return planOf({
    catalog: { videos },
    demand: { rate },
    delivery: { scheme, channels: cap },
    cache: { policy: scheme === 'fb' || scheme === 'hb' ? 'hot' : 'segment', size: cache },
  });
}

describe('the HMSC paper', () => {
  // The paper's equations with their misprints corrected (docs/delivery.md), worked out apart from this code.
  it.each([
    [{ rate: 0.6 }, '264.79', '304.7', '471.8'],
    [{ rate: 0.6, cache: '10%' }, '162.04', '263.4', '387.3'],
    [{ rate: 0.1 }, '120.17', '169.6', '159.3'],
    [{ rate: 0.1, cache: '20%' }, '70.98', '120.4', '115.4'],
  ])('costs at %j: %s, FB %s, HB %s', async (setting, hmsc, fb, hb) => {
    expect((await paperPlan('hmsc', setting)).cost.toFixed(2)).toBe(hmsc);
    expect((await paperPlan('fb', setting)).cost.toFixed(1)).toBe(fb);
    expect((await paperPlan('hb', setting)).cost.toFixed(1)).toBe(hb);
  });

  it('allocates its Figure 5', async () => {
    const plan = await paperPlan('hmsc', { videos: 4, rate: 0.11, cap: 4 });
    expect(plan.cost.toFixed(2)).toBe('189.33');
    expect((plan.unicastCost - plan.cost).toFixed(1)).toBe('206.7');
    expect(plan.videos.map(({ scheme, channels }) => `${scheme} ${channels}`)).toEqual([
      'HFM 2',
      'HFM 1',
      'HFM 1',
      'UNI 0',
    ]);
  });

  it('gives HFM to 37 videos and HHM to 13 at 0.1 requests a second', async () => {
    const { videos } = await paperPlan('hmsc', { rate: 0.1 });
    expect(
      ['HFM', 'HHM'].map((name) => videos.filter(({ scheme }) => scheme === name).length),
    ).toEqual([37, 13]);
  });

  it.each([
    [{ rate: 0.1 }, '94.5'],
    [{ rate: 0.6 }, '176.3'],
    [{ rate: 0.6, cache: '10%' }, '101.7'],
    [{ rate: 1 }, '201.2'],
    [{ rate: 0.6, videos: 320 }, '558.9'],
  ])('is bounded at %j by %s', async (setting, bound) => {
    expect((await paperPlan('hmsc', setting)).lowerBound.toFixed(1)).toBe(bound);
  });
});

/** Every layout of a video by equations (5), (8) and (11), in multiples of its bitrate. */
function layoutsByFormula(scheme, rate, length, cap) {
  const head = (segment, staggered) => {
    const window = segment / staggered;
    return (rate ** 2 * window ** 2 + 2 * rate * segment) / (2 * (rate * window + 1));
  };
  const total = (count, term) =>
    Array.from({ length: count }, (_, i) => term(i + 1)).reduce((a, b) => a + b, 0);
  const layouts = [{ channels: 0, mean: rate * length, peak: 0 }];
  for (let loops = 0; loops <= cap; loops++) {
    const [fast, harmonic, harmonicPace] = [
      length / 2 ** loops,
      length / (loops + 1),
      total(loops, (j) => 1 / j),
    ];
    if (scheme === 'fb') layouts.push({ channels: loops, mean: loops + rate * fast, peak: loops });
    if (scheme === 'hb')
      layouts.push({ channels: loops, mean: harmonicPace + rate * harmonic, peak: harmonicPace });
    for (let staggered = 1; scheme === 'hmsc' && staggered + loops <= cap; staggered++) {
      const channels = staggered + loops;
      const fastLoops = total(loops, (k) => 1 - Math.exp(-(2 ** (k - 1)) * rate * fast));
      const harmonicLoops = total(loops, (j) => (1 - Math.exp(-j * rate * harmonic)) / j);
      layouts.push({ channels, mean: head(fast, staggered) + fastLoops, peak: channels });
      layouts.push({
        channels,
        mean: head(harmonic, staggered) + harmonicLoops,
        peak: staggered + harmonicPace,
      });
    }
  }
  return layouts;
}

function bruteForce(scheme, [video, ...rest], cap, capacityMbps = Infinity) {
  if (!video) return 0;
  const costs = layoutsByFormula(scheme, video.rate, video.length, cap)
    .filter(({ peak }) => peak * video.mbps <= capacityMbps)
    .map(
      ({ channels, mean, peak }) =>
        mean * video.mbps +
        bruteForce(scheme, rest, cap - channels, capacityMbps - peak * video.mbps),
    );
  return Math.min(...costs);
}

async function summaryOf(videos, document) {
  const { delivery, terminal, cache, cost, radio } = parseScenario({
    cache: { policy: 'none' },
    ...document,
  });
  const streams = streamsOf(
    videos.map(({ length, mbps }, i) => ({
      id: `v${i}`,
      lengthSeconds: length,
      coding: 'single',
      bitrates: [mbps * 1e6],
    })),
  );
  const settings = { delivery, terminal, cache, cost, radio };
  const rates = videos.map(({ rate }) => rate);
  return (
    await makePlan({
      seed: 1,
      settings,
      cells: 1,
      channelCap: delivery.channels,
      streams,
      rates,
      retired: [],
    })
  ).summary;
}

const catalogue = fc.array(
  fc.record({
    length: fc.integer({ min: 10, max: 7200 }),
    mbps: fc.constantFrom(0.3, 1, 1, 2.5, 8),
    rate: fc.oneof(
      fc.constantFrom(0, 0.01),
      fc.integer({ min: -40, max: 0 }).map((power) => 10 ** (power / 10)),
    ),
  }),
  { minLength: 1, maxLength: 4 },
);

describe('the allocation', () => {
  it('equals brute force on small catalogues', () =>
    fc.assert(
      fc.asyncProperty(
        catalogue,
        fc.integer({ min: 0, max: 9 }),
        fc.constantFrom('hmsc', 'hmsc', 'fb', 'hb'),
        async (videos, channels, scheme) => {
          const { cost, channelsUsed } = await summaryOf(videos, {
            delivery: { scheme, channels },
          });
          expect(cost).toBeCloseTo(bruteForce(scheme, videos, channels), 7);
          expect(channelsUsed).toBeLessThanOrEqual(channels);
        },
      ),
      { numRuns: 400 },
    ));

  it('equals brute force where airtime binds and the count does not', () =>
    fc.assert(
      fc.asyncProperty(catalogue, async (videos) => {
        // 3.612 Mbit/s, heard by every viewer. At 1 Mbit/s or more, FB cannot use a fourth channel.
        const radio = { bandwidth: 20, mcs: 4, subframes: 5, overhead: 0, sinr: { deviation: 0 } };
        const some = videos.map((video) => ({ ...video, mbps: Math.max(1, video.mbps) }));
        const plan = await summaryOf(some, { delivery: { scheme: 'fb', channels: 8 }, radio });
        expect(plan.cost).toBeCloseTo(bruteForce('fb', some, 8, 3.612), 7);
      }),
      { numRuns: 100 },
    ));

  it('keeps both the count and the airtime', () =>
    fc.assert(
      fc.asyncProperty(catalogue, fc.integer({ min: 0, max: 30 }), async (videos, channels) => {
        const { radio, channelsUsed } = await summaryOf(videos, {
          delivery: { channels },
          radio: {},
        });
        expect(radio.plannedMbps).toBeLessThanOrEqual(radio.usableMbps);
        expect(channelsUsed).toBeLessThanOrEqual(channels);
      }),
      { numRuns: 60 },
    ));

  it('shares channels among equal videos', async () => {
    const { videos } = await planOf({
      catalog: { videos: 300 },
      demand: { rate: 3, zipf: 0 },
      delivery: { channels: 100 },
    });
    // The first channel saves more than the second, so each goes to another video.
    expect(videos.filter(({ channels }) => channels === 1)).toHaveLength(100);
  });
});

describe('joint planning', () => {
  // What a price on cache space alone achieves, with the paper's layouts.
  it.each([
    [{ rate: 0.6, cap: 200 }, 153.5],
    [{ rate: 0.6, cap: 50 }, 624.4],
    [{ rate: 0.1, cap: 20 }, 166.2],
  ])('costs no more at %j than %d', async (setting, reference) => {
    const plan = await paperPlan('joint', { ...setting, cache: '10%' });
    expect(plan.cost).toBeLessThanOrEqual(reference);
    expect(plan.channelsUsed).toBeLessThanOrEqual(setting.cap);
  });

  it('lies between the bound and HMSC', () =>
    fc.assert(
      fc.asyncProperty(
        catalogue,
        fc.integer({ min: 0, max: 12 }),
        fc.constantFrom('none', 'hot', 'segment'),
        fc.nat(100),
        async (videos, channels, policy, percent) => {
          const costOf = (scheme) =>
            summaryOf(videos, {
              delivery: { scheme, channels },
              cache: { policy, size: `${percent}%` },
            });
          const [joint, hmsc] = [await costOf('joint'), await costOf('hmsc')];
          expect(joint.cost).toBeLessThanOrEqual(hmsc.cost * (1 + 1e-9));
          expect(joint.cost).toBeGreaterThanOrEqual(joint.lowerBound * (1 - 1e-9));
        },
      ),
      { numRuns: 60 },
    ));
});

describe('a plan', () => {
  it('leaves the cost of pooled delivery to a simulation, and fills its cache', async () => {
    const plan = await paperPlan('pooled', { rate: 0.6, cache: '10%' });
    expect(plan.cost).toBeNull();
    expect(plan.notes.join()).toMatch(/needs a simulation/);
    // 10% of 50 hours at 1 Mbit/s.
    expect(plan.cache.filledBytes).toBeCloseTo(2.25e9, -1);
  });

  it('says what binds', async () => {
    const binds = async (channels, rate) =>
      (await planOf({ demand: { rate }, delivery: { scheme: 'fb', channels }, radio: {} })).radio
        .binds;
    expect(await binds(3, 0.6)).toBe('count');
    expect(await binds(200, 0.6)).toBe('airtime');
    expect(await binds(200, 0.001)).toBe('neither');
  });

  it('gives up multicast where its airtime in every cell costs more than it saves', async () => {
    const channelsUsed = async (cells) =>
      (
        await planOf({
          demand: { rate: 0.02 },
          cost: { airtime: 1000 },
          radio: {},
          areas: [{ cells }],
        })
      ).channelsUsed;
    expect(await channelsUsed(1)).toBeGreaterThan(0);
    // The top video has 9 viewers at a time, far under the break-even audience of 57 cells.
    expect(await channelsUsed(57)).toBe(0);
  });

  it('sends a base layer by multicast while a rarely wanted one goes by unicast', async () => {
    const { videos } = await planOf({
      catalog: { videos: 1, layers: ['1Mbps', '2Mbps'] },
      demand: { rate: 0.1, qualities: [99, 1] },
      delivery: { channels: 3 },
    });
    expect(videos).toMatchObject([
      { level: 1, scheme: 'HFM', channels: 3 },
      { level: 2, scheme: 'UNI' },
    ]);
    expect(videos[1].mbps).toBeCloseTo(0.001 * 3600);
  });
});
