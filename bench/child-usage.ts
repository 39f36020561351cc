import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Finding } from './benchmark';
import { CLI } from './support/servers';

const REPORT =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

export interface Usage {
  cpuSeconds: number;
  peakMegabytes: number;
  requests: number;
}

/** Runs a command in a process of its own, as a user would. It throws if a viewer is late. */
export async function commandUsage<Result>(
  command: string,
  settings: readonly string[],
  cli = CLI,
  more: readonly string[] = [],
): Promise<Omit<Usage, 'requests'> & { result: Result }> {
  const flags = settings.flatMap((setting) => ['--set', setting]);
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    '--import',
    REPORT,
    cli,
    command,
    '--json',
    ...flags,
    ...more,
  ]);
  const usage = JSON.parse(stderr.trim().split('\n').at(-1) as string) as NodeJS.ResourceUsage;
  return {
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakMegabytes: (usage.maxRSS * 1024) / 1e6,
    result: JSON.parse(stdout) as Result,
  };
}

export async function simulateUsage(settings: readonly string[], cli = CLI): Promise<Usage> {
  const { result, ...usage } = await commandUsage<{ requests: number }>('simulate', settings, cli);
  return { ...usage, requests: result.requests };
}

export function timeRatio(
  name: string,
  slow: Pick<Usage, 'cpuSeconds'>,
  quick: Pick<Usage, 'cpuSeconds'>,
  atMost: number,
): Finding {
  const detail = `${slow.cpuSeconds.toFixed(1)} s against ${quick.cpuSeconds.toFixed(1)} s`;
  return { name, value: slow.cpuSeconds / quick.cpuSeconds, atMost, detail };
}
