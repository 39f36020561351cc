import { readFileSync } from 'node:fs';
import { sum, sumOf } from '@cellcast/kit';
import { useBrowser } from './support/browser';
import { cellcast, cellcastJson, describeWithTool, scratchFolder, sets } from './support/cli';
import { burstsOf, paceOf, requestsOf } from './support/log-check';
import { planOf, runOf } from './support/runs';
import { describeEachStore, serve } from './support/server';

const scratch = scratchFolder();
const SHORT = { catalog: { length: 600 }, run: { duration: '6h', warmup: '1h' } };

describe('a saving', () => {
  it.each(['uni', 'hmsc', 'pooled'])('under %s is split into parts that add up', async (scheme) => {
    const document = { ...SHORT, delivery: { scheme }, cost: { origin: 2, cache: 0.5 } };
    const { result, lines } = await runOf(document);
    const { cache, multicast } = result.savings;
    // From the log alone: the mean Mbit/s of hours 1 to 6 that was watched, sent, and sent by the cache.
    const shareOf = (start: number, end: number) =>
      Math.max(0, Math.min(end, 6 * 3600) - Math.max(start, 3600)) / (5 * 3600);
    const mbpsOf = (burst, positions: number) =>
      paceOf(burst) * shareOf(burst.start, burst.start + positions / paceOf(burst));
    const watched = sumOf(requestsOf(lines), ({ at, length }) => shareOf(at, at + length));
    const sent = sumOf(burstsOf(lines), (burst) => mbpsOf(burst, burst.to - burst.from));
    // The cache holds openings, so its part of a burst comes first.
    const cached = sumOf(burstsOf(lines), (burst) => mbpsOf(burst, burst.cached));
    expect(multicast).toBeCloseTo(2 * (watched - sent), 6);
    expect(cache).toBeCloseTo((2 - 0.5) * cached, 6);
    expect(cache + multicast).toBeCloseTo(result.unicastCost - result.cost, 6);
    expect(cache).toBeCloseTo(1.5 * result.cacheMbps, 6);
    expect(multicast === 0).toBe(scheme === 'uni');
    expect((await runOf({ ...document, cache: { policy: 'none' } })).result.savings.cache).toBe(0);
  });

  it("counts a cache's fills against it", async () => {
    const { result } = await runOf({ ...SHORT, tiers: { size: '6%', levels: 1, fill: 'unit' } });
    expect(result.savings.cache).toBeCloseTo(0.999 * result.cacheMbps - result.refillMbps, 6);
    expect(result.savings.cache).toBeLessThan(0);
  });

  it('is split in a plan too', async () => {
    const plan = await planOf({ delivery: { scheme: 'uni' } });
    expect(plan.savings).toEqual({
      multicast: 0,
      cache: expect.closeTo(plan.unicastCost - plan.cost, 6),
    });
    // The cache holds the first 5 of 50 videos, and 0.6 requests a second watch an hour each.
    const zipf = Array.from({ length: 50 }, (_, i) => (i + 1) ** -0.729);
    expect(plan.savings.cache).toBeCloseTo((0.999 * 2160 * sum(zipf.slice(0, 5))) / sum(zipf), 6);
  });
});

describe('blocking in a run', () => {
  it('leaves out the warm-up', async () => {
    const { result } = await runOf({
      ...SHORT,
      faults: [{ at: 0, cell: 'c1', duration: '30min' }],
    });
    expect([result.blockedRequests > 0, result.blockedShare]).toEqual([true, 0]);
  });

  it('stands first in the text and on the page, and no saving is praised beside it', () => {
    const args = sets({ 'radio.layout.sites': 7, 'run.duration': '4h' });
    const { stdout } = cellcast(['simulate', ...args, '--html', scratch.path('run.html')]);
    expect(stdout).toMatch(/^[\d.]+% OF REQUESTS BLOCKED/);
    expect(stdout).toMatch(/Plain unicast .* for the admitted viewers only/);
    const page = readFileSync(scratch.path('run.html'), 'utf8');
    expect(page).toMatch(/class="alarm"[^]*figures muted[^]*Saved by multicast/);
    expect(cellcast(['plan', ...args]).stdout).toMatch(/^EXPECT MANY BLOCKED REQUESTS/);
    const sweep = cellcast([
      'sweep',
      ...args,
      '--mode',
      'simulate',
      '--vary',
      'radio.subframes=0,6',
    ]);
    expect(sweep.stdout).toMatch(
      /^UP TO [\d.]+% OF REQUESTS BLOCKED[^]*radio.subframes +Blocked +Cost/,
    );
    expect(cellcast(['sweep', ...args, '--vary', 'radio.subframes=0,6']).stdout).toMatch(
      /^BLOCKING IS NOT COUNTED/,
    );
    const remote = sets({
      'radio.sinr.mean': -8,
      'demand.rate': 0.01,
      'catalog.length': 1,
      'catalog.bitrate': '20kbps',
    });
    expect(cellcast(['simulate', ...remote]).stdout).toMatch(
      /^[\d.]+% OF REQUESTS OUT OF COVERAGE/,
    );
    expect(cellcast(['simulate', '--set', 'run.duration=1h']).stdout).not.toMatch(/blocked/i);
  });
});

