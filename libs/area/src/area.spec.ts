import fc from 'fast-check';
import { loadWorkload } from '@cellcast/demand';
import { Audit, burstLine, requestLine } from '@cellcast/emulator';
import { networkOf } from '@cellcast/network';
import { makePlan, SCHEMES } from '@cellcast/planner';
import { Carrier } from '@cellcast/radio';
import { parseScenario } from '@cellcast/scenario';
import {
  burstsOf,
  lateRequests,
  megabitsOf,
  multicastOf,
  paceOf,
  peakOf,
  sentForNobody,
} from '../../../test/support/log-check';
import { Area } from './index';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 150);
const SEED = Number(process.env.PROPERTY_SEED ?? 20_26);

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
const cap = fc.constantFrom(0, 1, 2, 3, 5, 12, 40);
const scheme = fc.constantFrom(...SCHEMES, 'hmsc', 'pooled', 'pooled');

const video = fc.record({
  lengthSeconds: fc.constantFrom(3, 17.3, 60, 128, 300),
  shape: fc.constantFrom(
    { coding: 'single', bitrates: [1e6] },
    { coding: 'single', bitrates: [3e5] },
    { coding: 'layers', bitrates: [2e5, 5e5] },
    { coding: 'ladder', bitrates: [4e5, 1.5e6] },
  ),
  rate: fc.constantFrom(0, 0.01, 0.1, 1),
});

const world = fc.record({
  videos: fc.array(video, { minLength: 1, maxLength: 4 }),
  delivery: fc.record({
    scheme,
    channels: cap,
    segment: fc.constantFrom(0.7, 4),
    replan: maybe(fc.constant(10)),
    memory: fc.constant(100),
  }),
  terminal: fc.record({
    receive: fc.option(fc.constantFrom(1, 2, 2.5, 3), { nil: undefined, freq: 2 }),
    buffer: maybe(fc.constantFrom(0, 5, 20, 60)),
  }),
  cache: fc.record({
    policy: fc.constantFrom('none', 'hot', 'segment'),
    size: fc.constantFrom('10%', '60%'),
  }),
  radio: maybe(
    fc.record({
      bandwidth: fc.constantFrom(5, 20),
      schedulingPeriod: fc.constantFrom(0.08, 2.56),
      subframes: fc.constantFrom(6, 6, 2, 0),
      layout: fc.constantFrom(undefined, undefined, undefined, { sites: 1, interferers: 1 }),
    }),
  ),
  tiers: maybe(
    fc.record({
      levels: fc.constant(2),
      size: fc.constantFrom('15%', '50%'),
      unit: fc.constantFrom('video', 'segment'),
      placement: fc.constantFrom('planned', 'lce', 'lcd', 'probcache'),
      eviction: fc.constantFrom('lru', 'lfu', 'random'),
    }),
  ),
});

const act = (name, fields = {}) =>
  fc.record({
    name: fc.constant(name),
    wait: fc.constantFrom(0, 0, 0.3, 1, 4, 7.77, 30),
    pick: fc.nat(1000),
    ...fields,
  });
const acts = fc.array(
  fc.oneof(
    {
      weight: 12,
      arbitrary: act('request', {
        together: fc.constantFrom(1, 1, 1, 5),
        from: fc.oneof(fc.constant(0), fc.constant(0), share),
      }),
    },
    { weight: 3, arbitrary: act('leave') },
    act('pause'),
    { weight: 2, arbitrary: act('resume', { to: maybe(share) }) },
    act('replan', { changes: maybe(fc.record({ scheme, channels: cap })) }),
    act('fault', {
      kind: fc.constantFrom('cache', 'cell', 'channels', 'channels'),
      channels: cap,
      duration: fc.constantFrom(2, 40),
    }),
    act('recode', { video }),
  ),
  { minLength: 10, maxLength: 70, size: 'max' },
);

function videoOf({ lengthSeconds, shape }, i) {
  return { id: `v${i}`, lengthSeconds, ...shape };
}

