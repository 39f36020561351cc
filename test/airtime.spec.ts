import { readFileSync } from 'node:fs';
import { parseScenario } from '@cellcast/scenario';
import { cellcast, cellcastJson, scratchFolder, sets } from './support/cli';
import { burstsOf, multicastOf, requestsOf } from './support/log-check';
import { radioFaults } from './support/radio-check';
import { expectWithin, planOf, runOf } from './support/runs';
import { airtime, AUTO, CITY, demandOf, PREMIERE } from './support/city';

const scratch = scratchFolder();

function simulated(document: object, ...flags: string[]) {
  return cellcastJson(['simulate', scratch.write('run.json', JSON.stringify(document)), ...flags]);
}

describe('airtime on 57 cells', () => {
  it('multicasts nothing, even with subframes to spare, where that would take more airtime', async () => {
    const { result } = await runOf({
      demand: { rate: 0.005 },
      delivery: airtime,
      radio: { ...CITY, subframes: 1 },
    });
    expect(result.multicastMbps).toBe(0);
    expectWithin(result.unicastMbps, 0.005 * 3600, 0.15);
  });

  it('learns the rates, whatever the plan was told', async () => {
    const requests = Array.from({ length: 2000 }, (_, i) => ({ at: 2 * i, video: 49 }));
    const { result } = await runOf(
      { catalog: { length: 1200 }, delivery: airtime, radio: { ...CITY, subframes: 3, mcs: 14 } },
      requests,
    );
    expect(result.unicastMbps).toBeLessThan(0.25 * result.unicastCost);
  });
});

