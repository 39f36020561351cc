import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import { gridOf, readStudy, type SweepRow } from '@cellcast/sweep';
import { useBrowser } from './support/browser';
import {
  cellcast,
  cellcastJson,
  CLI,
  describeWithTool,
  ROOT,
  scratchFolder,
  sets,
} from './support/cli';
import { until } from './support/server';

const scratch = scratchFolder();
const SHORT = sets({ 'catalog.videos': 5, 'catalog.length': '5m', 'run.duration': '2h' });
const FIGURES = join(ROOT, 'examples/hmsc-paper');
const TRACE = 'time,video,length\n0,a,60\n10,a,60\n20,b,60\n30,a,60\n';

const rowsOf = (args: string[]): SweepRow[] => cellcastJson(['sweep', ...args]).rows;

describe('cellcast sweep', () => {
  it("ranks the paper's schemes in its Figure 7", () => {
    const rows = rowsOf([
      ...['--study', join(FIGURES, 'figure-7.yaml'), '--mode', 'plan'],
      ...['--vary', 'demand.rate=0.6'],
    ]);
    const seen = rows.map(({ settings, cost, rank }) => [settings.Scheme, cost?.toFixed(1), rank]);
    // The paper's equations, worked out independently; without a cache and with 10%.
    expect(seen).toEqual([
      ['FB', '304.7', 2],
      ['FB', '263.4', 2],
      ['HB', '471.8', 3],
      ['HB', '387.3', 3],
      ['HMSC', '264.8', 1],
      ['HMSC', '162.0', 1],
      ['Pooled', undefined, null],
      ['Pooled', undefined, null],
    ]);
  });

  it.each(readdirSync(FIGURES))('has a sound grid in %s', (file) => {
    expect(gridOf(readStudy(join(FIGURES, file))).axes[0].positions).not.toBeNull();
  });

  it('simulates what it cannot plan, as `simulate` does, on any number of threads', () => {
    const args = [...SHORT, '--vary', 'delivery.scheme=hmsc,pooled', '--seeds', '2'];
    const [planned, simulated] = rowsOf([...args, '--threads', '2']);
    const [a, b] = [1, 2].map(
      (seed) =>
        cellcastJson(['simulate', ...SHORT, ...sets({ 'delivery.scheme': 'pooled', seed })]).cost,
    );
    expect(planned).toMatchObject({ method: 'planned', runs: 1, ci95: {} });
    expect(simulated).toMatchObject({ method: 'simulated', runs: 2, cost: (a + b) / 2, rank: 1 });
    expect(simulated.ci95.cost).toBeCloseTo((12.706 * Math.abs(a - b)) / 2, 2);
    expect(rowsOf([...args, '--threads', '1'])).toEqual([planned, simulated]);
  });

  it('simulates demand that the formulas do not cover', () => {
    const [whole, leaving] = rowsOf([...SHORT, '--vary', 'demand.viewers.leave=0,100%']);
    expect([whole.method, leaving.method]).toEqual(['planned', 'simulated']);
    expect(leaving.cost).toBeLessThan(whole.cost as number);
  });

  it('runs the caches alone, on a trace from standard input', () => {
    const { stdout } = cellcast(
      [
        ...['sweep', '--mode', 'cache', '--vary', 'tiers.size=1 items,2 items', '--json'],
        ...sets({ 'demand.trace': '-', 'tiers.levels': 1 }),
      ],
      { input: TRACE },
    );
    expect(JSON.parse(stdout).rows.map((row: SweepRow) => row.hitRatio)).toEqual([1 / 4, 2 / 4]);
  });

  it('leaves no copy of standard input when it is interrupted', async () => {
    const TMPDIR = scratch.path('tmp');
    mkdirSync(TMPDIR);
    const args = [CLI, 'sweep', '--vary', 'seed=1,2', '--set', 'demand.trace=-'];
    const child = spawn(process.execPath, args, { env: { TMPDIR }, timeout: 60_000 });
    await until(() => readdirSync(TMPDIR).length > 0);
    child.kill('SIGINT');
    expect([await once(child, 'exit'), readdirSync(TMPDIR)]).toEqual([[null, 'SIGINT'], []]);
  });

  it("finds a study's files beside it", () => {
    mkdirSync(scratch.path('study'));
    scratch.write('study/log.csv', TRACE);
    scratch.write('study/base.yaml', 'cache: { policy: none }');
    const study = scratch.write(
      'study/study.yaml',
      'scenario: base.yaml\nset: { demand.trace: log.csv }\nvary: { delivery.scheme: [uni] }',
    );
    expect(rowsOf(['--study', study])[0].cost).toBeCloseTo((4 * 60) / 30, 9);
  });

  it.each([
    [[], /nothing to compare/],
    [['--vary', 'seed=1,2', '--seeds', '2'], /keep one of them/],
    [['--vary', 'seed=1', '--html', '/no/such/folder/a.html'], /no\/such\/folder/],
    [['--vary', 'run.warmup=30h', '--mode', 'simulate'], /with run.warmup="30h": run.warmup/],
  ])('refuses %j, and writes nothing', (args, message) => {
    const { status, stderr } = cellcast(['sweep', ...args, '--csv', scratch.path('never.csv')]);
    expect([status, existsSync(scratch.path('never.csv'))]).toEqual([2, false]);
    expect(stderr).toMatch(message);
  });
});

