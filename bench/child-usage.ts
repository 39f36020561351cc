import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { CLI } from './support/servers';

const REPORT =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

export interface Usage {
  cpuSeconds: number;
  peakMegabytes: number;
  requests: number;
}

/** Runs `cellcast simulate` in a process of its own, as a user would. It throws if a viewer is late. */
export async function simulateUsage(settings: readonly string[], cli = CLI): Promise<Usage> {
  const flags = settings.flatMap((setting) => ['--set', setting]);
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    '--import',
    REPORT,
    cli,
    'simulate',
    '--json',
    ...flags,
  ]);
  const usage = JSON.parse(stderr.trim().split('\n').at(-1) as string) as NodeJS.ResourceUsage;
  return {
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    peakMegabytes: (usage.maxRSS * 1024) / 1e6,
    requests: (JSON.parse(stdout) as { requests: number }).requests,
  };
}
