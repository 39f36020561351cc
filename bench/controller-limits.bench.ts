import { LIMITS } from '../apps/controller/src/core/limits';
import type { Finding } from './benchmark';
import { megabytes } from './support/memory';
import { serve, type Server, until } from './support/servers';
import { onEachStore } from './support/traffic';

/** Fills a controller to a limit, replans, kills it and starts it again. On Redis a second process stands by. */
async function atLimit(
  what: string,
  flags: string[],
  fill: (server: Server) => Promise<unknown>,
): Promise<Finding[]> {
  const seconds: string[] = [];
  async function start(probe: string): Promise<Server> {
    const startMs = performance.now();
    const server = await serve(flags);
    await until(async () => (await server.get(probe)).status === 200, 120_000);
    seconds.push(((performance.now() - startMs) / 1000).toFixed(1));
    return server;
  }
  const first = await start('/readyz');
  await fill(first);
  const standby = flags[0] === '--redis' ? [await serve([...flags, '--role', 'worker'])] : [];
  const { id } = (await first.post('/v1/requests', { video: 'v1' })).body;
  const replanned = await first.post('/v1/areas/default/plan');
  const peak = megabytes(first, 'VmHWM');
  await Promise.all([first, ...standby].map((server) => server.stop('SIGKILL')));
  const second = await start(`/v1/requests/${id}`);
  const logged = [first, ...standby, second].flatMap(
    ({ process }) => process.stderr.match(/"level":"(warn|error)"/g) ?? [],
  );
  return [
    {
      name: `failed calls, warnings and errors with ${what}`,
      value: logged.length + Number(replanned.status !== 200),
      atMost: 0,
      detail: `${Math.round(peak)} MB; ready in ${seconds.join(' s, and after a kill in ')} s`,
    },
  ];
}

async function addAreas(server: Server): Promise<void> {
  for (let i = 1; i < LIMITS.areas; i++) {
    const { status, text } = await server.post('/v1/areas', { id: `a${i}` });
    if (status !== 201) throw new Error(text);
  }
}

export async function run(): Promise<Finding[]> {
  const videos = ['--set', `catalog.videos=${LIMITS.videos}`];
  return [
    ...(await onEachStore((flags) =>
      atLimit(`${LIMITS.videos} videos`, [...flags, ...videos], async () => undefined),
    )),
    ...(await onEachStore((flags) => atLimit(`${LIMITS.areas} areas`, flags, addAreas))),
  ];
}
