import { loadWorkload } from '@cellcast/demand';
import { networkOf } from '@cellcast/network';
import { makePlan } from '@cellcast/planner';
import { parseScenario } from '@cellcast/scenario';
import { Area } from './area';

// At 15 dB a viewer has MCS 20, whose block at 10 MHz is 19,848 bits (TS 36.213), less a tenth.
const LINK = 19_848 * 900;
/** Each viewer takes a quarter of the cell. */
const QUARTERS = { catalog: { videos: 1, length: 400, bitrate: LINK / 4 } };
/** Ten pieces of 3.84 s, sent as they play. So long a memory forecasts no audience. */
const TEN_PIECES = {
  catalog: { videos: 1, length: 38.4 },
  delivery: { ahead: 0, memory: '100000h', without: ['filling'] },
  radio: { subframes: 6 },
};

async function areaOf({ delivery = {}, radio = {}, ...rest }, stored = (plan) => plan) {
  const scenario = parseScenario({
    ...rest,
    delivery: { scheme: 'airtime', ...delivery },
    radio: { subframes: 0, sinr: { deviation: 0 }, ...radio },
  });
  const bursts = [];
  const changes = [];
  const area = new Area((await networkOf(scenario, await loadWorkload(scenario))).setups[0], {
    burst: ({ request = 'all', start, end, from, to }) =>
      bursts.push([request, ...[start, end, from, to].map((figure) => Number(figure.toFixed(3)))]),
    carrier: (change) => changes.push(change),
  });
  area.adopt(stored(await makePlan(area.planRequest())), 0);
  return {
    area,
    changes,
    ask: (id: string, at: number, more = {}) =>
      area.request({ id, video: 'v1', ...more }, at)?.reason,
    retune: async (radio: object, at: number) =>
      area.adopt(await makePlan(area.planRequest({ radio })), at),
    /** Who gets it, its start and end, and its first and last position. */
    schedule: () => (area.finish(), bursts.sort((a, b) => a[0].localeCompare(b[0]) || a[1] - b[1])),
  };
}

const piecesFrom = (first: number, zero: number) =>
  Array.from({ length: 10 - first }, (_, i) =>
    [
      zero + 3.84 * (first + i),
      zero + 3.84 * (first + i + 1),
      3.84 * (first + i),
      3.84 * (first + i + 1),
    ].map((figure) => Number(figure.toFixed(3))),
  ).map((figures) => ['all', ...figures]);

describe('airtime, worked out on paper', () => {
  it('sends ahead with the whole cell, and shares it by the work that is left', async () => {
    const { ask, schedule } = await areaOf(QUARTERS);
    ask('a', 0);
    ask('b', 50);
    // At 50 s, 200 + 400 s of video are left, which take 150 s at four times the bitrate.
    expect(schedule()).toEqual([
      ['a', 0, 50, 0, 200],
      ['a', 50, 200, 200, 400],
      ['b', 50, 200, 0, 400],
    ]);
  });

  it('admits just those whose deadlines can be kept', async () => {
    const { ask } = await areaOf(QUARTERS);
    expect(['a', 'b', 'c'].map((id) => ask(id, 0))).toEqual([undefined, undefined, undefined]);
    // At 240 s those three need 60 s of the cell within 160 s, and each new viewer 40 s more.
    expect(['d', 'e', 'f'].map((id) => ask(id, 240))).toEqual([undefined, undefined, 'cell-full']);
  });

  it.each([
    [{}, 150],
    [{ delivery: { ahead: 60 } }, 60],
    [{ terminal: { buffer: 30 } }, 30],
    [{ terminal: { receive: 2 } }, 50],
    [{ delivery: { ahead: 0 } }, 0],
  ])('counts what a leaver never watches under %j', async (limits, seconds) => {
    const { area, ask } = await areaOf({ ...QUARTERS, ...limits });
    ask('a', 0);
    area.leave('a', 50);
    expect((8 * area.status().unwatchedBytes) / (LINK / 4)).toBeCloseTo(seconds, 6);
  });

  it('turns unicast into multicast when a second viewer makes that pay', async () => {
    // One cell's multicast at MCS 16 (15,264 bits) takes the airtime of 1.3 such viewers.
    const { ask, schedule } = await areaOf(TEN_PIECES);
    ask('a', 384);
    ask('b', 390);
    expect(schedule()).toEqual([
      ['a', 384, 391.68, 0, 7.68],
      ...piecesFrom(2, 384),
      ['b', 390, 397.68, 0, 7.68],
    ]);
  });

  it('waits for a third where the multicast takes two cells', async () => {
    const { ask, schedule } = await areaOf({ ...TEN_PIECES, areas: [{ cells: 2 }] });
    ask('a', 384);
    ask('b', 390);
    ask('c', 398);
    expect(schedule()).toEqual([
      ['a', 384, 399.36, 0, 15.36],
      ...piecesFrom(4, 384),
      ['b', 390, 405.36, 0, 15.36],
      ['c', 398, 413.36, 0, 15.36],
    ]);
  });

  it('waits for the MCCH to announce its sessions', async () => {
    const { area, ask, schedule } = await areaOf({
      ...TEN_PIECES,
      delivery: { ...TEN_PIECES.delivery, channels: 0 },
    });
    area.adopt(await makePlan(area.planRequest({ delivery: { channels: 5 } })), 384.1);
    ask('a', 384.1);
    ask('b', 384.1);
    // The boundary after 384 s is at 389.12 s, too late for the piece that plays at 387.94 s.
    expect(schedule().filter(([who]) => who === 'all')).toEqual(piecesFrom(2, 384));
  });

  it('rescues a viewer whose cell is full only under a plan of format 3, whose journal did', async () => {
    const ofFormat3 = (plan) => ({ ...plan, scheduler: undefined, books: true });
    const full = async (without: string[], stored?) => {
      const delivery = { memory: '100000h', without };
      const { ask } = await areaOf(
        {
          catalog: { ...QUARTERS.catalog, videos: 4 },
          delivery,
          radio: { subframes: 5 },
          areas: [{ cells: 9 }],
        },
        stored,
      );
      // Half a carrier holds two. At 100 s, three would need 200 s of it within 300 s, and it has 150.
      return [
        ask('a', 0, { cell: 'c1' }),
        ask('b', 100, { cell: 'c1', video: 'v2' }),
        ask('c', 100, { cell: 'c1', video: 'v3' }),
      ];
    };
    expect(await full(['rescue'], ofFormat3)).toEqual([undefined, undefined, 'cell-full']);
    expect(await full([], ofFormat3)).toEqual([undefined, undefined, undefined]);
    expect(await full([])).toEqual([undefined, undefined, 'cell-full']);
    expect(await full(['rescue', 'weights'])).toEqual([undefined, undefined, 'cell-full']);
  });
});

