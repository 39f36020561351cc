import type { Finding } from './benchmark';
import { redis } from './support/redis-servers';
import { serve, type Server, stopAll, until } from './support/servers';

const AREAS = ['default', 'b', 'c', 'd'];
const ROUNDS = 3;

/** From the signal until a new viewer has been admitted in every area, under steady requests. */
async function secondsToMove(api: Server, victim: Server, signal: NodeJS.Signals): Promise<number> {
  const admitEverywhere = (): Promise<unknown> =>
    Promise.all(
      AREAS.map((area) =>
        until(async () => (await api.post('/v1/requests', { video: 'v1', area })).status === 201),
      ),
    );
  let done = false;
  const traffic = Array.from({ length: 8 }, async () => {
    while (!done) await admitEverywhere();
  });
  for (let i = 0; i < 50; i++) await admitEverywhere();
  victim.process.signal(signal);
  const startMs = performance.now();
  // The first answers may have been on their way already.
  for (let i = 0; i < 3; i++) await admitEverywhere();
  const seconds = (performance.now() - startMs) / 1000;
  done = true;
  await Promise.all(traffic);
  return seconds;
}

export async function run(): Promise<Finding[]> {
  const { url } = await redis();
  const scenario = AREAS.flatMap((id, i) => ['--set', `areas.${i}.id=${id}`]);
  const start = (role: string): Promise<Server> =>
    serve(['--redis', url, '--role', role, ...scenario]);
  try {
    const [api] = [await start('api'), await start('worker')];
    const findings: Finding[] = [];
    for (const [name, signal] of [
      ['killed', 'SIGKILL'],
      ['paused', 'SIGSTOP'],
    ] as const) {
      const seconds: number[] = [];
      for (let round = 0; round < ROUNDS; round++) {
        const victim = await start('worker');
        await until(async () => (await victim.metric('cellcast_areas_owned')) === AREAS.length / 2);
        seconds.push(await secondsToMove(api, victim, signal));
        await victim.stop('SIGKILL');
      }
      const detail = seconds.map((each) => each.toFixed(1)).join(', ');
      findings.push({
        name: `seconds to move a ${name} worker's areas`,
        value: Math.max(...seconds),
        atMost: 5,
        detail,
      });
    }
    return findings;
  } finally {
    await stopAll();
  }
}
