import fc from 'fast-check';
import { Area } from '@cellcast/area';
import { loadWorkload } from '@cellcast/demand';
import { Audit, burstLine, requestLine } from '@cellcast/emulator';
import { networkOf } from '@cellcast/network';
import { makePlan, SCHEMES } from '@cellcast/planner';
import { mbsfnOf } from '@cellcast/radio';
import { parseScenario } from '@cellcast/scenario';

// Random areas, random things done to them, and the way to play those.

/** `test/area-search.slow.spec.ts` runs all cases, and the quick tier the first of them. */
export const RUNS_ALL = expect.getState().testPath.includes('.slow.');
export const RUNS = { numRuns: RUNS_ALL ? 150 : 12 };

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
const cap = fc.constantFrom(0, 1, 2, 3, 5, 12, 40);
// `airtime` needs a radio, so the areas that always have one try it.
const scheme = fc.constantFrom(
  ...SCHEMES.filter((name) => name !== 'airtime'),
  'hmsc',
  'pooled',
  'pooled',
);

const video = fc.record({
  lengthSeconds: fc.constantFrom(3, 17.3, 60, 128, 300),
  shape: fc.constantFrom(
    { coding: 'single', bitrates: [1e6] },
    { coding: 'single', bitrates: [3e5] },
    { coding: 'layers', bitrates: [2e5, 5e5] },
    { coding: 'ladder', bitrates: [4e5, 1.5e6] },
  ),
  rate: fc.constantFrom(0, 0.01, 0.1, 1),
  segmentSeconds: maybe(fc.constantFrom(1, 2.002, 6)),
});

const worldFields = {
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
};
export const world = fc.record(worldFields);

const radioScheme = fc.constantFrom('airtime', 'airtime', 'airtime', 'pooled', 'hmsc', 'hb');
const subframes = fc.constantFrom(0, 1, 2, 4, 6, 8, 'auto');
const mcs = fc.constantFrom(2, 8, 14, 20, 'auto');

/** Narrow carriers and weak signals, so that cells fill and multicast coverage has holes. */
export const radioWorld = fc.record({
  ...worldFields,
  seed: fc.nat(1000),
  delivery: fc.record({
    scheme: radioScheme,
    channels: fc.constantFrom(1, 3, 40, 40),
    segment: fc.constantFrom(0.7, 4),
    ahead: maybe(fc.constantFrom(0, 3, 30)),
    memory: fc.constantFrom(30, 100),
  }),
  terminal: fc.oneof(fc.constant({}), worldFields.terminal),
  demand: fc.record({ viewers: fc.record({ speed: maybe(fc.constantFrom(30, 120)) }) }),
  radio: fc
    .tuple(
      fc.record({
        bandwidth: fc.constantFrom(5, 10, 20),
        schedulingPeriod: fc.constantFrom(0.08, 0.32, 2.56),
        modificationPeriod: fc.constantFrom(0.64, 5.12),
        subframes,
        mcs,
      }),
      fc.constantFrom(
        { sinr: { mean: 8, deviation: 7 } },
        { sinr: { mean: 12, deviation: 0 } },
        { layout: { sites: 1, interferers: 1 } },
        { layout: { sites: 7, wrap: true } },
      ),
    )
    .map(([carrier, links]) => ({ ...carrier, ...links })),
});

const act = (name, fields = {}) =>
  fc.record({
    name: fc.constant(name),
    wait: fc.constantFrom(0, 0, 0.3, 1, 4, 7.77, 30),
    pick: fc.nat(1000),
    ...fields,
  });
const anyArea = [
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
];
const scriptOf = (...choices) =>
  fc.array(fc.oneof(...choices), { minLength: 10, maxLength: 70, size: 'max' });
export const acts = scriptOf(...anyArea);

const crowd = {
  weight: 8,
  arbitrary: act('request', { together: fc.constantFrom(3, 12), from: fc.constant(0) }),
};
const retune = act('replan', {
  changes: maybe(fc.record({ scheme: radioScheme })),
  radio: fc.record({ subframes, mcs }, { requiredKeys: [] }),
});
const move = act('move', {
  to: fc.oneof(
    fc.record({ cell: fc.constantFrom('c1', 'c2') }),
    fc.record({ sinrDb: fc.constantFrom(-20, -4, 3, 10, 25) }),
  ),
});
export const radioActs = scriptOf(
  ...anyArea,
  crowd,
  { weight: 2, arbitrary: retune },
  { weight: 6, arbitrary: move },
);
/** Nothing here gives an area a reason to drop a viewer. */
export const harmlessActs = scriptOf(anyArea[0], anyArea[1], crowd, {
  weight: 4,
  arbitrary: retune,
});

/** Its media has an even rate, so that seconds still tell bytes, but a channel must reserve more. */
function videoOf({ lengthSeconds, shape, segmentSeconds }, i) {
  const media = shape.bitrates.map((rate) => ({
    manifest: 'none',
    segmentSeconds,
    peakBitsPerSecond: 1.3 * rate,
    profile: [0, (rate * lengthSeconds) / 8],
  }));
  return { id: `v${i}`, lengthSeconds, ...shape, ...(segmentSeconds && { media }) };
}

/** Plays the acts into an area; `between` may swap the area for another after each. */
export async function play(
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
  const lines: object[] = scenario.radio
    ? [{ type: 'carrier', at: 0, ...mbsfnOf(scenario.radio) }]
    : [];
  const violations = [];
  const audit = new Audit(
    scenario.terminal,
    (index) => area.streams[index].lengthSeconds,
    (one) => violations.push(one),
  );
  // A recoded video is a new stream under the old name, so the log goes by stream.
  const named = (line, stream) => ({ ...line, video: stream });
  const observer = {
    move: (move) => lines.push({ type: 'move', ...move }),
    carrier: (change) => lines.push({ type: 'carrier', ...change }),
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
    } else if (step.name === 'move') {
      area.move(id, now, step.to);
    } else if (step.name === 'replan') {
      area.advance(now);
      const changes = (step.changes ?? step.radio) && { delivery: step.changes, radio: step.radio };
      area.adopt(await makePlan(area.planRequest(changes)), now);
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
    area,
    scenario,
    lines,
    violations,
    limits: [...caps, ...cuts],
    statuses,
    final: area.status(),
    streams: area.streams,
  };
}

export function throughJson(area, observer) {
  const text = JSON.stringify(area.snapshot(), (_, value) => (value?.next ? [...value] : value));
  return Area.restore(JSON.parse(text), observer);
}
