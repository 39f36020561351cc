import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { loadWorkload } from '@cellcast/demand';
import { simulate } from '@cellcast/emulator';
import { sumOf } from '@cellcast/kit';
import { requestStream } from '@cellcast/load';
import { areaIds, parseScenario } from '@cellcast/scenario';
import { cellcast, cellcastJson, scratchFolder, sets } from './support/cli';
import { burstsOf } from './support/log-check';
import { expectWithin, planOf, runOf } from './support/runs';
import { serve } from './support/server';
import { study } from './support/tiers';

const scratch = scratchFolder();

describe("an area's requests", () => {
  const weights = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 4 });
  const row = fc.record({
    video: fc.nat(4),
    area: fc.option(fc.nat(1)),
    cell: fc.option(fc.nat(5), { freq: 2 }),
  });

  /** By command, the requests of each area. */
  async function countsOf(document, untilSeconds = Infinity) {
    const scenario = parseScenario(document);
    const workload = await loadWorkload(scenario);
    const ids = areaIds(scenario);
    const { edges } = await study(document);
    const load = ids.map(() => 0);
    sending: for await (const batch of requestStream(scenario, workload)) {
      for (const { at, area } of batch) {
        if (at >= untilSeconds) break sending;
        load[ids.indexOf(area)]++;
      }
    }
    return {
      simulate: (await simulate(scenario, workload)).areas.map(({ requests }) => requests),
      cache: ids.map((id) =>
        sumOf(edges, ({ cache, requests }) => (cache.startsWith(`${id}/`) ? requests : 0)),
      ),
      load,
    };
  }

  const base = (given: number[]) => ({
    areas: given.map((weight, i) => ({ id: `a${i}`, weight })),
    catalog: { videos: 5, length: 20 },
    delivery: { scheme: 'uni' },
  });

  it('are the same in `simulate`, `cache` and `load`, from a trace', () =>
    fc.assert(
      fc.asyncProperty(
        weights,
        fc.array(row, { minLength: 20, maxLength: 200 }),
        async (given, rows) => {
          const named = (prefix: string, number) => (number === null ? '' : prefix + number);
          const lines = rows.map(
            ({ video, area, cell }, i) =>
              `${i},v${video},${named('a', area)},${named('x', cell)}\n`,
          );
          const trace = scratch.write('routed.csv', `time,video,area,cell\n${lines.join('')}`);
          const { simulate, cache, load } = await countsOf({ ...base(given), demand: { trace } });
          expect(sumOf(simulate, Number)).toBe(rows.length);
          expect({ cache, load }).toEqual({ cache: simulate, load: simulate });
        },
      ),
      { numRuns: 25 },
    ));

  it('are the same in all three, from synthetic demand', () =>
    fc.assert(
      fc.asyncProperty(weights, fc.nat(99), async (given, seed) => {
        const document = { ...base(given), seed, run: { duration: 500, warmup: 0 } };
        const { simulate, cache, load } = await countsOf(document, 500);
        expect({ cache, load }).toEqual({ cache: simulate, load: simulate });
      }),
      { numRuns: 10 },
    ));

  it('reach a controller so, while it still puts those that name no area in its first', async () => {
    const lines = Array.from({ length: 200 }, (_, i) => `${i},v${i % 7}\n`);
    const trace = scratch.write('two.csv', `time,video\n${lines.join('')}`);
    const flags = sets({ 'demand.trace': trace, areas: '[{weight: 3}, {weight: 1}]' });
    const server = await serve(flags);
    const admitted = async () =>
      (await server.get('/v1/status')).body.areas.map(({ requests }) => requests);
    expect(cellcast(['load', server.url, ...flags, '--rate', '1000']).status).toBe(0);
    const [first, second] = cellcastJson(['simulate', ...flags]).areas.map(
      ({ requests }) => requests,
    );
    expect(await admitted()).toEqual([first, second]);
    // Four standard deviations of the binomial count.
    expect(Math.abs(first - 150)).toBeLessThan(25);
    for (let i = 0; i < 20; i++) await server.post('/v1/requests', { video: 'v1' });
    expect(await admitted()).toEqual([first + 20, second]);
  });
});