describe('a radio that no carrier has', () => {
  it.each([
    [{ 'radio.mcs': 26 }, /PMCH at MCS 26/],
    [
      { 'radio.schedulingPeriod': '10ms' },
      /200 channels take 7 PMCHs, and a scheduling period has 6 MBSFN/,
    ],
    [{ 'radio.margin': 5 }, /radio.margin: no effect without radio.layout/],
    [{ 'radio.mcs': 25, 'radio.schedulingPeriod': '10ms', 'radio.subframes': 7 }, /^$/],
  ])('gets its warning: %j', (settings, warning) => {
    for (const command of ['plan', 'simulate']) {
      const args = [command, ...sets({ ...settings, 'run.duration': '1h' })];
      expect(cellcast(args)).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
    }
  });
});

const TOWN = sets({ 'radio.layout.sites': 19, 'radio.layout.interferers': 0, 'catalog.videos': 3 });

describeEachStore('a controller with a layout', (newStore) => {
  it('places viewers as `coverage` does, also in a new area and after a kill', async () => {
    const flags = [...TOWN, ...(await newStore())];
    const server = await serve(flags);
    const ask = (body: object) => server.post('/v1/requests', { video: 'v1', ...body });
    // 11.222 dB is MCS 18, whose block at 10 MHz is 16,416 bits.
    const placed = (await ask({ x: 200, y: 50 })).body;
    expect(placed).toMatchObject({ cell: 'c1', linkMbps: 14.7744 });
    const [point] = cellcastJson(['coverage', ...TOWN, '--at=-620,300']).points;
    expect((await server.post('/v1/areas', { id: 'more' })).body.cells).toHaveLength(57);
    expect((await ask({ area: 'more', x: -620, y: 300 })).body).toMatchObject({
      cell: point.cell,
      linkMbps: point.linkMbps,
    });
    expect((await ask({ cell: 'c9', sinrDb: 18.6 })).body).toMatchObject({
      cell: 'c9',
      linkMbps: 28.5336,
    });
    expect((await ask({ x: 9000, y: 0 })).body).toMatchObject({
      code: 'no-coverage',
      detail: expect.stringMatching(/outside area/),
    });
    expect((await ask({ x: 5 })).body.detail).toMatch(/as x and y, or as lat and lon/);
    expect((await ask({ lat: 45, lon: 7 })).body.detail).toMatch(/no latitude and longitude/);
    const drawn = [];
    for (let i = 0; i < 20; i++) drawn.push((await ask(i % 2 ? {} : { cell: `c${i + 20}` })).body);
    const { blocked, outOfCoverage } = (await server.get('/v1/areas/default')).body;
    expect(outOfCoverage).toBeGreaterThan(0);

    await server.stop('SIGKILL');
    const again = await serve(flags);
    for (const { id, cell, linkMbps } of [placed, ...drawn.filter(({ id }) => id)])
      expect((await again.get(`/v1/requests/${id}`)).body).toMatchObject({ cell, linkMbps });
    expect((await again.get('/v1/areas/default')).body).toMatchObject({ blocked, outOfCoverage });
    await again.stop();
  });
});

describe('a controller', () => {
  it('takes degrees where its sites came in them, and shows no path', async () => {
    const file = scratch.write('sites.csv', 'site,lat,lon\nA,45,7\nB,45.02,7\n');
    const server = await serve(sets({ 'radio.layout.sites': file }));
    const { body } = await server.post('/v1/requests', { video: 'v1', lat: 45.02, lon: 7.002 });
    expect(body.cell).toBe('B-1');
    expect(JSON.stringify((await server.get('/v1/status')).body)).not.toContain(scratch.folder);
    expect(server.process.stderr).toMatch(/no azimuths for 2 sites/);
    await server.stop();
  });

  it('refuses a position where it has no layout', async () => {
    const server = await serve([]);
    expect(await server.post('/v1/requests', { video: 'v1', x: 0, y: 0 })).toMatchObject({
      status: 400,
      body: { detail: expect.stringMatching(/has no radio.layout/) },
    });
    await server.stop();
  });
});

describeWithTool('chromium')('the dashboard and the metrics', () => {
  const open = useBrowser();

  it('lead with blocking once there is any', async () => {
    const server = await serve(sets({ radio: '{}', 'delivery.scheme': 'uni' }));
    const ask = (sinrDb: number) => server.post('/v1/requests', { video: 'v1', sinrDb });
    await Promise.all([ask(15), ask(-20)]);
    const { page, errors } = await open(server.url);
    await page.waitForSelector('#saving.good:not(:empty)');
    expect(await page.isVisible('#blocking')).toBe(false);
    expect(await page.innerText('#saving-parts')).toBe('Multicast saves 0%, and caches 100%');

    // Four subframes of 17.86 Mbit/s hold seven viewers.
    for (let i = 0; i < 9; i++) await ask(15);
    await page.waitForSelector('#blocked-share:text("30.0% of requests blocked")');
    expect(await page.innerText('#blocked-remedy')).toMatch(
      /room for 100% of the blocked.*radio\.subframes=1/,
    );
    expect(await page.locator('#saving.good').count()).toBe(0);
    expect(errors).toEqual([]);
    const metrics = await (await fetch(`${server.url}/metrics`)).text();
    for (const line of [
      'blocked_requests_total{area="default"} 4',
      'out_of_coverage_requests_total{area="default"} 1',
      'blocked_by_multicast_requests_total{area="default"} 3',
      'saving{area="default",part="multicast"} 0',
      'saving{area="default",part="cache"} 6.99',
    ])
      expect(metrics).toContain(`cellcast_${line}`);
    await server.stop();
  });
});
