import { spawnSync } from 'node:child_process';
import { z } from 'zod';
import { OPERATIONS } from './support/operations';
import { problem } from '../apps/controller/src/api/http/documents';
import { cellcastJson, describeWithTool, sets } from './support/cli';
import { Client, describeEachStore, listen, serve, type Server, until } from './support/server';

const SCENARIO = sets({ 'areas.0.cells': 3 });
const ODD_IDS = ['__proto__', '=1+1', '<b>', 'a:b', 'a/b?c#d', '"\\', '007', 'видео 😀'];
const encoded = encodeURIComponent;

/** Checks every answer against the API's description, and notes which routes have been seen. */
class DescribedClient extends Client {
  constructor(
    url: string,
    readonly seen = new Set<string>(),
  ) {
    super(url);
  }

  override async call(...args: Parameters<Client['call']>) {
    const response = await super.call(...args);
    const asked = `${args[0]} ${args[1].split('?')[0]}`;
    const operation = OPERATIONS.find(({ route }) =>
      new RegExp(`^${route.replace(/\{\w+\}/g, '[^/]+')}$`).test(asked),
    );
    if (response.status >= 400) {
      expect(response.headers.get('content-type')).toMatch(/^application\/problem\+json/);
      expect(problem.parse(response.body).status).toBe(response.status);
    } else if (operation) {
      const shape = operation.answers[response.status];
      expect(shape).toBeDefined();
      if (shape instanceof z.ZodType) shape.parse(response.body);
      this.seen.add(operation.route);
    }
    return response;
  }
}

type Part = { from: number; to: number };

/** How far from `from` the parts cover the video without a gap. */
function coveredFrom(from: number, { unicast, multicast }: { unicast: Part[]; multicast: Part[] }) {
  return [...unicast, ...multicast]
    .sort((a, b) => a.from - b.from)
    .reduce(
      (reached, part) => (part.from <= reached + 1e-6 ? Math.max(reached, part.to) : reached),
      from,
    );
}

