import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { PURPOSES, RedisProxy } from '../bench/support/redis-proxy';
import { describeWithTool, ROOT, sets } from './support/cli';
import { logs, saysWhy, servesAgain, view } from './support/outage';
import { redis, serve, until } from './support/server';

const proxies: RedisProxy[] = [];
afterAll(() => proxies.forEach((proxy) => proxy.close()));

async function proxied() {
  const store = await redis();
  proxies.push(await new RedisProxy(store.port).start());
  return { store, proxy: proxies.at(-1) };
}

async function apiAndWorker(url: string, ...args: string[]) {
  const [api, worker] = await Promise.all([
    serve(['--redis', url, '--role', 'api', ...args]),
    serve(['--redis', url, '--role', 'worker', ...args]),
  ]);
  await until(() => api.isReady());
  return { api, worker, stop: () => Promise.all([api.stop(), worker.stop()]) };
}

// These mostly wait, so they run side by side.
describeWithTool('redis-server')('a Redis that misbehaves', () => {
  it.concurrent('is named as a replica after a failover that leaves connections open', async () => {
    const [{ store, proxy }, replica] = await Promise.all([proxied(), redis()]);
    await replica.follow(store);
    const { api, worker, stop } = await apiAndWorker(proxy.url);
    const { id } = await servesAgain(api);
    await store.failOverTo(replica);
    await saysWhy(api, /read-only replica/);
    await logs(worker, /read-only replica/);

    proxy.port = replica.port;
    await servesAgain(api);
    expect((await api.get(`/v1/requests/${id}`)).status).toBe(200);
    await stop();
  });

  it.concurrent('is left when any one connection goes silent, also during SUBSCRIBE', async () => {
    const { proxy } = await proxied();
    const { api, worker, stop } = await apiAndWorker(proxy.url);
    for (const purpose of PURPOSES) {
      await servesAgain(api);
      proxy.silence(purpose);
      const line = new RegExp(`the ${purpose} connection is silent.*Redis does not answer`);
      await Promise.all([logs(api, line), logs(worker, line)]);
    }
    await servesAgain(api);

    proxy.silentOn = /\r\nsubscribe\r\n/i;
    proxy.cut();
    await until(async () => !(await api.isReady()));
    await saysWhy(api, /Redis does not answer/);
    proxy.silentOn = undefined;
    await servesAgain(api);
    expect(await stop()).toEqual([0, 0]);
  });

  it.concurrent('keeps its idle connections under the shortest `timeout`', async () => {
    const store = await redis(['--timeout', '1']);
    const { api, worker, stop } = await apiAndWorker(store.url);
    await sleep(4000);
    expect((await view(api)).status).toBe(201);
    expect(api.process.stderr + worker.process.stderr).not.toMatch(/"level":"error"/);
    await stop();
  });

  it.concurrent('is named as full, and an area can be deleted to make room', async () => {
    const store = await redis();
    const first = await apiAndWorker(store.url);
    await first.api.post('/v1/areas', { id: 'big' });
    const { id } = await servesAgain(first.api);
    const requests = Array(1000).fill({ video: 'v1', area: 'big' });
    const memory = async () => Number(/used_memory:(\d+)/.exec(await store.call('info'))[1]);
    const before = await memory();
    await until(async () => {
      await first.api.post('/v1/requests/batch', { requests }, { prefer: 'return=minimal' });
      return (await memory()) > before + 4e6;
    });
    await store.call('config', 'set', 'maxmemory', String(before + 2e6));
    await saysWhy(first.api, /Redis is full \(OOM\)/);
    const video = { id: 'new', length: 60, bitrate: 1e6 };
    expect((await first.api.post('/v1/videos', video)).body.code).toBe('unavailable');
    expect(await first.stop()).toEqual([0, 0]);

    // Processes that start while it is full can do that too.
    const server = await serve(['--redis', store.url]);
    await saysWhy(server, /Redis is full \(OOM\)/);
    expect((await server.get('/v1/areas')).body.total).toBe(2);
    expect((await server.call('DELETE', '/v1/areas/big')).status).toBe(204);
    await servesAgain(server);
    expect((await server.get(`/v1/requests/${id}`)).status).toBe(200);
    expect(await store.call('keys', 'cellcast:*area?2:*')).toEqual([]);
    await server.stop();
  });

  it.concurrent('is named after a failed save, which the deployed settings ride out', async () => {
    const stores = await Promise.all([
      redis(),
      redis(['--include', join(ROOT, 'deploy/redis.conf')]),
    ]);
    const [usual, deployed] = await Promise.all(stores.map(({ url }) => serve(['--redis', url])));
    const [clear] = await Promise.all(stores.map((store) => store.failToSave()));
    await saysWhy(usual, /MISCONF/);
    expect((await view(deployed)).status).toBe(201);
    await clear();
    await servesAgain(usual);
    await Promise.all([usual.stop(), deployed.stop()]);
  });

  it.concurrent('is named when it takes no more clients, or lacks replicas', async () => {
    const store = await redis(['--maxclients', '2']);
    const server = await serve(['--redis', store.url]);
    await saysWhy(server, /maxclients/);
    await until(() => store.call('config', 'set', 'maxclients', '16').catch(() => false));
    await servesAgain(server);
    await store.call('config', 'set', 'min-replicas-to-write', '1');
    await saysWhy(server, /min-replicas-to-write/);
    await server.stop();
  });

  it.concurrent("has a queue's error logged, and new data noticed", async () => {
    const store = await redis();
    const { api, worker, stop } = await apiAndWorker(store.url);
    await store.call('set', 'cellcast:queue:area-1:wait', 'not a list');
    expect((await view(api)).status).toBe(503);
    await Promise.all([logs(api, /WRONGTYPE.*not queued/), logs(worker, /WRONGTYPE.*queue/)]);

    // The API process sleeps through the loss, and must not go on with the catalogue that it knew.
    await api.post('/v1/videos', { id: 'new', length: 60, bitrate: 1e6 });
    api.process.signal('SIGSTOP');
    await store.call('flushall');
    await logs(worker, /the store is back/);
    api.process.signal('SIGCONT');
    await logs(api, /erased or replaced/);
    await servesAgain(api);
    expect((await api.get('/v1/videos/new')).status).toBe(404);
    await stop();
  });
});

describeWithTool('redis-server')('a Redis that takes 16 connections', () => {
  it('serves 256 areas', async () => {
    const store = await redis(['--maxclients', '16']);
    const ids = Array.from({ length: 256 }, (_, i) => `a${i}`);
    const areas = JSON.stringify(ids.map((id) => ({ id })));
    const scenario = sets({ areas, 'catalog.videos': 2, 'delivery.channels': 4 });
    const { api, stop } = await apiAndWorker(store.url, ...scenario);
    const answers = await Promise.all(ids.map((id) => view(api, id)));
    expect(answers.map(({ body }) => body.area)).toEqual(ids);
    // Three for each process, and the one that asks.
    expect(await store.says('connected_clients:7', 'rejected_connections:0')).toBe(true);
    expect(await stop()).toEqual([0, 0]);
  });
});
