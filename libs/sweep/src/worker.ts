import type { MessagePort } from 'node:worker_threads';
import { studyCaches } from '@cellcast/cache-sim';
import { loadWorkload, type Workload } from '@cellcast/demand';
import { planScenario, simulate } from '@cellcast/emulator';
import {
  InputError,
  type PluginPart,
  quoted,
  requirePlugins,
  seal,
  type Sealed,
} from '@cellcast/kit';
import { pluginPartsFor } from '@cellcast/planner';
import { hashOfPlugin, loadInheritedPlugins } from '@cellcast/plugins';
import type { Scenario } from '@cellcast/scenario';
import { findCapacity } from './capacity/capacity';
import type { OpenInterval } from './capacity/result';
import { type Figures, figuresOf } from './metrics';
import type { Method } from './result';
import type { SearchFlags } from './study';

export interface Task {
  scenario: Scenario;
  method: Method;
  search: SearchFlags;
  /** What the scenario needs of plugins. With the hash, no result of another version is taken for this one's. */
  plugins?: (PluginPart & { hash: string })[];
  /** Takes the share of the task that is done. */
  progress: MessagePort;
}

export interface TaskResult {
  figures: Figures;
  /** The intervals that one run gives by itself. */
  ci95: Figures;
  notes: string[];
}

loadInheritedPlugins();

let last: { key: string; workload: Promise<Workload> } | undefined;

/** Reading a trace can take longer than a run, and most tasks share one. */
function workloadOf(scenario: Scenario): Promise<Workload> {
  const { catalog, demand, seed } = scenario;
  const key = JSON.stringify([catalog, demand, seed]);
  if (last?.key !== key) last = { key, workload: loadWorkload(scenario) };
  return last.workload;
}

/** NaN, which is no figure, where there is no interval or it is open. */
function halfWidth(interval: OpenInterval | null): number {
  return interval ? ((interval.high ?? NaN) - interval.low) / 2 : NaN;
}

async function measure(
  { scenario, method, search, progress }: Task,
  workload: Workload,
): Promise<TaskResult> {
  let reported = 0;
  const onProgress = (share: number): void => {
    if (share >= reported + 0.01) progress.postMessage((reported = share));
  };
  if (method === 'planned') {
    const plan = await planScenario(scenario, workload);
    return { figures: figuresOf(plan), ci95: {}, notes: [...plan.warnings, ...plan.notes] };
  }
  if (method === 'cache') {
    const result = await studyCaches(scenario, workload, { onProgress });
    return { figures: figuresOf({ ...result, ...result.players }), ci95: {}, notes: result.notes };
  }
  if (method === 'capacity') {
    const result = await findCapacity(scenario, workload, {
      ...search,
      onProgress: ({ done }) => onProgress(done),
    });
    const { interval, unicastInterval, gainInterval, viewers, requestsPerSecond } = result;
    const ci95 = figuresOf({
      requestsPerSecond: halfWidth(interval),
      viewers: (halfWidth(interval) * viewers) / requestsPerSecond,
      unicastRequestsPerSecond: halfWidth(unicastInterval),
      gain: halfWidth(gainInterval),
    });
    return { figures: figuresOf(result), ci95, notes: [...result.warnings, ...result.notes] };
  }
  const { costInterval, ...result } = await simulate(scenario, workload, { onProgress });
  const ci95 = figuresOf({ cost: halfWidth(costInterval) });
  return { figures: figuresOf(result), ci95, notes: [...result.warnings, ...result.notes] };
}

function checkPlugins({ plugins = [], scenario }: Task): void {
  requirePlugins(plugins);
  const own = pluginPartsFor(scenario).map(({ plugin }) => hashOfPlugin(plugin));
  const other = plugins.find(({ hash }) => !own.includes(hash));
  if (other)
    throw new InputError(
      `the plugin ${quoted(other.plugin)} is not the sweep's; copy that file, and those that it requires`,
    );
}

export default function run(task: Task): Promise<Sealed<TaskResult>> {
  return seal(async () => {
    checkPlugins(task);
    const workload = await workloadOf(task.scenario);
    const outcome = await measure(task, workload);
    return { ...outcome, notes: [...workload.notes, ...outcome.notes] };
  });
}
