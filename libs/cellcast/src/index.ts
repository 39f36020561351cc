// The package's library. Every name here is a promise to its users.
import { z } from 'zod';
import { loadWorkload, type Workload } from '@cellcast/demand';
import {
  type PlanResult,
  planScenario,
  type SimulationResult,
  simulate as run,
} from '@cellcast/emulator';
import { resolveScenario } from '@cellcast/ingest';
import { InputError, typeNameOf } from '@cellcast/kit';
import {
  checkDocument,
  isBranch,
  type Scenario as Resolved,
  type scenarioSchema,
  withValue,
} from '@cellcast/scenario';
import {
  blockingTarget,
  type CapacityResult,
  findCapacity,
  searchPrecision,
} from '@cellcast/sweep';

export { InputError };
export { loadPlugin, type Plugin } from '@cellcast/plugins';
export type { CapacityResult, PlanResult, SimulationResult };

/** What a scenario file holds. Relative paths start from the working directory. */
export type ScenarioInput = z.input<typeof scenarioSchema>;

export interface RunOptions {
  /** Cancels the run. Its promise is then rejected with the signal's reason. */
  signal?: AbortSignal;
  /** Is told the share that is done, which rises from 0 to 1. */
  onProgress?(share: number): void;
  /** Is told what the command says on standard error of how the inputs were read. */
  onNote?(note: string): void;
}

export interface SearchOptions extends RunOptions {
  /** As `--blocking` and `--precision`: 0.01 or '1%'. */
  blocking?: number | string;
  precision?: number | string;
}

/** No scenario has a deeper one, and an object may hold itself. */
const DEEPEST_KEY = 6;

const callback = z.custom((value) => typeof value === 'function', 'must be a function').optional();
const runOptions = z.strictObject({
  signal: z.custom((value) => value instanceof AbortSignal, 'must be an AbortSignal').optional(),
  onProgress: callback,
  onNote: callback,
});
const searchOptions = runOptions.extend({
  blocking: blockingTarget.optional(),
  precision: searchPrecision.optional(),
});

async function perform<Result>(
  document: ScenarioInput,
  { signal, onProgress, onNote }: RunOptions,
  work: (scenario: Resolved, workload: Workload, tell: (share: number) => void) => Promise<Result>,
): Promise<Result> {
  let done = 0;
  const tell = (share: number): void => {
    signal?.throwIfAborted();
    onProgress?.((done = Math.max(done, Math.min(1, share))));
    signal?.throwIfAborted();
  };
  tell(0);
  const scenario = scenarioOf(document);
  const workload = await loadWorkload(scenario);
  for (const note of workload.notes) onNote?.(note);
  tell(0);
  const result = await work(scenario, workload, tell);
  tell(1);
  // Just what `--json` prints, which has no undefined and no Infinity.
  return JSON.parse(JSON.stringify(result)) as Result;
}

/** A promise or a Map has no keys of its own, so it would pass for an empty section. */
function checkPlain(value: unknown, path: string[]): void {
  const kind = typeNameOf(value);
  if (kind === 'BigInt' || (isBranch(value) && kind !== 'Object' && kind !== 'Array'))
    throw new InputError(`${path.join('.') || 'the scenario'}: must be plain data, not a ${kind}`);
  if (!isBranch(value) || path.length > DEEPEST_KEY) return;
  for (const [key, inner] of Object.entries(value)) checkPlain(inner, [...path, key]);
}

function scenarioOf(document: unknown): Resolved {
  if (!isBranch(document) || Array.isArray(document))
    throw new InputError('the scenario must be an object, such as { catalog: { videos: 50 } }');
  checkPlain(document, []);
  // One that was read from a JSON file may have this key, for editors.
  return resolveScenario(withValue(document, ['$schema'], undefined));
}

/** Chooses each video's scheme, channels and cached parts, and predicts the cost. */
export async function plan(
  scenario: ScenarioInput = {},
  options: RunOptions = {},
): Promise<PlanResult> {
  checkDocument(runOptions, options, () => 'options');
  return perform(scenario, options, planScenario);
}

/** Runs the scenario in virtual time, and audits every viewer. */
export async function simulate(
  scenario: ScenarioInput = {},
  options: RunOptions = {},
): Promise<SimulationResult> {
  checkDocument(runOptions, options, () => 'options');
  return perform(scenario, options, (resolved, workload, onProgress) =>
    run(resolved, workload, { onProgress }),
  );
}

/** Finds the most demand that the network holds, beside plain unicast. The scenario needs a radio. */
export async function capacity(
  scenario: ScenarioInput,
  options: SearchOptions = {},
): Promise<CapacityResult> {
  const { blocking, precision } = checkDocument(searchOptions, options, () => 'options');
  return perform(scenario, options, (resolved, workload, tell) =>
    findCapacity(resolved, workload, { blocking, precision, onProgress: ({ done }) => tell(done) }),
  );
}
