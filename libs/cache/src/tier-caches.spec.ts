import fc from 'fast-check';
import { Random, sumOf } from '@cellcast/kit';
import { bytesOf, catalogBytes } from '@cellcast/video';
import { setupOf, streamsFor, tiersFor } from '../../../test/support/tiers';
import { EVICTIONS } from './eviction';
import { ALL_CELLS, ORIGIN } from './parts/edge-caches';
import { createTierCaches } from './tier-caches';
import { ancestry } from './topology/paths';
import { FORWARDINGS, ON_DEMAND_PLACEMENTS, PLACEMENTS } from './topology/settings';

describe.each(PLACEMENTS)('%s, under seeded draws and faults', (placement) => {
  const onDemand = (ON_DEMAND_PLACEMENTS as readonly string[]).includes(placement);
  const settings = fc.record({
    levels: fc.integer({ min: 1, max: 3 }),
    size: fc.constantFrom('3%', '11%', '40%'),
    unit: fc.constantFrom('video', 'segment'),
    eviction: fc.constantFrom(...EVICTIONS),
    forwarding: onDemand ? fc.constantFrom(...FORWARDINGS) : fc.constant('shortest'),
  });
  const streams = streamsFor(5, { coding: 'layers', bitrates: [801, 1203], lengthSeconds: 10 });
  const rates = streams.map(({ index }) => 1 / (1 + index));

  it('serves only what it holds, keeps to its size, and goes on alike from a snapshot', async () => {
    await fc.assert(
      fc.asyncProperty(
        settings,
        fc.integer({ min: 1, max: 5 }),
        fc.nat(),
        async (chosen, cells, seed) => {
          const tiers = { ...chosen, placement, probability: 0.5, rtt: { beta: 3, entries: 2 } };
          const { caches, setup } = await tiersFor(tiers, streams, rates, cells);
          const names = setup.caches.map((cache) => cache.name);
          const capacity = caches.tiers()[0].capacityBytes / cells;
          const random = new Random(seed);
          let twin = createTierCaches(setup, catalogBytes(streams), 2);
          twin.restore(caches.snapshot());
          for (let step = 0; step < 120; step++) {
            if (step % 40 === 39) {
              twin = createTierCaches(setup, catalogBytes(streams), 2);
              twin.restore(JSON.parse(JSON.stringify(caches.snapshot())));
            }
            const name = names[random.below(names.length)];
            const fate = random.next();
            if (fate < 0.03) for (const each of [caches, twin]) each.lose(name);
            if (fate > 0.9) expect(twin.recover(name)).toBe(caches.recover(name));

            const stream = streams[Math.floor(streams.length * random.next() ** 2)];
            const position = 10 * random.next();
            const cell = random.below(cells + 1) - 1;
            const nearestOf = (leaf: number) => {
              const holds = (cache: number) =>
                caches
                  .held(names[cache])
                  .some((p) => p.stream === stream.index && p.from <= position && position < p.to);
              return setup.caches[ancestry(setup, leaf).find(holds) ?? -1]?.level ?? Infinity;
            };
            const leaves = cell === ALL_CELLS ? setup.leafOfCell : [setup.leafOfCell[cell]];
            const nearest = Math.max(...leaves.map(nearestOf));

            const draw = { ...caches.lookUp(stream, position, cell) };
            expect(twin.lookUp(stream, position, cell)).toEqual(draw);
            expect(draw.until).toBeGreaterThan(position);
            if (chosen.forwarding === 'shortest' || cell === ALL_CELLS)
              expect(draw.level || Infinity).toBe(nearest);
            // On demand, each of up to 30 units is rounded down to whole bytes.
            const bytes = sumOf(caches.held(name), (p) =>
              bytesOf(streams[p.stream], p.to - p.from),
            );
            expect(bytes).toBeLessThan(capacity + (onDemand ? 30 : 1));
            for (const tier of caches.tiers())
              expect(tier.occupancyBytes).toBeLessThanOrEqual(tier.capacityBytes);
          }
        },
      ),
      { numRuns: 10 },
    );
  });
});

