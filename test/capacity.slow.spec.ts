import { readFileSync } from 'node:fs';
import { cellcast, cellcastJson, scratchFolder, sets } from './support/cli';
import { erlangBlocking, loadAt } from './support/loss-formulas';
import { expectWithin } from './support/runs';

const scratch = scratchFolder();
const PLAIN = { 'delivery.scheme': 'uni', 'radio.subframes': 0 };
// At 15 dB a viewer has CQI 11 and so MCS 20, whose block at 10 MHz is 19,848 bits (TS 36.213).
const ONE_LINK = { 'radio.sinr.deviation': 0 };
const erlangs = (circuits: number, target = 0.01) =>
  loadAt(target, (load) => erlangBlocking(load, circuits));
const capacity = (settings, ...flags) => cellcastJson(['capacity', ...sets(settings), ...flags]);

describe('cellcast capacity', () => {
  it('finds that the default plan holds 0.38 of what plain unicast does', () => {
    expectWithin(capacity({ 'radio.bandwidth': '20MHz', 'areas.0.cells': 57 }).gain, 0.38, 0.04);
  });

  it.each([
    ['50 videos of an hour', {}, 0.082],
    [
      'a long tail',
      { 'catalog.videos': 2000, 'demand.zipf': 1.1, 'catalog.length': '40min' },
      0.124,
    ],
  ])(
    "has the reference model's plain unicast on 19 wrapped sites, for %s",
    (_, demand, expected) => {
      const result = capacity({
        ...PLAIN,
        ...demand,
        'radio.bandwidth': '20MHz',
        'radio.layout.wrap': true,
      });
      expectWithin(result.requestsPerSecond, expected, 0.04);
      expectWithin(result.viewers / 57, 0.99 * 5.21, 0.04);
    },
  );

  it('says so where the unicast subframes cannot hold one viewer', () => {
    const result = capacity({ ...ONE_LINK, 'catalog.bitrate': '8Mbps' }, '--precision', '10%');
    expect(result).toMatchObject({ requestsPerSecond: 0, viewers: 0, gain: 0 });
    expect(result.notes.join()).toMatch(/almost empty network/);
  });

  it('shows its progress, and plots both sides without changing a figure', () => {
    const args = ['capacity', ...sets(ONE_LINK), '--precision', '10%', '--json'];
    const { stdout, stderr } = cellcast([...args, '--html', scratch.path('capacity.html')]);
    expect(stderr).toMatch(/searching, \d+% plain unicast/);
    const curves = { curve: expect.any(Array), unicastCurve: expect.any(Array) };
    expect(JSON.parse(stdout)).toEqual({ ...JSON.parse(cellcast(args).stdout), ...curves });
    const page = readFileSync(scratch.path('capacity.html'), 'utf8');
    expect(page).toMatch(/fewer viewers than plain unicast[^]*Blocked requests against demand/);
    expect(page).not.toMatch(/NaN|Infinity/);
  });

  it('is a mode of sweep', () => {
    const args = sets({ ...ONE_LINK, 'delivery.scheme': 'uni' });
    const sweep = [
      'sweep',
      ...args,
      '--vary',
      'radio.subframes=0,5',
      '--metric',
      'gain',
      '--blocking',
      '5%',
    ];
    const { rows } = cellcastJson([...sweep, '--html', scratch.path('sweep.html')]);
    expect(rows[0]).toMatchObject({ method: 'capacity', gain: 1 });
    expectWithin(rows[1].requestsPerSecond * 3600, erlangs(8, 0.05), 0.03);
    expectWithin(rows[1].gain, erlangs(8, 0.05) / erlangs(17, 0.05), 0.03);
    expect(rows[1].ci95.gain).toBeGreaterThan(0);
    expect(readFileSync(scratch.path('sweep.html'), 'utf8')).toContain(
      'Capacity over plain unicast',
    );
  });
});