/** Plays the acts into an area; `between` may swap the area for another after each. */
async function play(
  { videos, ...document },
  script,
  between = (area, observer) => (observer && area) as Area,
) {
  const scenario = parseScenario(
    JSON.parse(JSON.stringify({ ...document, areas: [{ cells: 2 }] })),
  );
  const workload = {
    ...(await loadWorkload(scenario)),
    videos: videos.map(videoOf),
    rates: videos.map(({ rate }) => rate),
  };
  const [setup] = (await networkOf(scenario, workload)).setups;
  const lines = [];
  const violations = [];
  const audit = new Audit(
    scenario.terminal,
    (index) => area.streams[index].lengthSeconds,
    (one) => violations.push(one),
  );
  // A recoded video is a new stream under the old name, so the log goes by stream.
  const named = (line, stream) => ({ ...line, video: stream });
  const observer = {
    burst(burst) {
      audit.burst(burst);
      lines.push(named(burstLine(burst, area.streams[burst.stream], undefined), burst.stream));
    },
    viewing(viewing) {
      audit.viewing(viewing);
      lines.push(
        named(requestLine(viewing, area.streams[viewing.stream], undefined), viewing.stream),
      );
    },
  };
  let area = new Area(setup, observer);
  area.adopt(await makePlan(area.planRequest()), 0);

  const caps = [{ at: 0, cap: scenario.delivery.channels, until: Infinity }];
  const cuts = [];
  const statuses = [];
  let now = 0;
  let requests = 0;
  for (const step of script) {
    now += step.wait;
    const ids = [...Array(requests).keys()].slice(-8).map((i) => `r${i}`);
    const id = ids[step.pick % ids.length] ?? 'nobody';
    const videoId = `v${step.pick % videos.length}`;
    if (step.name === 'request') {
      const from = step.from * area.video(videoId).video.lengthSeconds;
      for (let i = 0; i < step.together; i++)
        area.request(
          { id: `r${requests++}`, video: videoId, quality: 1 + (step.pick % 3), from },
          now,
        );
    } else if (step.name === 'resume') {
      area.resume(id, now, step.to === undefined ? undefined : step.to * 60);
    } else if (step.name === 'replan') {
      area.advance(now);
      area.adopt(await makePlan(area.planRequest(step.changes && { delivery: step.changes })), now);
      caps.at(-1).until = now;
      caps.push({ at: now, cap: area.settings.delivery.channels, until: Infinity });
    } else if (step.name === 'fault') {
      const caches = area.cached().map(({ cache }) => cache);
      const target = {
        cache: caches[step.pick % caches.length],
        cell: `c${1 + (step.pick % 2)}`,
        channels: step.channels,
      };
      area.fault({ [step.kind]: target[step.kind], duration: step.duration }, now);
      if (step.kind === 'channels')
        cuts.push({ at: now, cap: step.channels, until: now + step.duration });
    } else if (step.name === 'recode') {
      area.putVideo(videoOf(step.video, step.pick % videos.length), step.video.rate, now);
    } else {
      area[step.name](id, now);
    }
    audit.settle(now, area.multicastOnAir());
    statuses.push({
      ...area.status(),
      held: area.cached(),
      viewers: area.viewerIds().map((one) => area.viewer(one)),
    });
    area = between(area, observer);
  }
  area.finish();
  audit.settle(area.now, []);
  return {
    scenario,
    lines,
    violations,
    limits: [...caps, ...cuts],
    statuses,
    final: area.status(),
    streams: area.streams,
  };
}

function holds(check) {
  return fc.assert(fc.asyncProperty(world, acts, check), { seed: SEED, numRuns: RUNS });
}

describe('an area under random catalogues, caps, crowds, leaves, seeks, replans and faults', () => {
  it('leaves nobody late, passes no limit and accounts for every byte', () =>
    holds(async (given, script) => {
      const { scenario, lines, violations, limits, statuses, final, streams } = await play(
        given,
        script,
      );
      expect(violations).toEqual([]);
      expect(lateRequests(lines)).toEqual([]);

      const multicast = multicastOf(lines);
      for (const { at, cap, until } of limits)
        expect(peakOf(multicast, undefined, [at, until])).toBeLessThanOrEqual(cap);
      for (const burst of burstsOf(lines))
        if (burst.end - burst.start > 0.01) expect(paceOf(burst)).toBeLessThan(1.0001);
      if (scenario.radio) {
        const { usableBitsPerSecond, unicastAirtimeLimit } = new Carrier({
          ...scenario.radio,
          layout: undefined,
        });
        expect(peakOf(multicast, (burst) => burst.bitrate * paceOf(burst))).toBeLessThanOrEqual(
          usableBitsPerSecond + 10,
        );
        for (const cell of statuses.flatMap(({ cells }) => cells))
          expect(cell.unicastAirtime).toBeLessThanOrEqual(unicastAirtimeLimit + 1e-9);
      }
      const schemes = [given.delivery.scheme, ...script.map(({ changes }) => changes?.scheme)];
      if (!schemes.includes('fb') && !schemes.includes('hb'))
        expect(sentForNobody(lines)).toEqual([]);

      const served =
        final.bytes.origin.unicast +
        final.bytes.origin.multicast +
        final.tiers.reduce((all, tier) => all + tier.servedBytes, 0);
      expect(served / 125_000).toBeCloseTo(megabitsOf(burstsOf(lines)), 4);
      const cached = burstsOf(lines).map((burst) => ({ ...burst, from: 0, to: burst.cached }));
      expect((final.bytes.cache.unicast + final.bytes.cache.multicast) / 125_000).toBeCloseTo(
        megabitsOf(cached),
        4,
      );
      for (const { tiers, held } of statuses) {
        for (const tier of tiers)
          expect(tier.occupancyBytes).toBeLessThanOrEqual(tier.capacityBytes + 1);
        if (script.some(({ name }) => name === 'recode')) continue;
        for (const { level, parts } of held) {
          const bitrate = (part) =>
            streams.find(({ video, level }) => video === part.video && level === part.level)
              .bitsPerSecond;
          const bytes =
            megabitsOf(parts.map((part) => ({ ...part, bitrate: bitrate(part) }))) * 125_000;
          expect(bytes).toBeLessThanOrEqual(
            tiers[level - 1].capacityBytes / tiers[level - 1].caches + parts.length + 1,
          );
        }
      }
    }));

  it('goes on from a JSON snapshot exactly as it would have', () =>
    holds(async (given, script) => {
      const straight = await play(given, script);
      const restored = await play(given, script, (area, observer) =>
        Area.restore(
          JSON.parse(
            JSON.stringify(area.snapshot(), (_, value) => (value?.next ? [...value] : value)),
          ),
          observer,
        ),
      );
      expect(JSON.stringify(restored.lines)).toBe(JSON.stringify(straight.lines));
      expect(JSON.stringify(restored.statuses)).toBe(JSON.stringify(straight.statuses));
    }));
});