describe('planned content', () => {
  const streams = streamsFor(4);
  const rates = [1, 4, 3, 2];

  it('puts the busiest parts nearest, and cuts the one that straddles two levels', async () => {
    const { caches } = await tiersFor(
      { levels: 2, size: 150, placement: 'planned' },
      streams,
      rates,
    );
    expect(caches.held('L1-2')).toEqual([
      { stream: 1, from: 0, to: 100 },
      { stream: 2, from: 0, to: 50 },
    ]);
    expect(caches.held('L2-1')).toEqual([
      { stream: 2, from: 50, to: 100 },
      { stream: 3, from: 0, to: 100 },
    ]);
    expect(caches.lookUp(streams[2], 10, ALL_CELLS)).toMatchObject({ level: 1, until: 50 });
    expect(caches.lookUp(streams[0], 10, 0)).toMatchObject({
      level: ORIGIN,
      until: Infinity,
      hops: 3,
    });
  });

  it('sends a multicast from the origin while one cell lacks the part', async () => {
    const { caches } = await tiersFor(
      { levels: 2, size: 150, placement: 'planned' },
      streams,
      rates,
    );
    caches.lose('L1-1');
    expect(caches.lookUp(streams[1], 0, 1).level).toBe(1);
    expect(caches.lookUp(streams[1], 0, ALL_CELLS).level).toBe(ORIGIN);
    expect(caches.lookUp(streams[3], 0, ALL_CELLS).level).toBe(2);
    expect(caches.recover('L1-1')).toBe(150);
    expect(caches.recover('L1-1')).toBe(0);
  });

  it("lets an answer run on past changes that do not alter the area's source", () => {
    const caches = createTierCaches(
      setupOf({ levels: 2, size: 100, placement: 'planned' }),
      400,
      1,
    );
    const part = (from: number, to: number) => [{ stream: 0, from, to, bitsPerSecond: 8 }];
    const contents = [
      { caches: ['L1-1'], parts: part(10, 20) },
      { caches: ['L2-1'], parts: part(0, 70) },
    ];
    expect(caches.install(contents)).toBe(80);
    expect(caches.install(contents)).toBe(0);
    expect(caches.lookUp(streams[0], 0, 0).until).toBe(10);
    expect(caches.lookUp(streams[0], 0, ALL_CELLS)).toMatchObject({ level: 2, until: 70 });
  });
});

describe('on demand', () => {
  it('moves a copy one level down for each hit under LCD, past a lost cache', async () => {
    const [stream] = streamsFor(1);
    const { caches } = await tiersFor({ topology: 'path', size: 100, placement: 'lcd' }, [stream]);
    caches.lose('L3-1');
    expect([1, 2, 3, 4, 5].map(() => caches.lookUp(stream, 0, 0).hops)).toEqual([5, 4, 2, 1, 1]);
  });

  it('leaves one copy in each cache that a multicast passes', async () => {
    const [stream] = streamsFor(1);
    const { caches } = await tiersFor({ levels: 3, size: 500 }, [stream]);
    expect(caches.lookUp(stream, 0, ALL_CELLS)).toMatchObject({
      level: ORIGIN,
      admittedBytes: 100,
    });
    expect(caches.tiers().map((tier) => tier.occupancyBytes)).toEqual([400, 200, 100]);
    expect(caches.lookUp(stream, 0, ALL_CELLS)).toMatchObject({ level: 1, admittedBytes: 0 });
  });

  it('steps through segments whose ends do not add up exactly', async () => {
    const [stream] = streamsFor(1, { lengthSeconds: 70, bitrates: [800] });
    const { caches } = await tiersFor({ levels: 1, size: '100%', unit: 'segment', segment: 0.7 }, [
      stream,
    ]);
    let draws = 0;
    for (let at = 0; at < 69.9; draws++) at = caches.lookUp(stream, at, 0).until;
    expect(draws).toBe(100);
    expect(caches.held('L1-1')).toEqual([{ stream: 0, from: 0, to: 70 }]);
  });
});
