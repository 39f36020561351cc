import type { Finding } from './benchmark';
import { flood } from './support/flood';
import { megabytes } from './support/memory';
import { serve, type Server, until } from './support/servers';
import { batchCalls, onEachStore } from './support/traffic';

const BATCH = 1000;
const MILLION = 1_000_000;

async function million(flags: string[]): Promise<Finding[]> {
  const first = await serve(flags);
  const calls = batchCalls(BATCH);
  const viewersOf = async (server: Server): Promise<number> =>
    (await server.get('/v1/areas/default')).body.viewers;
  const endMs = performance.now() + 600_000;
  for (let sent = 0; sent < MILLION;) {
    if (performance.now() > endMs)
      throw new Error(`Only ${sent} viewers were admitted in ten minutes`);
    const { latencies } = await flood(first.url, { calls, connections: 8, seconds: 0.2 });
    sent += BATCH * (latencies.get(200)?.length ?? 0);
  }
  const viewers = await viewersOf(first);
  const peaks = [megabytes(first, 'VmHWM')];
  const seconds: string[] = [];
  let server = first;
  for (const signal of ['SIGKILL', 'SIGTERM'] as const) {
    const stopping = server.stop(signal);
    // A drain takes a snapshot, which is when the most memory is needed.
    await until(() => !peaks[peaks.push(megabytes(server, 'VmHWM')) - 1]);
    await stopping;
    const startMs = performance.now();
    server = await serve(flags);
    // On Redis, the area opens only once the killed worker's lease has run out.
    const restored = await until(() => viewersOf(server), 120_000);
    seconds.push(((performance.now() - startMs) / 1000).toFixed(1));
    if (restored !== viewers) throw new Error(`Viewers were lost after ${signal}`);
  }
  peaks.push(megabytes(server, 'VmHWM'));
  return [
    {
      name: 'peak MB while a million viewers arrive and watch',
      value: peaks[0],
      atMost: 1000,
      detail: `${viewers} viewers`,
    },
    {
      name: 'peak MB while they are snapshotted or restored',
      value: Math.max(...peaks),
      atMost: 1000,
      detail: `restarts of ${seconds.join(' s after a kill and ')} s after a drain`,
    },
  ];
}

export function run(): Promise<Finding[]> {
  return onEachStore(million);
}