describe('a viewer who moves', () => {
  it('gets by unicast what it can no longer decode, and listens again when it can', async () => {
    const { area, ask, schedule } = await areaOf(TEN_PIECES);
    ask('a', 384);
    ask('b', 390);
    // MCS 16 needs 7.3 dB. The multicast sends position x at 384 + x, and b plays it at 390 + x.
    area.move('b', 400, { sinrDb: 5 });
    area.move('b', 403, { sinrDb: 15 });
    expect(schedule().filter(([who]) => who === 'b')).toEqual([
      ['b', 390, 397.68, 0, 7.68],
      ['b', 406, 409, 16, 19],
    ]);
  });

  it('plays on without coverage for as long as it has video, and is then dropped', async () => {
    const { area, ask } = await areaOf(QUARTERS);
    ask('a', 0);
    expect(area.move('a', 10, { sinrDb: -20 })).toBeUndefined();
    area.advance(39.9);
    expect(area.status()).toMatchObject({ viewers: 1, dropped: 0 });
    area.advance(40.1);
    expect(area.status()).toMatchObject({ viewers: 0, dropped: 1, droppedOutOfCoverage: 1 });
  });

  it.each(['airtime', 'uni'])(
    'is dropped by a full cell under %s, and nobody else is',
    async (scheme) => {
      const { area, ask } = await areaOf({
        ...QUARTERS,
        delivery: { scheme, ahead: 0 },
        areas: [{ cells: 2 }],
      });
      for (const id of ['a', 'b', 'c', 'd']) ask(id, 0, { cell: 'c1' });
      ask('mover', 0, { cell: 'c2' });
      expect(area.move('mover', 10, { cell: 'c1' })).toMatchObject({
        reason: 'cell-full',
        blocked: true,
      });
      expect(area.viewerIds()).toEqual(['a', 'b', 'c', 'd']);
      expect(area.status()).toMatchObject({ dropped: 1, droppedOutOfCoverage: 0, handovers: 1 });
    },
  );

  it("is metered in each cell at that cell's rate", async () => {
    const { area, ask } = await areaOf({
      ...QUARTERS,
      delivery: { scheme: 'uni' },
      areas: [{ cells: 2 }],
    });
    ask('a', 0, { cell: 'c1' });
    // At 9 dB it has MCS 14, whose block is 12,960 bits.
    area.move('a', 100, { cell: 'c2', sinrDb: 9 });
    area.finish();
    expect(area.status().cells.map((cell) => cell.unicastAirtimeSeconds)).toEqual([
      expect.closeTo(25, 6),
      expect.closeTo((75 * 19_848) / 12_960, 6),
    ]);
  });
});

describe('a change of carrier', () => {
  it('comes at the next modification boundary where the cells have room', async () => {
    const { area, ask, retune, changes } = await areaOf(QUARTERS);
    ask('a', 0);
    await retune({ subframes: 6, mcs: 10 }, 1);
    expect(area.status().radio).toMatchObject({ subframes: 0, pending: { subframes: 6, mcs: 10 } });
    area.advance(6);
    expect(changes).toEqual([{ at: 5.12, subframes: 6, mcs: 10 }]);
  });

  it('waits for the viewers who would be late, and admits none who would prolong that', async () => {
    const { area, ask, retune, changes } = await areaOf({
      ...QUARTERS,
      delivery: { scheme: 'uni' },
    });
    ['a', 'b', 'c', 'd'].forEach((id, i) => ask(id, 50 * i));
    await retune({ subframes: 3 }, 200);
    // Three viewers fit beside 2 subframes, and two beside 3. They end at 400 and 450 s.
    expect(ask('e', 401)).toBe('cell-full');
    area.finish();
    expect(changes.map(({ at, subframes }) => [Math.round(at / 5.12), subframes])).toEqual([
      [79, 1],
      [80, 2],
      [88, 3],
    ]);
    expect(area.status().dropped).toBe(0);
  });

  it('keeps the airtime that was metered at the old MCS', async () => {
    const { area, ask, retune } = await areaOf(TEN_PIECES);
    ask('a', 384);
    ask('b', 390);
    await retune({ mcs: 8 }, 404);
    area.finish();
    // Multicast runs from 391.68 to 422.4 s, and the change is at 404.48 s. MCS 8 has 6,968 bits.
    expect(area.status().radio.multicastAirtimeSeconds).toBeCloseTo(
      12.8 / (15.264 * 0.9) + 17.92 / (6.968 * 0.9),
      6,
    );
  });
});
