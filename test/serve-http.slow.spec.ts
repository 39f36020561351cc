import { setTimeout as sleep } from 'node:timers/promises';
import { describeWithTool, sets } from './support/cli';
import { servesAgain, view } from './support/outage';
import { listen, redis, serve, type Server, until } from './support/server';
import { exchange, head } from './support/raw-http';

describe('HTTP', () => {
  let server: Server;
  beforeAll(async () => void (server = await serve()));

  it.concurrent('gives a request 30 s to arrive, wherever it stalls', async () => {
    const stalled = ['', 'POST /v1/req', head('POST /v1/requests', 'Content-Length: 20')];
    const startMs = performance.now();
    for (const answer of await Promise.all(stalled.map((start) => exchange(server, start))))
      expect(answer).toMatch(/^HTTP\/1.1 408 [^]*within 30 s/);
    // Node's own checks come every 30 s, so without ours it would take up to 60 s or 90 s.
    expect(Math.floor((performance.now() - startMs) / 10_000)).toBe(3);
  });

  describeWithTool('redis-server')('over several processes', () => {
    async function cluster(...args: string[]) {
      const store = await redis();
      const start = (role: string) => serve(['--redis', store.url, '--role', role, ...args]);
      const [api, worker] = await Promise.all([start('api'), start('worker')]);
      await until(() => api.isReady());
      return { store, start, api, worker };
    }

    it.concurrent('drops no request in a rollout', async () => {
      const areas = sets({ 'areas.0.id': 'default', 'areas.1.id': 'b' });
      const { start, api, worker } = await cluster('--drain-delay', '3s', ...areas);
      const statuses = [];
      let [endpoint, sending] = [api, true];
      const clients = ['default', 'b'].map(async (area) => {
        while (sending && statuses.length < 20_000) {
          statuses.push((await view(endpoint, area)).status);
          await sleep(10);
        }
      });
      const [nextApi, nextWorker] = [await start('api'), await start('worker')];
      const stream = await listen(api, '?types=fault');
      expect(await worker.stop()).toBe(0);
      await until(async () => (await nextWorker.metric('cellcast_areas_owned')) === 2);
      await api.post('/v1/areas/default/faults', { channels: 100 });
      await until(() => stream.events.length > 0);

      const stopped = api.stop();
      await until(async () => !(await api.isReady()));
      // The load balancer has not heard yet.
      const late = await view(api);
      expect([late.status, late.headers.get('connection')]).toEqual([201, 'close']);
      endpoint = nextApi;
      expect(await stopped).toBe(0);
      sending = false;
      await Promise.all(clients);
      expect(new Set(statuses)).toEqual(new Set([201]));
      await Promise.all([nextApi.stop('SIGKILL'), nextWorker.stop()]);
    });

    it.concurrent('ends an event stream that may have missed events', async () => {
      const { store, start, api, worker } = await cluster();
      async function expectEnd(reason: RegExp, fault: () => Promise<unknown>) {
        await servesAgain(api);
        const response = await fetch(`${api.url}/v1/events?types=request`);
        await fault();
        expect(await response.text()).toMatch(
          new RegExp(`: events may have been missed, since ${reason.source}`),
        );
      }
      let next: Server;
      await expectEnd(/(an area was opened again|a new worker began)/, async () => {
        await worker.stop('SIGKILL');
        next = await start('worker');
      });
      await expectEnd(/this process stalled/, async () => {
        api.process.signal('SIGSTOP');
        await sleep(4500);
        api.process.signal('SIGCONT');
      });
      await expectEnd(/the store is away/, () => store.call('client', 'kill', 'type', 'pubsub'));
      await Promise.all([api.stop(), next.stop()]);
    });

    it.concurrent('has no counter that steps back or counts twice', async () => {
      const { store, start, api, worker } = await cluster();
      const last = new Map<string, number>();
      let increase = 0;
      /** Sums what each series has risen by, as `increase()` does for one scrape target. */
      async function scrape(target: Server) {
        await until(() => target.metric('cellcast_areas_owned'));
        const text = (await target.get('/metrics')).text;
        for (const [, series, value] of text.matchAll(/^(cellcast_\w+_total\{area.*) (\S+)$/gm)) {
          const before = last.get(target.url + series) ?? Number(value);
          expect([series, Number(value) >= before]).toEqual([series, true]);
          if (series.startsWith('cellcast_requests_total')) increase += Number(value) - before;
          last.set(target.url + series, Number(value));
        }
      }
      async function admitTen(owner: Server) {
        await scrape(owner);
        await until(() => api.isReady());
        for (let i = 0; i < 10; i++) expect((await view(api)).status).toBe(201);
        await scrape(owner);
      }
      await admitTen(worker);

      const other = await start('worker');
      worker.process.signal('SIGSTOP');
      await admitTen(other);
      worker.process.signal('SIGCONT');
      await other.stop();
      await admitTen(worker);
      expect([increase, await worker.metric('cellcast_requests_total')]).toEqual([30, 30]);

      // As when a replica that lagged is promoted.
      const reopened = await worker.metric('cellcast_area_takeovers_total');
      await store.call('del', 'cellcast:area:1:journal');
      await store.call('hdel', 'cellcast:state', 'reached:1');
      await store.call('client', 'kill', 'type', 'normal');
      await until(async () => (await worker.metric('cellcast_area_takeovers_total')) > reopened);
      await admitTen(worker);
      expect([increase, await worker.metric('cellcast_requests_total')]).toEqual([40, 30]);
      await Promise.all([api.stop(), worker.stop()]);
    });
  });
});