describe('an area added through the API', () => {
  it("is planned like the scenario's own, and needs none of its files", async () => {
    const topology = scratch.write(
      'gone.yaml',
      `caches: [{name: top, size: 4%, cost: 0.2}, {name: a, parent: top}, {name: b, parent: top, size: 2%}]
origins: [{name: near, at: a, delay: 1ms, videos: [v2]}, {name: far}]`,
    );
    const server = await serve(
      sets({
        'tiers.topology': topology,
        'tiers.placement': 'planned',
        'demand.viewers': '{leave: 1, watched: 0.1}',
      }),
    );
    rmSync(topology);
    expect((await server.post('/v1/areas', { id: 'new' })).status).toBe(201);
    for (const route of ['plan', 'cache']) {
      const [own, added] = await Promise.all(
        ['default', 'new'].map((id) => server.get(`/v1/areas/${id}/${route}`)),
      );
      expect(added.body).toEqual(own.body);
    }
    expect((await server.post('/v1/areas', { id: 'wide', cells: 5 })).body.cells).toHaveLength(5);

    const { body } = await server.post('/v1/areas/new/plan/preview', {
      delivery: { scheme: 'pooled' },
    });
    expect(body.simulated).toBe(true);
    const document = {
      tiers: { topology: 'tree', levels: 2, size: ['1%', '4%'], placement: 'planned' },
    };
    const whole = await planOf({ ...document, delivery: { scheme: 'pooled' } });
    // Had the trial's viewers watched to the end, it could not have come under their bound.
    expect(body.predictedCost).toBeLessThan(whole.lowerBound);
    expect(body.predictedCost).toBeGreaterThan(body.lowerBound);
  });
});

describe("a tier's price", () => {
  const tight = { catalog: { videos: 10, length: 300 }, run: { duration: 1500, warmup: 300 } };
  const multicasts = async (document: object) =>
    burstsOf(
      (await runOf({ ...tight, delivery: { scheme: 'pooled', channels: 6 }, ...document })).lines,
    )
      .filter(({ request }) => !request)
      .map(({ video, start, from }) => [video, start, from].join())
      .sort();

  it("makes pooled delivery bid as with no cache, where it is the origin's", async () => {
    const tiers = { levels: 1, size: '30%', placement: 'planned' };
    const uncached = await multicasts({ cache: { policy: 'none' } });
    expect(await multicasts({ tiers: { ...tiers, cost: 1 } })).toEqual(uncached);
    expect(await multicasts({ tiers })).not.toEqual(uncached);
  });

  it('counts in a joint plan as `cost.cache` would', async () => {
    const delivery = { scheme: 'joint', channels: 50 };
    const tiered = await planOf({
      delivery,
      tiers: { levels: 1, size: '10%', placement: 'planned', cost: 0.6 },
    });
    expectWithin(tiered.cost, (await planOf({ delivery, cost: { cache: 0.6 } })).cost, 1e-9);
  });
});

describe('the output', () => {
  it.each(['plan', 'simulate'])("of `%s` says where a trace's sizes were not used", (command) => {
    const notes = (size: number) => {
      const trace = scratch.write(
        'sized.csv',
        `time,video,length,size\n0,a,8,${size}\n5,a,8,${size}\n`,
      );
      return cellcastJson([command, ...sets({ 'demand.trace': trace })]).notes.join();
    };
    expect(notes(5e6)).toMatch(/size given for 1 video was not used/);
    // 8 s at the default 1 Mbit/s.
    expect(notes(1e6)).not.toMatch(/size given/);
  });

  it.each(['plan', 'simulate', 'cache'])(
    'of `%s` says where the wall clock cut a solve short',
    (command) => {
      const notes = (videos: number, timeLimit: string) =>
        cellcastJson([
          command,
          ...sets({
            catalog: `{videos: ${videos}, length: 40, ladder: [1Mbps, 2Mbps, 3.3Mbps]}`,
            tiers: `{levels: 3, size: 7%, unit: segment, placement: rippleclassic, ripple: {timeLimit: ${timeLimit}}}`,
            'run.duration': '10min',
          }),
        ]).notes.join();
      expect(notes(40, '0.000001')).toMatch(
        /ran out of time.*same seed may give another result.*fell back on RippleFinder/s,
      );
      expect(notes(1, '10min')).not.toMatch(/out of time/);
    },
  );
});
