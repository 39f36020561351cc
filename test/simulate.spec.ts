import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cellcast, cellcastJson, ROOT, scratchFolder, sets } from './support/cli';
import { lateRequests, multicastOf, peakOf, requestsOf } from './support/log-check';
import { expectWithin } from './support/runs';

const scratch = scratchFolder();
const simulate = (settings, ...more) => cellcastJson(['simulate', ...more, ...sets(settings)]);

describe('a day in the setting of the HMSC paper', () => {
  // Chance moves a day's cost by about 0.5%.
  it.each(
    ['uni', 'fb', 'hb', 'hmsc', 'joint'].flatMap((scheme) => [
      [scheme, 'none'],
      [scheme, /b$/.test(scheme) ? 'hot' : 'segment'],
    ]),
  )('costs within 2%% of the plan under %s with cache %s', (scheme, policy) => {
    const result = simulate({ 'delivery.scheme': scheme, 'cache.policy': policy });
    expectWithin(result.cost, result.predictedCost, 0.02);
    expect(result.cost).toBeCloseTo(result.originMbps + 0.001 * result.cacheMbps, 6);
    expect(result.lateRequests).toBe(0);
    expect(result.peakChannels).toBeLessThanOrEqual(200);
  });
});

describe('cellcast simulate', () => {
  const small = {
    'catalog.videos': 8,
    'catalog.length': '5min',
    'delivery.channels': 20,
    'run.duration': '40min',
  };
  const logged = (settings) => {
    const { stdout } = cellcast([
      'simulate',
      '--json',
      '--log',
      scratch.path('log.jsonl'),
      ...sets({ ...small, ...settings }),
    ]);
    return { stdout, log: readFileSync(scratch.path('log.jsonl'), 'utf8') };
  };

  it('gives the same bytes for the same seed', () => {
    const first = logged({});
    expect(logged({})).toEqual(first);
    expect(logged({ seed: 2 }).log).not.toBe(first.log);
  });

  it.each(['hb', 'hmsc', 'pooled'])('writes a log from which a %s run can be checked', (scheme) => {
    const { stdout, log } = logged({ 'delivery.scheme': scheme });
    const lines = log
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const result = JSON.parse(stdout);
    expect(requestsOf(lines)).toHaveLength(result.requests);
    expect(requestsOf(lines)[0]).toMatchObject({
      id: 'r1',
      video: expect.stringMatching(/^v\d$/),
      at: expect.any(Number),
      length: 300,
    });
    expect(lateRequests(lines)).toEqual([]);
    expect(peakOf(multicastOf(lines))).toBe(result.peakChannels);
    // The check can fail: without the multicast, viewers are late.
    expect(
      lateRequests(lines.filter((line) => line.type === 'request' || line.request)),
    ).not.toEqual([]);
  });

  it('takes areas and cells from a trace, and counts the rows that it has no place for', () => {
    const trace = scratch.write(
      'cells.csv',
      'time,video,length,area,cell\n0,a,10,west,w1\n5,a,10,east,e1\n10,a,10,east,e2\n',
    );
    const { areas } = simulate({ 'demand.trace': trace });
    expect(areas.map(({ id, cells }) => [id, cells.map((cell) => cell.id)])).toEqual([
      ['west', ['w1']],
      ['east', ['e1', 'e2']],
    ]);

    const { stdout, stderr } = cellcast([
      'simulate',
      '--json',
      ...sets({ 'demand.trace': trace, areas: '[{id: east, cells: [{id: e1}]}]' }),
    ]);
    expect(JSON.parse(stdout)).toMatchObject({
      requests: 1,
      skippedRows: { 'unknown area': 1, 'unknown cell': 1 },
    });
    expect(stderr).toMatch(/skipped 1 row: unknown area/);
  });

  it('runs the example network, and says in words what binds', () => {
    const example = join(ROOT, 'examples/network.yaml');
    const result = simulate({}, example);
    expect(result.areas.map(({ cells }) => cells.length)).toEqual([19, 19, 19]);
    expect(result.lateRequests).toBe(0);
    expect(cellcast(['plan', example]).stdout).toMatch(
      /Airtime binds[^]*spare[^]*break-even audience/,
    );
  });

  it.each([
    [['simulate', '--log'], 'log.csv'],
    [['simulate', '--html'], 'scenario.yaml'],
    [['sweep', '--vary', 'seed=1,2', '--csv'], 'log.csv'],
  ])('does not let %j replace its input %s', (command, name) => {
    const files = { 'log.csv': 'time,video\n0,a\n', 'scenario.yaml': 'demand: {trace: log.csv}' };
    for (const [file, text] of Object.entries(files)) scratch.write(file, text);
    const { status, stderr } = cellcast([...command, `./${name}`, 'scenario.yaml'], {
      cwd: scratch.folder,
    });
    expect([status, readFileSync(scratch.path(name), 'utf8')]).toEqual([2, files[name]]);
    expect(stderr).toMatch(/is an input of this run/);
  });

  it.each([
    [{ 'run.duration': '1h', 'run.warmup': '2h' }, /run\.warmup.*shorten it/],
    [{ 'cost.airtime': 1 }, /cost\.airtime.*add a radio/],
    [{ faults: '[{at: 1h, cell: c9}]' }, /no cell "c9"; use c1/],
    [{ faults: '[{at: 1h, area: x, channels: 1}]' }, /faults\.0\.area/],
    [{ areas: '[{id: a}, {id: a}]' }, /"a" names two areas/],
    [{ 'radio.mcs': 31 }, /0 to 28/],
  ])('refuses %j with one line', (settings, message) => {
    const { status, stdout, stderr } = cellcast(['simulate', ...sets(settings)]);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr.trim().split('\n')).toHaveLength(1);
  });
});
