import type { MessagePort } from 'node:worker_threads';
import { studyCaches } from '@cellcast/cache-sim';
import { loadWorkload, type Workload } from '@cellcast/demand';
import { planScenario, simulate } from '@cellcast/emulator';
import { seal, type Sealed } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { type Figures, figuresOf } from './metrics';
import type { Method } from './result';

export interface Task {
  scenario: Scenario;
  method: Method;
  /** Takes the share of the task that is done. */
  progress: MessagePort;
}

export interface TaskResult {
  figures: Figures;
  /** The intervals that one run gives by itself. */
  ci95: Figures;
  notes: string[];
}

let last: { key: string; workload: Promise<Workload> } | undefined;

/** Reading a trace can take longer than a run, and most tasks share one. */
function workloadOf(scenario: Scenario): Promise<Workload> {
  const { catalog, demand, seed } = scenario;
  const key = JSON.stringify([catalog, demand, seed]);
  if (last?.key !== key) last = { key, workload: loadWorkload(scenario) };
  return last.workload;
}

async function measure(
  { scenario, method, progress }: Task,
  workload: Workload,
): Promise<TaskResult> {
  let reported = 0;
  const onProgress = (share: number): void => {
    if (share >= reported + 0.01) progress.postMessage((reported = share));
  };
  if (method === 'planned') {
    const plan = await planScenario(scenario, workload);
    return { figures: figuresOf(plan), ci95: {}, notes: plan.notes };
  }
  if (method === 'cache') {
    const result = await studyCaches(scenario, workload, { onProgress });
    return { figures: figuresOf({ ...result, ...result.players }), ci95: {}, notes: result.notes };
  }
  const { costInterval, ...result } = await simulate(scenario, workload, { onProgress });
  const ci95 = costInterval ? { cost: (costInterval.high - costInterval.low) / 2 } : {};
  return { figures: figuresOf(result), ci95, notes: result.notes };
}

export default function run(task: Task): Promise<Sealed<TaskResult>> {
  return seal(async () => {
    const workload = await workloadOf(task.scenario);
    const outcome = await measure(task, workload);
    return { ...outcome, notes: [...workload.notes, ...outcome.notes] };
  });
}
