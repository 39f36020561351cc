import { parseScenario } from '@cellcast/scenario';
import { startController } from './support/built-controller';
import { ManualTime } from './support/manual-time';
import { describeEachStore, listen, until } from './support/server';

// A viewer at 15 dB takes a quarter of its cell.
const scenario = parseScenario({
  catalog: { videos: 1, length: 400, bitrate: (19_848 * 900) / 4 },
  delivery: { scheme: 'airtime' },
  radio: { subframes: 0, sinr: { deviation: 0 } },
  areas: [{ cells: 2 }],
});

describeEachStore('a controller under airtime', (newStore) => {
  let time: ManualTime;
  beforeEach(() => (time = new ManualTime()));

  it('moves a viewer, keeps that across a restart, and drops one whom it cannot keep', async () => {
    const store = await newStore();
    let { api, stop } = await startController({ store, scenario, time });
    try {
      const stream = await listen(api, '?types=move');
      const { id, time: began } = (await api.post('/v1/requests', { video: 'v1', cell: 'c1' }))
        .body;
      const move = (body: object, who = id) => api.post(`/v1/requests/${who}/move`, body);
      time.seconds = 10;
      expect((await move({ cell: 'c2', sinrDb: 9 })).body).toMatchObject({
        cell: 'c2',
        time: began,
        linkMbps: (12_960 * 900) / 1e6,
        streams: [{ scheme: 'AIRTIME', unicast: [{ start: 10, from: 40, to: 400 }] }],
      });
      expect((await move({ sinrDb: 15 })).body.cell).toBe('c2');
      await until(() => stream.events.length === 2);
      expect(stream.events[0]).toMatchObject({ type: 'move', id, cell: 'c2' });
      stream.close();

      const refusals = [
        await move({}),
        await move({ x: 1 }),
        await move({ x: 1, y: 1 }),
        await move({ cell: 'c9' }),
        await move({ cell: 'c1' }, '1-nobody'),
      ];
      expect(refusals.map(({ status, body }) => [status, body.code])).toEqual([
        [400, 'invalid-input'],
        [400, 'invalid-input'],
        [400, 'invalid-input'],
        [404, 'unknown-cell'],
        [404, 'unknown-viewer'],
      ]);

      const before = (await api.get(`/v1/requests/${id}`)).body;
      await stop();
      ({ api, stop } = await startController({ store, scenario, time }));
      expect((await api.get(`/v1/requests/${id}`)).body).toEqual(before);

      const fresh = (await api.post('/v1/requests', { video: 'v1' })).body.id;
      expect(await move({ sinrDb: -20 }, fresh)).toMatchObject({
        status: 422,
        body: { code: 'no-coverage', blocked: true },
      });
      expect((await api.get('/v1/areas/default')).body).toMatchObject({
        viewers: 1,
        dropped: 1,
        droppedOutOfCoverage: 1,
        handovers: 1,
      });
    } finally {
      await stop();
    }
  });

  it('tells a viewer with no coverage when it will run out, and tells of its drop', async () => {
    const { api, stop } = await startController({ store: await newStore(), scenario, time });
    try {
      const stream = await listen(api, '?types=drop');
      const { id } = (await api.post('/v1/requests', { video: 'v1', cell: 'c1' })).body;
      time.seconds = 10;
      expect((await api.post(`/v1/requests/${id}/move`, { sinrDb: -20 })).body).toMatchObject({
        linkMbps: 0,
        runsOutAt: 40,
        streams: [{ unicast: [] }],
      });
      time.seconds = 41;
      expect((await api.get(`/v1/requests/${id}`)).body.detail).toMatch(/dropped/);
      await until(() => stream.events.length > 0);
      expect(stream.events).toMatchObject([{ type: 'drop', id, at: 40, cell: 'c1' }]);
      stream.close();
    } finally {
      await stop();
    }
  });

  it('changes its subframes and MCS at a boundary, even one that falls after a restart', async () => {
    const store = await newStore();
    let { api, stop } = await startController({ store, scenario, time });
    try {
      const change = (radio: object) => api.post('/v1/areas/default/plan', { radio });
      await api.post('/v1/requests', { video: 'v1' });
      time.seconds = 1;
      expect((await change({ bandwidth: 5 })).status).toBe(400);
      expect((await change({ subframes: 9 })).body.detail).toMatch(/subframes: .* or auto/);
      expect((await change({ subframes: 2, mcs: 'auto' })).body.settings.radio).toMatchObject({
        subframes: 2,
        mcs: 'auto',
      });
      expect((await api.get('/v1/areas/default')).body.radio).toMatchObject({
        subframes: 0,
        pending: { subframes: 2 },
      });

      await stop();
      ({ api, stop } = await startController({ store, scenario, time }));
      time.seconds = 6;
      const { radio, dropped } = (await api.get('/v1/areas/default')).body;
      expect([radio.subframes, radio.pending, radio.unicastAirtimeLimit, dropped]).toEqual([
        2,
        undefined,
        0.8,
        0,
      ]);
      expect((await api.get('/metrics')).text).toContain(
        'cellcast_mbsfn_subframes{area="default"} 2',
      );
    } finally {
      await stop();
    }
  });

  it('refuses airtime and a change of carrier in an area with no radio', async () => {
    const { api, stop } = await startController({ store: await newStore() });
    try {
      for (const change of [{ delivery: { scheme: 'airtime' } }, { radio: { subframes: 1 } }]) {
        const { status, body } = await api.post('/v1/areas/default/plan', change);
        expect([status, body.detail]).toEqual([400, expect.stringContaining('radio')]);
      }
    } finally {
      await stop();
    }
  });
});
