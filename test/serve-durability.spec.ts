import { sets } from './support/cli';
import { Crowd } from './support/crowd';
import { type Client, describeEachStore, listen, serve, until } from './support/server';

/** What must come back, less the readings that move with the clock. */
async function stateOf(server: Client, viewers: string[]) {
  const read = async (path: string) => (await server.get(path)).body;
  const { settings, requests, viewers: watching, faults } = await read('/v1/areas/default');
  return {
    area: { settings, requests, watching, faults },
    lists: await Promise.all(
      ['videos', 'areas', 'areas/default/plan'].map((path) => read(`/v1/${path}`)),
    ),
    cached: (await read('/v1/areas/default/cache')).items,
    viewers: await Promise.all(
      viewers.map(async (id) => ({ ...(await read(`/v1/requests/${id}`)), time: '' })),
    ),
  };
}

describeEachStore('durability', (newStore) => {
  it('brings everything back after a kill and after a drain, and goes on', async () => {
    const flags = [...(await newStore()), '--lease', '500ms'];
    let server = await serve(flags);
    await server.post('/v1/videos', { id: 'new', length: '2h', bitrate: '2Mbps', rate: 0.3 });
    await server.call('DELETE', '/v1/videos/v50');
    await server.post('/v1/areas', { id: 'south' });
    await server.post('/v1/areas/default/plan', { delivery: { channels: 80 } });
    await server.post('/v1/areas/default/faults', { channels: 70 });
    const view = (video: string) =>
      server.post('/v1/requests', { video }, { 'idempotency-key': 'first' });
    const first = await view('new');
    const requests = ['v1', 'v1', 'v7', 'v49'].map((video) => ({ video }));
    const { results } = (await server.post('/v1/requests/batch', { requests })).body;
    const viewers = [first.body, ...results].map(({ id }) => id);
    await server.post(`/v1/requests/${viewers[1]}/pause`);
    await server.call('DELETE', `/v1/requests/${viewers[3]}`);
    const before = await stateOf(server, viewers);
    const onAir = (await server.get('/v1/areas/default/channels')).body.items;
    expect(onAir.length).toBeGreaterThan(0);

    for (const signal of ['SIGKILL', 'SIGTERM'] as const) {
      const meters = (await server.get('/v1/areas/default')).body;
      expect(await server.stop(signal)).toBe(signal === 'SIGTERM' ? 0 : null);
      server = await serve([...flags, ...sets({ 'catalog.videos': 3 })]);
      expect(await stateOf(server, viewers)).toEqual(before);
      expect((await view('new')).text).toBe(first.text);
      expect((await view('v2')).status).toBe(422);
      const channels = (await server.get('/v1/areas/default/channels')).body.items;
      expect(channels).toEqual(expect.arrayContaining([expect.objectContaining({ video: 'new' })]));
      expect((await server.get('/v1/areas/default')).body.costSeconds).toBeGreaterThan(
        meters.costSeconds,
      );
      expect(server.process.stderr).toMatch(/begun with another scenario/);
      expect(/"area":"default","replayed":0,/.test(server.process.stderr)).toBe(
        signal === 'SIGTERM',
      );
    }

    const crowd = new Crowd(() => server, ['south'], false);
    const stream = await listen(server, '?types=plan');
    await until(() => crowd.admitted.size > 50);
    expect(await server.stop()).toBe(0);
    await crowd.stop();
    expect(await stream.ended).toBe('ended');
    server = await serve(flags);
    // A drain answers all that it takes, so nothing took effect unacknowledged.
    crowd.unsure = 0;
    await crowd.expectNoneLostOrDoubled();
    await server.stop();
  });
});