describeWithTool('chromium')('reports', () => {
  const open = useBrowser();
  const MARKUP = '</title><b>bold</b>';

  it('of a sweep keep names as text, in the page and the CSV', async () => {
    const [html, csv] = [scratch.path('sweep.html'), scratch.path('sweep.csv')];
    const cases = { '=1+1': { 'delivery.scheme': 'uni' }, [MARKUP]: { 'delivery.scheme': 'hmsc' } };
    const study = { title: MARKUP, vary: { 'demand.rate': [0.1, 0.2, 0.3], Case: cases } };
    const file = scratch.write('names.json', JSON.stringify(study));
    cellcastJson(['sweep', '--study', file, '--set', 'cache.size=0', '--html', html, '--csv', csv]);

    const [first] = parse(readFileSync(csv), { columns: true }) as Record<string, string>[];
    expect(first).toMatchObject({ 'demand.rate': '0.1', Case: "'=1+1", rank: '2' });
    expect(Number(first.cost)).toBeCloseTo(0.1 * 3600, 6);

    const { page, errors, requested } = await open(pathToFileURL(html).href);
    expect(await page.title()).toBe(MARKUP);
    expect(await page.locator('.legend li').allInnerTexts()).toEqual([
      '=1+1',
      MARKUP,
      'Lower bound',
    ]);
    expect(await page.locator('svg[role=img] .mark').count()).toBe(6);
    expect([await page.locator('b').count(), errors, requested.length]).toEqual([0, [], 1]);
  });

  it('of a simulation stand alone, and hold the scenario that repeats it', async () => {
    const html = scratch.path('run.html');
    const areas = sets({ areas: JSON.stringify([{ id: MARKUP, cells: 2 }]) });
    const { cost } = cellcastJson(['simulate', ...SHORT, ...areas, '--html', html]);
    const { page, errors, requested } = await open(pathToFileURL(html).href);
    expect(Number(await page.locator('dd').first().innerText())).toBeCloseTo(cost, 1);
    expect(await page.locator('td').first().innerText()).toBe(MARKUP);
    expect([await page.locator('figure').count(), errors, requested.length]).toEqual([5, [], 1]);

    const again = scratch.write('again.yaml', await page.locator('pre').innerText());
    expect(cellcastJson(['simulate', again]).cost).toBe(cost);
  });
});

test('a sweep says once that its scenario is empty', () => {
  const empty = scratch.write('empty.yaml', '# nothing yet\n');
  const { stderr } = cellcast(['sweep', empty, '--vary', 'cache.size=0%,10%']);
  expect(stderr.match(/is empty, so the defaults are used/g)).toHaveLength(1);
});