describeEachStore('the API', (newStore) => {
  let server: Server;
  let api: DescribedClient;
  let areas = 0;
  const status = async (area = 'default') => (await api.get(`/v1/areas/${encoded(area)}`)).body;

  async function newArea(settings: object = {}) {
    const id = `area-${++areas}`;
    expect((await api.post('/v1/areas', { id, ...settings })).status).toBe(201);
    return id;
  }

  beforeAll(async () => {
    server = await serve([...(await newStore()), ...SCENARIO]);
    api = new DescribedClient(server.url);
  });

  it('serves the plan that `cellcast plan` prints, with its cache', async () => {
    const { cost, lowerBound, channelsUsed, videos } = cellcastJson(['plan', ...SCENARIO]);
    expect((await api.get('/v1/areas/default/plan')).body).toMatchObject({
      cost,
      lowerBound,
      channelsUsed,
      videos,
    });
    const { items, tiers } = (await api.get('/v1/areas/default/cache')).body;
    const seconds = items.reduce((total: number, part: Part) => total + part.to - part.from, 0);
    expect(seconds).toBeCloseTo(0.1 * 50 * 3600, 3);
    expect(tiers[0].occupancyBytes).toBeCloseTo((seconds * 1e6) / 8, 0);
    expect((await api.get('/v1/info')).body).toMatchObject({ demo: false, speed: 1 });
    expect((await api.get('/healthz')).status).toBe(200);
    expect(await api.isReady()).toBe(true);
  });

  it('tells a viewer how to receive all of the video, and the meters move', async () => {
    const { status: code, body } = await api.post('/v1/requests', { video: 'v1', cell: 'c2' });
    expect(code).toBe(201);
    expect(body).toMatchObject({ video: 'v1', area: 'default', cell: 'c2', state: 'playing' });
    expect(coveredFrom(0, body.streams[0])).toBeCloseTo(3600, 6);
    expect((await api.get(`/v1/requests/${body.id}`)).body.streams).toEqual(body.streams);

    await until(
      async () => (await api.metric('cellcast_delivered_bytes_total', 'area="default"')) > 0,
    );
    expect(await api.metric('cellcast_requests_total')).toBe(1);
    expect(await api.metric('cellcast_cell_viewers', 'cell="c2"')).toBe(1);
    expect(await api.metric('cellcast_unicast_cost')).toBe(1);
    expect((await api.get('/v1/areas/default/channels')).body.items[0].video).toBe('v1');
    const timeline = (await api.get('/v1/areas/default/timeline?video=v1')).body;
    expect(timeline.viewers.map(({ id }: { id: string }) => id)).toEqual([body.id]);
    expect(timeline.bursts.length).toBeGreaterThan(0);
    expect((await api.get('/v1/areas/default/history?since=0')).body.stepSeconds).toBe(5);
    expect((await api.get('/v1/status')).body.areas[0]).toMatchObject({
      id: 'default',
      viewers: 1,
    });
  });

  it('lets a viewer start midway, pause, resume, seek and leave, and then sends nothing', async () => {
    const area = await newArea();
    const { id, streams } = (await api.post('/v1/requests', { video: 'v2', area, from: 1000 }))
      .body;
    expect(coveredFrom(1000, streams[0])).toBeCloseTo(3600, 6);
    const paused = (await api.post(`/v1/requests/${id}/pause`)).body;
    expect(paused.state).toBe('paused');
    expect((await api.post(`/v1/requests/${id}/resume`)).body).toMatchObject({
      state: 'playing',
      from: paused.from,
    });
    const sought = (await api.post(`/v1/requests/${id}/seek`, { position: '50min' })).body;
    expect(sought.from).toBe(3000);
    const moved = await api.post(`/v1/requests/${id}/move`, { cell: sought.cell });
    expect(moved.body).toMatchObject({ cell: sought.cell, from: 3000, state: 'playing' });
    expect(coveredFrom(3000, sought.streams[0])).toBeCloseTo(3600, 6);
    expect((await api.post(`/v1/requests/${id}/seek`, { position: 4000 })).body.code).toBe(
      'bad-position',
    );

    expect((await api.call('DELETE', `/v1/requests/${id}`)).status).toBe(204);
    expect((await api.get(`/v1/requests/${id}`)).body.code).toBe('unknown-viewer');
    expect((await api.call('DELETE', `/v1/requests/${id}`)).status).toBe(404);
    expect(await status(area)).toMatchObject({ viewers: 0, channels: 0, requests: 1 });
  });

  it('answers each request of a batch in its place', async () => {
    const area = await newArea();
    const requests = [
      { video: 'v1', area },
      { video: 'nope' },
      { vidoe: 'v1' },
      { video: 'v3', area: 'nowhere' },
      { video: 'v4' },
      { video: 'v1', area },
    ];
    const { results } = (await api.post('/v1/requests/batch', { requests })).body;
    expect(results.map((r: { code?: string; area: string }) => r.code ?? r.area)).toEqual([
      area,
      'unknown-video',
      'invalid-input',
      'unknown-area',
      'default',
      area,
    ]);
    expect(results[2].detail).toBe('body: requests[2]: unknown key "vidoe"; did you mean video?');
    for (const { id, streams } of [results[0], results[5]]) {
      expect((await api.get(`/v1/requests/${id}`)).body.streams).toEqual(streams);
    }
    const brief = await api.post(
      '/v1/requests/batch',
      { requests: [requests[0]] },
      { prefer: 'return=minimal' },
    );
    expect(Object.keys(brief.body.results[0])).toEqual(['status', 'id', 'video', 'area', 'at']);
  });

  it('carries out a keyed request once, however the repeats overlap', async () => {
    const area = await newArea();
    const key = { 'idempotency-key': 'one' };
    const send = (body: unknown) => api.post('/v1/requests', body, key);
    const answers = await Promise.all(
      Array.from({ length: 20 }, () => send({ video: 'v1', area })),
    );
    answers.push(await send(`{ "area": "${area}", "video": "v1" }`));
    expect(new Set(answers.map(({ status, text }) => status + text)).size).toBe(1);
    expect((await send({ video: 'v2', area })).body.code).toBe('key-reused');
    expect((await send({ video: 'v1' })).body.code).toBe('key-reused');

    const other = await newArea();
    const batch = (...names: string[]) =>
      api.post(
        '/v1/requests/batch',
        { requests: names.map((area) => ({ video: 'v1', area })) },
        { 'idempotency-key': 'many' },
      );
    expect((await batch(area, other)).text).toBe((await batch(area, other)).text);
    expect((await batch(other, area)).body.code).toBe('key-reused');
    expect([(await status(area)).requests, (await status(other)).requests]).toEqual([2, 1]);
  });

  it('previews other settings without applying them, then applies them', async () => {
    const area = await newArea();
    const changes = { delivery: { channels: 100 }, cache: { size: '20%' } };
    const { cost } = cellcastJson([
      'plan',
      ...sets({ 'delivery.channels': 100, 'cache.size': '20%' }),
    ]);
    const preview = (await api.post(`/v1/areas/${area}/plan/preview`, changes)).body;
    expect(preview).toMatchObject({ predictedCost: cost, simulated: false });
    expect(await status(area)).toMatchObject({
      channelCap: 200,
      predictedCost: preview.current.predictedCost,
    });

    expect((await api.post(`/v1/areas/${area}/plan`, changes)).body.cost).toBe(cost);
    const changed = (await api.call('PATCH', `/v1/areas/${area}`, { delivery: { scheme: 'uni' } }))
      .body;
    expect(changed.settings).toMatchObject({
      delivery: { scheme: 'uni', channels: 100 },
      cache: { size: { share: 0.2 } },
    });
    expect(
      (await api.post('/v1/requests', { video: 'v1', area })).body.streams[0].multicast,
    ).toEqual([]);
  });

  it('strikes and mends faults, and says so to a blocked viewer', async () => {
    const area = await newArea({ cells: [{ id: 'north' }, { id: 'south' }] });
    const faults = `/v1/areas/${area}/faults`;
    const down = (await api.post(faults, { cell: 'north' })).body;
    await api.post(faults, { channels: 5, duration: '1h' });
    expect((await api.get(faults)).body.total).toBe(2);
    const view = () =>
      api.post(
        '/v1/requests',
        { video: 'v1', area, cell: 'north' },
        { 'idempotency-key': 'blocked' },
      );
    const refused = await view();
    expect(refused.body).toMatchObject({ status: 503, code: 'cell-down', blocked: true });
    expect(refused.headers.get('retry-after')).toBe('1');
    expect(await status(area)).toMatchObject({ blocked: 1, channelCap: 5 });
    expect((await api.post(faults, { cell: 'west' })).body.detail).toMatch(/west/);

    expect((await api.call('DELETE', `${faults}/${down.id}`)).status).toBe(204);
    expect((await api.call('DELETE', `${faults}/${down.id}`)).body.code).toBe('unknown-fault');
    expect((await view()).status).toBe(201);
  });

  it('streams the events of the area and types asked for', async () => {
    const area = await newArea();
    const stream = await listen(api, `?area=${area}`);
    const leaves = await listen(api, '?types=leave');
    await api.post('/v1/requests', { video: 'v1' });
    const { id } = (await api.post('/v1/requests', { video: 'v1', area })).body;
    await api.call('DELETE', `/v1/requests/${id}`);
    await api.post(`/v1/areas/${area}/plan`);
    await until(() => ['status', 'plan'].every((type) => stream.ofType(type).length > 0));
    expect(stream.ofType('request')).toMatchObject([{ id, area, video: 'v1' }]);
    expect(leaves.events).toMatchObject([{ type: 'leave', id }]);
    api.seen.add('GET /v1/events');
    [stream, leaves].forEach(({ close }) => close());
    await until(async () => (await api.metric('cellcast_event_clients')) === 0);
  });

  it('removes an area with its viewers and series', async () => {
    const area = await newArea();
    const { id } = (await api.post('/v1/requests', { video: 'v1', area })).body;
    expect((await api.post('/v1/areas', { id: area })).status).toBe(409);
    expect((await api.call('DELETE', '/v1/areas/default')).status).toBe(409);
    for (const each of (await api.get('/v1/areas')).body.items.slice(1)) {
      expect((await api.call('DELETE', `/v1/areas/${each.id}`)).status).toBe(204);
    }
    await until(async () => !(await api.get('/metrics')).text.includes(area));
    await api.post('/v1/areas', { id: area });
    expect((await api.get(`/v1/requests/${id}`)).status).toBe(404);
    expect((await status(area)).requests).toBe(0);
  });

  it('serves a video as soon as it is added, plans for it, and lets it go', async () => {
    const hit = { id: 'hit', title: 'A hit', length: '1.5h', layers: ['1Mbps', '3Mbps'], rate: 5 };
    const added = await api.post('/v1/videos', hit);
    expect(added.body).toEqual({ ...hit, length: 5400, layers: [1e6, 3e6] });
    const levels = async (quality?: number) =>
      (await api.post('/v1/requests', { video: 'hit', quality })).body.streams.map(
        (s: { level: number }) => s.level,
      );
    expect([await levels(1), await levels()]).toEqual([[1], [1, 2]]);
    await until(async () =>
      (await api.get('/v1/areas/default/plan')).body.videos.some(
        (row: { id: string; channels: number }) => row.id === 'hit' && row.channels > 0,
      ),
    );
    expect((await api.post('/v1/videos', hit)).status).toBe(409);

    const replaced = await api.call('PUT', '/v1/videos/hit', {
      length: 60,
      ladder: ['2Mbps', '1Mbps'],
    });
    expect([replaced.status, replaced.body]).toEqual([
      200,
      { id: 'hit', length: 60, ladder: [1e6, 2e6], rate: 5 },
    ]);
    expect(await levels()).toEqual([2]);
    const { id } = (await api.post('/v1/requests', { video: 'hit' })).body;
    expect((await api.call('DELETE', '/v1/videos/hit')).status).toBe(204);
    expect((await api.post('/v1/requests', { video: 'hit' })).body.code).toBe('unknown-video');
    expect((await api.get(`/v1/requests/${id}`)).status).toBe(200);
  });

  it('pages the catalogue without skipping, even as it changes', async () => {
    const ids: string[] = [];
    for (let cursor: string | null = '0'; cursor !== null;) {
      const { items, next }: { items: { id: string }[]; next: string | null } = (
        await api.get(`/v1/videos?limit=20&cursor=${cursor}`)
      ).body;
      ids.push(...items.map(({ id }) => id));
      if (cursor === '0') await api.call('DELETE', '/v1/videos/v10');
      cursor = next;
    }
    expect(ids).toEqual(Array.from({ length: 50 }, (_, i) => `v${i + 1}`));
  });

  it.each(ODD_IDS)('keeps %s as text in videos, areas, cells and keys', async (id) => {
    expect(
      (await api.call('PUT', `/v1/videos/${encoded(id)}`, { length: 60, bitrate: 1e6 })).status,
    ).toBe(201);
    expect((await api.get(`/v1/videos/${encoded(id)}`)).body.id).toBe(id);
    await api.post('/v1/areas', { id, cells: [{ id }] });
    const { body } = await api.post(
      '/v1/requests',
      { video: id, area: id, cell: id },
      { 'idempotency-key': encoded(id) },
    );
    expect(body).toMatchObject({ video: id, area: id, cell: id });
    expect(await api.metric('cellcast_cell_viewers', `cell=${JSON.stringify(id)}`)).toBe(1);
  });

  it.each<[string, unknown, number, RegExp]>([
    ['POST /v1/requests', '{"video": v1}', 400, /^body: not valid JSON/],
    ['POST /v1/requests', undefined, 400, /^body: must be a JSON object/],
    ['POST /v1/requests', {}, 400, /^body: video: is missing/],
    ['POST /v1/requests', '{"video":"v1","__proto__":{}}', 400, /unknown key "__proto__"/],
    ['POST /v1/requests', '{"video":"v1","sinrDb":1e999}', 400, /^body: sinrDb: /],
    ['POST /v1/requests', { video: 'v1', from: -1 }, 400, /^body: from: must be 0 or more/],
    ['POST /v1/requests', { video: 'v1', cell: 'c9' }, 404, /c9/],
    ['POST /v1/requests', { video: 'v'.repeat(1_000_000) }, 413, /at most 1000000 bytes/],
    [
      'POST /v1/requests/batch',
      { requests: Array(1001).fill({}) },
      400,
      /requests: must have at most 1000/,
    ],
    ['POST /v1/videos', { id: 'a', length: 60, bitrate: 5 }, 400, /bitrate: .*5Mbps/],
    ['POST /v1/videos', { id: 'a', length: 60, manifest: 'a.mpd' }, 400, /manifest: unknown key/],
    ['POST /v1/videos', { id: '..', length: 60, bitrate: 1e6 }, 400, /id: cannot stand in a URL/],
    ['PUT /v1/videos/a', { id: 'b', length: 60, bitrate: 1e6 }, 400, /not the path's/],
    [
      'POST /v1/areas/default/plan',
      { delivery: { scheme: 'hmcs' } },
      400,
      /delivery.scheme: .*did you mean hmsc/,
    ],
    ['POST /v1/areas/default/faults', {}, 400, /exactly one of/],
    ['GET /v1/videos?limit=5000', undefined, 400, /^query: limit: must be at most 1000/],
    ['GET /v1/events?types=nope', undefined, 400, /^query: types/],
    ['GET /v1/videos/%E0%A4%A', undefined, 400, /percent-encode/],
    ['GET /v2', undefined, 404, /\/docs lists them/],
  ])('explains what is wrong with bad input %#: %s', async (route, body, code, detail) => {
    const [method, path] = route.split(' ');
    expect((await api.call(method, path, body)).body).toMatchObject({
      status: code,
      detail: expect.stringMatching(detail),
    });
  });

  it('carries a video: its files, its announcement, and a watch of it', async () => {
    const sending = await serve([...(await newStore()), '--flute', '127.0.0.1:0']);
    const carrier = new DescribedClient(sending.url, api.seen);
    const { manifest, tracks } = (await carrier.get('/v1/videos/v2/media')).body;
    expect((await carrier.get(`/v1/videos/v2/media/${manifest}`)).text).toContain('<MPD');
    const [{ path }] = tracks[0].segments[0];
    expect((await carrier.get('/v1/videos/v2/digests?limit=1')).body.files[0].path).toBe(path);
    expect((await carrier.get(`/v1/areas/default/announcement`)).text).toContain('a=flute-tsi:');
    const { id } = (await carrier.post('/v1/requests', { video: 'v2' })).body;
    expect(
      (await carrier.post(`/v1/requests/${id}/copies`, { channels: [], port: 20_000 })).status,
    ).toBe(204);

    expect((await carrier.post('/v1/watches', { video: 'none' })).body.code).toBe('unknown-video');
    const watch = (await carrier.post('/v1/watches', { video: 'v2' })).body;
    expect((await carrier.get(`/v1/watches/${watch.id}/files/${watch.playlist}`)).text).toMatch(
      /^#EXTM3U/,
    );
    expect((await carrier.get(`/v1/watches/${watch.id}`)).body.segments).toHaveLength(1800);
    expect(await carrier.metric('cellcast_viewers')).toBe(2);
    await carrier.call('DELETE', `/v1/watches/${watch.id}`);
    expect(await carrier.metric('cellcast_viewers')).toBe(1);
    await sending.stop();
  });

  it('has been seen to answer as described on every route of its description', async () => {
    const { paths } = (await api.get('/openapi.json')).body;
    const routes = Object.entries(paths).flatMap(([path, item]) =>
      Object.keys(item as object).map((method) => `${method.toUpperCase()} ${path}`),
    );
    expect([...api.seen].sort()).toEqual(routes.sort());
    expect(server.process.stderr).not.toMatch(/"level":"error"/);
  });

  describeWithTool('promtool')('its metrics', () => {
    it('pass promtool, with bounded labels', async () => {
      const area = await newArea({ cells: 300 });
      await api.post('/v1/requests/batch', {
        requests: ['c1', 'c200', 'c300'].map((cell) => ({ video: 'v1', area, cell })),
      });
      const { text } = await api.get('/metrics');
      const { status, stdout, stderr } = spawnSync('promtool', ['check', 'metrics'], {
        input: text,
        encoding: 'utf8',
      });
      expect([status, stdout + stderr]).toEqual([0, '']);
      expect(text.split(`cellcast_cell_viewers{area="${area}"`)).toHaveLength(102);
      expect(await api.metric('cellcast_cell_viewers', `area="${area}",cell="(other)"`)).toBe(2);
    });
  });
});
