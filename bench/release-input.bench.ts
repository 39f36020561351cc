import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { cpuSeconds, type Finding } from './benchmark';
import { ROUNDS_WITH_A_TARGET, speedRatio } from './support/contests';
import { RELEASE, withRelease } from './support/release';
import { CLI } from './support/servers';
import { withAccessLog, withTraceFile } from './trace-file';

const CSV_ROWS = 5e6;
const LOG_ROWS = 1e6;

/** Reads a log with the libraries of the build that has this command. */
async function measure(
  cli: string,
  demand: object,
): Promise<{ requests?: number; seconds: number }> {
  const library = (name: string): Promise<unknown> =>
    import(join(cli, '../../../../libs', name, 'src/index.js'));
  const { loadWorkload } = (await library('demand')) as typeof import('@cellcast/demand');
  const { parseScenario } = (await library('scenario')) as typeof import('@cellcast/scenario');
  let requests: number | undefined;
  const seconds = await cpuSeconds(async () => {
    requests = (await loadWorkload(parseScenario({ demand }))).trace?.requests;
  });
  return { requests, seconds };
}

interface Reading {
  name: string;
  demand: object;
  rows: number;
  requests: number;
  atLeast: number;
}

async function against(
  release: string,
  { name, demand, rows, requests, atLeast }: Reading,
): Promise<Finding> {
  const speed = (cli: string) => async (): Promise<number> => {
    const output = execFileSync(process.execPath, [__filename, cli, JSON.stringify(demand)]);
    const pass = JSON.parse(output.toString()) as Awaited<ReturnType<typeof measure>>;
    if (pass.requests !== requests)
      throw new Error(`${cli} read ${pass.requests} of ${requests} requests`);
    return rows / pass.seconds;
  };
  const { value, medians } = await speedRatio(ROUNDS_WITH_A_TARGET, speed(CLI), speed(release));
  const detail = `${medians.map((perSecond) => (perSecond / 1e6).toFixed(2)).join(' against ')} million rows a CPU second`;
  return {
    name: `speed of reading ${name}, over ${RELEASE}`,
    value,
    atLeast,
    detail,
  };
}

function accessLog(release: string, name: string, hasTokens: boolean): Promise<Finding> {
  return withAccessLog({ rows: LOG_ROWS, hasTokens }, (trace, requests) => {
    const demand = { trace, urls: { pattern: '/vod/([^/]+)/', segment: 4 } };
    // That release had several short cuts for such logs, none of which saved a fifth of a run.
    return against(release, { name, demand, rows: LOG_ROWS, requests, atLeast: 0.5 });
  });
}

export function run(): Promise<Finding[]> {
  return withRelease(async (release) => [
    await withTraceFile({ rows: CSV_ROWS, videos: 10_000, requestsPerSecond: 100 }, (trace) =>
      against(release, {
        name: 'a plain CSV',
        demand: { trace },
        rows: CSV_ROWS,
        requests: CSV_ROWS,
        atLeast: 0.8,
      }),
    ),
    await accessLog(release, 'an access log', false),
    await accessLog(release, 'an access log with a token in each URL', true),
  ]);
}

if (require.main === module) {
  void measure(process.argv[2], JSON.parse(process.argv[3])).then((pass) =>
    console.log(JSON.stringify(pass)),
  );
}
