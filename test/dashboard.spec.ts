import type { Page } from 'playwright-core';
import { useBrowser } from './support/browser';
import { cellcast, cellcastJson, describeWithTool, scratchFolder, sets } from './support/cli';
import { serve, until } from './support/server';

const scratch = scratchFolder();
const SMALL = sets({
  'catalog.videos': 3,
  'catalog.length': '20m',
  'demand.rate': 0.1,
  'delivery.channels': 20,
});

const live = (page: Page) => page.waitForSelector('body[data-state=live]');
const numbersIn = async (page: Page, selector: string) =>
  ((await page.locator(selector).allInnerTexts()).join(' ').match(/\d[\d,.]*/g) ?? []).map((text) =>
    Number(text.replaceAll(',', '')),
  );
const picture = (page: Page) =>
  page.$eval('#timeline', (canvas) => (canvas as HTMLCanvasElement).toDataURL());
const overflows = (page: Page) => page.$eval('html', (root) => root.scrollWidth > root.clientWidth);

describeWithTool('chromium')('the dashboard', () => {
  const open = useBrowser();

  it('opens on a moving demo with history, from this server alone', async () => {
    const server = await serve(['--demo']);
    const { page, errors, requested } = await open(server.url);
    await live(page);
    expect(await page.innerText('#demo')).toMatch(/^Demo/);
    expect((await numbersIn(page, '#cost-chart .u-legend'))[0]).toBeGreaterThan(100);
    expect(await page.innerText('#scheme-story')).toMatch(/^Hybrid fast multicast/);

    const first = await picture(page);
    await until(async () => (await picture(page)) !== first);
    await page.click('#freeze');
    const [held, cost] = [await picture(page), await page.innerText('#unicast-hint')];
    await until(async () => (await page.innerText('#unicast-hint')) !== cost);
    expect(await picture(page)).toBe(held);

    await page.click('#watch');
    expect(await page.innerText('#watch-error')).toContain('--flute');

    await page.emulateMedia({ colorScheme: 'dark' });
    await until(async () => (await picture(page)) !== held);
    await page.setViewportSize({ width: 360, height: 740 });
    await until(async () => !(await overflows(page)));

    expect(errors).toEqual([]);
    expect(requested.filter((url) => !url.startsWith(server.url))).toEqual([]);
    await server.stop();
  });

  it('plays the running clock from the Watch button, and colours each segment by how it came', async () => {
    const server = await serve([
      ...sets({
        'catalog.videos': 1,
        'catalog.length': 60,
        'demand.rate': 1,
        'delivery.channels': 6,
      }),
      '--flute',
      '127.0.0.1:0',
    ]);
    const { page, errors, requested } = await open(server.url);
    await live(page);
    await page.click('#watch');
    const time = () => page.$eval('#player', (video) => (video as HTMLVideoElement).currentTime);
    const shown = () =>
      page.$eval('#player', (video) => {
        const canvas = document.createElement('canvas');
        canvas.getContext('2d').drawImage(video as HTMLVideoElement, 0, 0);
        return canvas.toDataURL();
      });
    await until(async () => (await time()) > 0.3);
    const first = await shown();
    await until(async () => (await time()) > 2.5);
    expect(await shown()).not.toBe(first);
    await page.waitForSelector('#near-segments .multicast');
    expect([
      errors,
      requested.filter((url) => !url.replace('blob:', '').startsWith(server.url)),
    ]).toEqual([[], []]);

    await page.selectOption('#loss', '0.05');
    await page.waitForSelector('#near-segments .repair');
    expect(await server.metric('cellcast_viewers')).toBe(1);
    await page.click('#watch-stop');
    await until(async () => (await server.metric('cellcast_viewers')) === 0);
    await server.stop();
  });

  it('starts empty, moves under load, and agrees with the API', async () => {
    const server = await serve(SMALL);
    const { page, errors } = await open(server.url);
    await live(page);
    expect(await page.innerText('#notice')).toContain(`cellcast load ${server.url}`);
    expect(await page.innerText('#cost')).toBe('0');

    const load = ['load', server.url, ...SMALL, '--rate', '1000', '--requests', '300'];
    expect(cellcast(load).status).toBe(0);
    await page.waitForSelector('#unicast-hint:has-text("300 viewers")');
    await page.waitForSelector('#viewer-story:has-text("shared channels")');

    // The figures move, so the page is held to one true answer while it is read.
    const status = (await server.get('/v1/status')).body;
    await page.route('**/v1/status', (route) => route.fulfill({ json: status }));
    const [{ cost, predictedCost, lowerBound, channels }] = status.areas;
    for (let refresh = 0; refresh < 2; refresh++) await page.waitForRequest('**/v1/status');
    expect(await numbersIn(page, '.summary strong')).toEqual(
      [cost, 300, predictedCost, lowerBound].map((value) => expect.closeTo(value, 0.99)),
    );
    expect(await numbersIn(page, '#capacity strong')).toEqual([channels, 20]);
    expect([cost > 1, await page.isHidden('#notice'), errors]).toEqual([true, true, []]);
    await server.stop();
  });

  it('answers what more channels or cache would save, and applies a change by keyboard', async () => {
    const server = await serve();
    const { page, errors } = await open(server.url);
    const answers = {
      '100 more channels': 'delivery.channels=300',
      'Twice the cache': 'cache.size=20%',
    };
    for (const [idea, setting] of Object.entries(answers)) {
      const { cost } = cellcastJson(['plan', '--set', setting]);
      await page.waitForSelector(`#ideas button:has-text("${idea}"):has-text("Saves")`);
      expect(await page.innerText(`#ideas button:has-text("${idea}")`)).toContain(
        `162.0 → ${cost.toFixed(1)}`,
      );
    }
    const plan = async () => (await server.get('/v1/areas/default/plan')).body;
    expect((await plan()).channelCap).toBe(200);

    await page.focus('#channels');
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.type('50');
    await page.waitForSelector('#forecast:has-text("666.4")');
    for (const key of ['Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await page.waitForSelector('#planned-cost:text-is("666.4")');
    expect([(await plan()).channelsUsed, errors]).toEqual([50, []]);
    await server.stop('SIGKILL');
  });

  it("shows each cell's airtime, and changes the subframes", async () => {
    const server = await serve([
      ...SMALL,
      ...sets({
        'delivery.scheme': 'airtime',
        radio: '{subframes: 1, layout: {sites: 1}}',
        'demand.rate': 0.005,
      }),
    ]);
    const { page, errors } = await open(server.url);
    await live(page);
    const { cell } = (await server.post('/v1/requests', { video: 'v1', x: 100, y: 0 })).body;
    await page.waitForSelector(`.cell-grid i[title^="${cell}:"][title$="owed"]`);
    expect(await page.locator('.cell-grid i').count()).toBe(3);

    await page.fill('#subframes', '0');
    await page.waitForSelector('#forecast:has-text("With no multicast subframes")');
    expect(await page.innerText('#forecast')).toMatch(/^\d.* → ≈\d/);
    await page.click('#apply');
    await until(async () => (await server.get('/v1/areas/default')).body.radio.subframes === 0);
    expect(errors).toEqual([]);
    await server.stop('SIGKILL');
  });

  it('changes the scheme, and explains a setting that it cannot take', async () => {
    const server = await serve(SMALL);
    const { page, errors } = await open(server.url);
    const plan = async () => (await server.get('/v1/areas/default/plan')).body;
    await page.click('#ideas button:has-text("Pooled")');
    await page.click('#apply');
    await page.waitForSelector('#scheme-story:has-text("Pooled delivery")');
    expect([(await plan()).scheme, errors]).toEqual(['pooled', []]);

    await page.fill('#size', '20 bananas');
    await page.waitForSelector('#forecast .error:has-text("bananas")');
    expect(await page.isDisabled('#apply')).toBe(true);
    await server.stop();
  });

  it('keeps names as text', async () => {
    const name = '<img src=x>/?&"';
    const areas = JSON.stringify([{}, { id: name, cells: [{ id: name }] }]);
    const server = await serve([...SMALL, '--set', `areas=${areas}`, '--set', 'catalog.videos=1']);
    await server.post('/v1/videos', { id: name, title: name, length: 60, bitrate: 1e6, rate: 1 });
    await server.post('/v1/requests', { video: name, area: name });
    const { page, errors } = await open(server.url);
    await page.selectOption('#area', name);
    await until(async () => (await page.innerText('#cells')).includes(name));
    await page.getByRole('button', { name: `${name} (${name})` }).click();
    await page.waitForSelector('#viewer-story:has-text("One viewer")');
    expect([await page.locator('img').count(), errors]).toEqual([0, []]);
    await server.stop();
  });

  it('asks for a token, and comes back by itself after an outage', async () => {
    const [operator, reader] = ['operator-token-for-this-test', 'read-token-for-this-test'];
    const env = { CELLCAST_OPERATOR_TOKEN: operator, CELLCAST_READ_TOKEN: reader };
    const store = [...SMALL, '--data', scratch.path('data')];
    const server = await serve(store, { env });
    const { page } = await open(server.url);
    const enter = async (token: string) => {
      await page.fill('#token', token);
      await page.keyboard.press('Enter');
    };
    await enter('a-guess');
    await page.waitForSelector('#token-error:has-text("Refused")');
    await enter(reader);
    await page.click('#ideas button:has-text("100 more channels")');
    await page.click('#apply');
    await page.click('#other-token');
    await enter(operator);
    await page.click('#apply');
    await page.waitForSelector('#plan-hint:has-text("120 channels")');

    await server.stop();
    await page.waitForSelector('body[data-state=disconnected] #notice:has-text("does not answer")');
    await serve([...store, '--port', new URL(server.url).port], { env });
    await live(page);
  });
});
