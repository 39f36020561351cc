import { join } from 'node:path';
import { loadWorkload, type Workload } from '@cellcast/demand';
import { parseScenario, type Scenario } from '@cellcast/scenario';
import type { Config } from '../../apps/controller/src';
import type { TimeSource } from '../../apps/controller/src/core/time';
import { ROOT } from './cli';
import { Client } from './server';

requireOutside('./commands/keep-threads.cjs');
// The built code, since the planning threads cannot run TypeScript.
const built: typeof import('../../apps/controller/src') = requireOutside(
  join(ROOT, 'dist/apps/controller/src'),
);

/** Runs a controller in this process, for tests that must set its clock or its defaults. */
export async function startController(options: {
  store?: string[];
  config?: Partial<Config>;
  scenario?: Scenario;
  workload?: Workload;
  time?: TimeSource;
}) {
  const {
    store,
    scenario = parseScenario({}),
    workload = await loadWorkload(scenario),
    time,
  } = options;
  const flags = { port: '0', logLevel: 'error', ...(store && { [store[0].slice(2)]: store[1] }) };
  const config = { ...built.readConfig(flags, {}), ...options.config };
  const controller = await built.Controller.create(config, scenario, workload, time);
  const { url, port } = await controller.start();
  return { api: new Client(url), port, stop: () => controller.stop() };
}
