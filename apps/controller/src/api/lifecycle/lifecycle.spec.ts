import { nestApp } from '../../../../../test/support/nest-app';
import { describeWithTool } from '../../../../../test/support/cli';
import { listen, redis, until } from '../../../../../test/support/server';
import { PlanPool } from '../../worker/planning/plan-pool';
import { CommandService } from '../../store/command.service';
import { StoreConnector } from '../../store/store-connector';
import { WorkerService } from '../../worker/worker.service';

/** Holds each call of an async method until the test lets it through. */
function hold(target: object, method: string) {
  const methods = target as Record<string, (...args: unknown[]) => unknown>;
  const original = methods[method].bind(target);
  const waiting: (() => void)[] = [];
  methods[method] = async (...args) => {
    await new Promise<void>((resolve) => waiting.push(resolve));
    return original(...args);
  };
  return {
    reached: () => until(() => waiting.length > 0),
    letOneThrough: () => waiting.shift()?.(),
    release() {
      methods[method] = original;
      for (const resolve of waiting.splice(0)) resolve();
    },
  };
}

describe('the start', () => {
  it('answers probes first, and says what it waits for until the areas are open', async () => {
    const { app, client } = await nestApp();
    const reason = async () => (await client().get('/readyz')).body.detail;
    const plans = hold(app.get(PlanPool), 'plan');
    const started = app.init();

    await plans.reached();
    expect((await client().get('/healthz')).status).toBe(200);
    expect(await reason()).toBe('the store cannot be reached');

    plans.letOneThrough();
    await plans.reached();
    expect(await reason()).toBe('areas are being opened');
    expect(await client().metric('cellcast_ready')).toBe(0);

    plans.release();
    await started;
    expect(await client().isReady()).toBe(true);
    expect(await client().metric('cellcast_ready')).toBe(1);
    await app.close();
  });

  it('leaves nothing listening if it is stopped at once', async () => {
    const { app } = await nestApp();
    await Promise.allSettled([app.init(), app.close()]);
    expect(app.getHttpServer().listening).toBe(false);
  });
});

describe('the drain', () => {
  it('refuses new calls, answers those taken, stores the areas, and closes the port last', async () => {
    const { app, client } = await nestApp();
    await app.init();
    const api = client();
    const connector = app.get(StoreConnector);
    const { store } = await until(() => connector.connection?.backend);
    const stream = await listen(api);
    const appends = hold(store, 'append');
    const snapshots = hold(store, 'writeSnapshot');
    const disconnects = hold(connector, 'disconnect');
    const releaseAreas = jest.spyOn(app.get(WorkerService), 'releaseAreas');
    const taken = api.post('/v1/requests', { video: 'v1' });
    await appends.reached();
    const closed = app.close();

    expect(await stream.ended).toBe('ended');
    expect((await api.get('/readyz')).body.detail).toBe('the server is shutting down');
    const refused = await api.post('/v1/requests', { video: 'v1' });
    expect([refused.status, refused.headers.get('connection')]).toEqual([503, 'close']);
    expect(app.get(CommandService).depth).toBe(1);
    expect(releaseAreas).not.toHaveBeenCalled();

    appends.release();
    expect((await taken).status).toBe(201);
    await snapshots.reached();
    expect(await api.metric('cellcast_areas_owned')).toBe(1);

    snapshots.release();
    await disconnects.reached();
    expect((await api.get('/metrics')).text).toMatch(/^cellcast_areas_owned 0$/m);
    expect((await api.get('/healthz')).status).toBe(200);

    disconnects.release();
    await closed;
    expect([connector.connection, app.getHttpServer().listening]).toEqual([undefined, false]);
  });
});

describeWithTool('redis-server')('a role', () => {
  it('has only its own modules', async () => {
    const { url } = await redis();
    const api = await nestApp({ flags: { redis: url, role: 'api' } });
    await api.app.init();
    expect(() => api.app.get(WorkerService)).toThrow(/could not find WorkerService/);
    expect((await api.client().get('/readyz')).body.detail).toBe('no worker is running');

    const worker = await nestApp({ flags: { redis: url, role: 'worker' } });
    await worker.app.init();
    for (const path of ['/v1/info', '/openapi.json'])
      expect((await worker.client().get(path)).status).toBe(404);
    await until(() => api.client().isReady());
    await api.app.close();
    await worker.app.close();
  });
});
