import { cellcast, cellcastJson, scratchFolder, sets } from './support/cli';
import { erlangBlocking, kaufmanRobertsBlocking, loadAt } from './support/loss-formulas';
import { expectWithin } from './support/runs';

const scratch = scratchFolder();
const PLAIN = { 'delivery.scheme': 'uni', 'radio.subframes': 0 };
// At 15 dB a viewer has CQI 11 and so MCS 20, whose block at 10 MHz is 19,848 bits (TS 36.213).
const ONE_LINK = { 'radio.sinr.deviation': 0 };
const LINK_MBPS = 19.848 * 0.9;
const erlangs = (circuits: number, target = 0.01) =>
  loadAt(target, (load) => erlangBlocking(load, circuits));
const capacity = (settings, ...flags) => cellcastJson(['capacity', ...sets(settings), ...flags]);

describe('cellcast capacity', () => {
  it("follows Erlang's formula on the subframes that each side has", () => {
    const result = capacity({ ...ONE_LINK, 'delivery.scheme': 'uni', 'areas.0.cells': 3 });
    const [plain, own] = [1, 0.4].map((share) => 3 * erlangs(Math.floor(share * LINK_MBPS)));
    expectWithin(result.unicastRequestsPerSecond * 3600, plain, 0.03);
    expectWithin(result.requestsPerSecond * 3600, own, 0.03);
    expectWithin(result.viewers, 0.99 * own, 0.03);
    expect(result).toMatchObject({ subframes: 6, mcs: 16, blocking: 0.01, lateRequests: 0 });
    expect(result.gain).toBe(result.requestsPerSecond / result.unicastRequestsPerSecond);
    expectWithin(result.gain, own / plain, 0.03);
    expect(result.interval.low).toBeLessThan(result.requestsPerSecond);
    expect(result.interval.high / result.requestsPerSecond).toBeLessThan(1.021);
    expect(result.notes.join()).toMatch(/Multicast turns away .* radio\.subframes=1/);
  });

  it('does so for hundreds of circuits, short clips and another target', () => {
    const clips = { 'catalog.bitrate': '64kbps', 'catalog.length': '30s' };
    const result = capacity({ ...PLAIN, ...ONE_LINK, ...clips }, '--blocking', '5%');
    expectWithin(result.requestsPerSecond * 30, erlangs(Math.floor(LINK_MBPS / 0.064), 0.05), 0.03);
  });

  it('follows Kaufman and Roberts for mixed link rates, and counts coverage apart', () => {
    // With these thresholds, half of the viewers have CQI 15, 34.13% CQI 5, and the rest none.
    const thresholds = [
      -1.004,
      -1.003,
      -1.002,
      -1.001,
      -1,
      ...Array.from({ length: 10 }, (_, i) => (i - 9) / 1e4),
    ];
    const result = capacity({
      ...PLAIN,
      'radio.sinr': '{mean: 0, deviation: 1}',
      'radio.cqiThresholds': `[${thresholds}]`,
    });
    const units = (blockBits: number) => Math.round(10_000 / (0.9e-3 * blockBits));
    const classes = [
      { share: 0.5 / 0.8413, units: units(36_696) },
      { share: 0.3413 / 0.8413, units: units(6968) },
    ];
    const inCoverage = loadAt(0.01, (load) => kaufmanRobertsBlocking(load, classes, 10_000));
    expectWithin(result.requestsPerSecond * 3600 * 0.8413, inCoverage, 0.03);
    expectWithin(result.outOfCoverageShare, 0.1587, 0.03);
  });

  it('gives plain unicast a gain of 1 over itself, under any name', () => {
    for (const scheme of ['uni', 'hmsc'])
      expect(capacity({ ...PLAIN, 'delivery.scheme': scheme }, '--precision', '10%').gain).toBe(1);
  });

  it.each(['uni', 'hmsc'])("finds Erlang's load for %s with no multicast subframe", (scheme) => {
    const settings = { ...PLAIN, ...ONE_LINK, 'delivery.scheme': scheme };
    const result = capacity(settings, '--blocking', '5%');
    for (const rate of [result.requestsPerSecond, result.unicastRequestsPerSecond])
      expectWithin(rate * 3600, erlangs(Math.floor(LINK_MBPS), 0.05), 0.03);
  });

  it("keeps a trace's mix of lengths, watching and cells", () => {
    // Three rows in four are in one cell, and the mean viewing is (100 + 600 + 100 + 200) / 4 s.
    const kinds = ['a,100,100,busy', 'b,600,600,busy', 'b,600,100,busy', 'b,600,200,quiet'];
    const rows = Array.from({ length: 400 }, (_, i) => `${7 * i},${kinds[i % 4]}`);
    const trace = scratch.write(
      'plays.csv',
      ['time,video,length,watched,cell', ...rows].join('\n'),
    );
    const result = capacity({ ...PLAIN, ...ONE_LINK, 'demand.trace': trace });
    const blockingAt = (hundreds: number) =>
      0.75 * erlangBlocking(hundreds * 2, 17) + 0.25 * erlangBlocking(hundreds * 0.5, 17);
    expectWithin(result.requestsPerSecond * 100, loadAt(0.01, blockingAt), 0.03);
    expect(result.notes.join()).toMatch(/busiest hour/);
  });

  it("keeps a day's shape, so that its peak sets the capacity", () => {
    const day = { 'demand.daily': '{swing: 80%}', 'catalog.length': '1min', 'run.warmup': 0 };
    const result = capacity({ ...PLAIN, ...ONE_LINK, ...day });
    const levels = Array.from({ length: 96 }, (_, i) => 1 + 0.8 * Math.cos((2 * Math.PI * i) / 96));
    const blockingAt = (load: number) =>
      levels.reduce((sum, level) => sum + level * erlangBlocking(load * level, 17), 0) / 96;
    expectWithin(result.requestsPerSecond * 60, loadAt(0.01, blockingAt), 0.03);
  });

  it('names an area that blocks far more than the rest', () => {
    const areas = '[{id: small, cells: 1}, {id: large, cells: 40, weight: 15}]';
    const { notes } = capacity({ ...PLAIN, ...ONE_LINK, areas }, '--precision', '10%');
    expect(notes.join()).toMatch(/area "small" blocks 1\d\.\d%/);
  });

  it.each([
    [[], /radio: without one nobody is ever blocked/],
    [['--set', 'radio={}', '--blocking', '0'], /from 0.05% to 50%/],
    [['--set', 'radio={}', '--set', 'demand.rate=0'], /nobody watches anything/],
    [['--set', 'radio.sinr={mean: -30, deviation: 0}'], /every viewer is out of coverage/],
  ])('refuses %j', (args, message) => {
    expect(cellcast(['capacity', ...args])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});