describe('the log of moving viewers under a carrier that follows the day', () => {
  const document = {
    catalog: { videos: 3, length: 300 },
    demand: {
      rate: 0.25,
      zipf: 2,
      daily: { swing: 1, period: 4000, peak: 2000 },
      viewers: { speed: 30, leave: 0.2, seek: 0.1 },
    },
    delivery: { ...airtime, replan: 60, memory: 300 },
    radio: { bandwidth: 20, ...AUTO, layout: { sites: 7, wrap: true } },
    run: { warmup: 0, duration: 4400 },
  };
  const { radio } = parseScenario(document);
  let lines;
  let result;
  beforeAll(() => {
    result = simulated(document, '--log', scratch.path('day.jsonl'));
    lines = readFileSync(scratch.path('day.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  });

  it('keeps every rule of the radio', () => {
    expect(radioFaults(lines, radio)).toEqual([]);
    expect(multicastOf(lines).length).toBeGreaterThan(100);
  });

  it('has no subframe at night, and some at the peak', () => {
    const at = (time: number) => result.series.find((point) => point.at >= time).subframes;
    expect([at(200), at(4390)]).toEqual([0, 0]);
    expect(at(2200)).toBeGreaterThan(0);
  });

  it('has a move for each 100 m, and counts the bytes that nobody played', () => {
    const played = requestsOf(lines).reduce((all, { length }) => all + length, 0);
    expectWithin(result.moves, (played * 30) / 3.6 / 100, 0.03);
    const ends = new Map(requestsOf(lines).map(({ id, from = 0, length }) => [id, from + length]));
    const unplayed = burstsOf(lines)
      .filter(({ request }) => request)
      .reduce(
        (all, { request, from, to }) =>
          all + Math.max(0, to - Math.max(from, ends.get(request) as number)),
        0,
      );
    expectWithin(result.unwatchedBytes, 125_000 * unplayed, 1e-6);
    expect(unplayed).toBeGreaterThan(1000);
  });

  it.each([
    [
      'was late',
      (line) => (line.request ? { ...line, start: line.start + 1, end: line.end + 1 } : line),
    ],
    [
      'of its carrier',
      (line) => (line.linkMbps ? { ...line, linkMbps: 0.99 * line.linkMbps } : line),
    ],
    [
      'could not decode',
      (line) => (line.type === 'move' ? { ...line, multicastMcs: line.multicastMcs - 1 } : line),
    ],
    ['multicast took more', (line) => (line.type === 'carrier' ? { ...line, mcs: 0 } : line)],
    [
      'off a boundary',
      (line) => (line.type === 'carrier' && line.at > 0 ? { ...line, at: line.at + 1 } : line),
    ],
    ['two things at once', (line) => (line.channel ? { ...line, channel: 0 } : line)],
  ])('is failed by the checker once it is spoilt: %s', (words, spoil) => {
    expect(radioFaults(lines.map(spoil), radio).join()).toContain(words);
  });
});

describe('auto', () => {
  it.each(['airtime', 'hmsc', 'pooled', 'hb'])(
    'gives %s subframes only for a crowd',
    async (scheme) => {
      const subframesFor = async (demand, multiple: number) =>
        (
          await planOf({
            ...demandOf(demand, multiple),
            delivery: { scheme },
            radio: { ...CITY, ...AUTO },
          })
        ).radio.subframes;
      expect(await subframesFor(PREMIERE, 0.05)).toBe(0);
      expect(await subframesFor({ videos: 200, zipf: 0, length: 3600 }, 1)).toBe(0);
      expect(await subframesFor(PREMIERE, 3)).toBeGreaterThan(1);
    },
  );

  it('blocks few where no carrier could hold the demand', () => {
    const crowd = {
      catalog: { videos: 3, length: 600 },
      demand: { rate: 0.3, zipf: 2 },
      delivery: airtime,
      run: { duration: '3h' },
    };
    const blocked = (carrier: object) =>
      simulated({ ...crowd, radio: { layout: { sites: 1 }, ...carrier } }).blockedShare;
    expect(blocked(AUTO)).toBeLessThan(blocked({ subframes: 0 }) - 0.05);
  });

  it('asks for replanning where a crowd came that it had not planned for', () => {
    const demand = {
      rate: 0.001,
      flashCrowds: [{ video: 'v1', at: 600, rate: 0.2, duration: 600 }],
    };
    const { notes } = simulated({
      demand,
      delivery: airtime,
      radio: AUTO,
      run: { duration: '1h' },
    });
    expect(notes[0]).toMatch(/auto chose once.* delivery\.replan/);
  });

  it('leaves the other setting as it was given', async () => {
    const planned = async (radio) =>
      (await planOf({ ...demandOf(PREMIERE, 3), delivery: airtime, radio: { ...CITY, ...radio } }))
        .radio;
    expect(await planned({ subframes: 'auto', mcs: 7 })).toMatchObject({ mcs: 7 });
    expect(await planned({ subframes: 8, mcs: 'auto' })).toMatchObject({ subframes: 8 });
  });
});

describe('pooled on a radio', () => {
  it('holds more viewers than whole streams would fit', async () => {
    // The 4 subframes of unicast hold 7 streams of 17.9 Mbit/s links, and 60 viewers watch at once.
    const { result, lines } = await runOf({
      catalog: { videos: 1, length: 600 },
      demand: { rate: 0.1 },
      delivery: { scheme: 'pooled' },
      radio: { sinr: { deviation: 0 } },
      run: { duration: '1h', warmup: '10min' },
    });
    expect(result).toMatchObject({ blockedShare: 0, droppedViewers: 0 });
    expect(radioFaults(lines, parseScenario({ radio: {} }).radio)).toEqual([]);
  });
});

describe('a sweep of viewers who move', () => {
  it('opens with those who are dropped, and does not rank by a cost that drops lower', () => {
    const small = sets({
      'catalog.length': 600,
      'demand.rate': 0.01,
      'demand.viewers.speed': 30,
      radio: '{subframes: 0, layout: {sites: 1}}',
      'run.duration': '2h',
    });
    const { stdout } = cellcast([
      'sweep',
      ...small,
      '--mode',
      'simulate',
      '--vary',
      'delivery.scheme=uni,airtime',
    ]);
    expect(stdout).toMatch(/^UP TO .* BLOCKED OR DROPPED[^]*\nairtime [^]*\nuni /);
  });
});

describe('bad input', () => {
  it('has a note for each key that does nothing', async () => {
    const { notes } = await planOf({
      delivery: { ahead: 60 },
      demand: { speed: 30, viewers: { moving: 0.2 } },
    });
    expect(notes.join(' ').match(/[\w.]+(?= has no effect)/g)).toEqual([
      'delivery.ahead',
      'demand.viewers.moving',
      'demand.speed',
    ]);
  });

  it.each([
    [{ 'delivery.scheme': 'airtime' }, /delivery\.scheme: .* without a radio/],
    [{ 'demand.viewers.speed': '30km/h' }, /demand\.viewers\.speed: .* without a radio/],
    [{ 'demand.viewers.speed': '30km' }, /demand\.viewers\.speed: .*km\/h/],
    [{ 'radio.subframes': 'best' }, /radio\.subframes: .* or auto/],
    [{ 'radio.mcs': 29 }, /radio\.mcs: .* 0 to 28, or auto/],
  ])('%j is refused by name', (settings, message) => {
    expect(cellcast(['simulate', ...sets(settings)])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
