import { loadWorkload } from '@cellcast/demand';
import { planScenario, simulate } from '@cellcast/emulator';
import { parseScenario } from '@cellcast/scenario';

export async function planOf(document: object) {
  const scenario = parseScenario(document);
  return planScenario(scenario, await loadWorkload(scenario));
}

/** Simulates in this process, keeping the log. Given `requests` stand in for the demand, as a trace. */
export async function runOf(document: object, requests?, traceFields = {}) {
  const scenario = parseScenario(document);
  const workload = await loadWorkload(scenario);
  if (requests) {
    scenario.demand.trace = 'given';
    workload.trace = {
      requests: requests.length,
      skippedRows: {},
      foldedRows: 0,
      spanSeconds: requests.at(-1).at,
      areas: [],
      cells: [],
      ...traceFields,
      async *batches() {
        yield requests;
      },
    };
  }
  const lines = [];
  return {
    result: await simulate(scenario, workload, { onLine: (line) => lines.push(line) }),
    lines,
  };
}

export function expectWithin(value: number, expected: number, share: number) {
  expect(value).toBeGreaterThanOrEqual(expected * (1 - share));
  expect(value).toBeLessThanOrEqual(expected * (1 + share));
}
