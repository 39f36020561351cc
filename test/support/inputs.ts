import { type DemandRequest, loadWorkload } from '@cellcast/demand';
import { loadScenario } from '@cellcast/ingest';
import { scratchFolder } from './cli';

export async function workloadWith(settings: Record<string, unknown>) {
  const scenario = loadScenario(
    undefined,
    Object.entries(settings).map(([key, value]) => `${key}=${value}`),
  );
  const workload = await loadWorkload(scenario);
  const requests: (Omit<DemandRequest, 'video'> & { video: string })[] = [];
  for await (const batch of workload.trace?.batches() ?? []) {
    requests.push(
      ...batch.map((request) => ({ ...request, video: workload.videos[request.video].id })),
    );
  }
  return { ...workload, scenario, requests, said: workload.notes.join('\n') };
}

/** Loads workloads from text. Call it at the top of the test file. */
export function inputFiles() {
  const scratch = scratchFolder();
  return {
    scratch,
    trace: (content: string | Buffer, settings = {}) =>
      workloadWith({ 'demand.trace': scratch.write('log.csv', content), ...settings }),
    catalog: (content: string | Buffer, settings = {}) =>
      workloadWith({ 'catalog.file': scratch.write('titles.csv', content), ...settings }),
  };
}
