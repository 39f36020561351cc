import type { Command } from 'commander';
import { loadWorkload, type Workload } from '@cellcast/demand';
import { loadScenario } from '@cellcast/ingest';
import { loadPlugin } from '@cellcast/plugins';
import type { Scenario } from '@cellcast/scenario';
import { note } from './output';

export interface ScenarioOptions {
  set?: string[];
  json?: boolean;
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** The plugins are loaded before the command's action, so that a scenario can name their parts. */
export function withPlugins(command: Command): Command {
  return command
    .option('--plugin <file>', 'load your own schemes and policies (repeatable)', repeatable)
    .hook('preAction', () => command.opts<{ plugin?: string[] }>().plugin?.forEach(loadPlugin));
}

/** Gives a command the last argument and the options that all commands share. */
export function withScenario(command: Command): Command {
  return withPlugins(command)
    .argument('[scenario]', "a YAML or JSON file; the HMSC paper's setting if absent")
    .option(
      '--set <key=value>',
      'change a scenario key, such as cache.size=20% (repeatable)',
      repeatable,
    )
    .option('--json', 'print one JSON document');
}

export async function readInputs(
  file: string | undefined,
  options: ScenarioOptions,
): Promise<{ scenario: Scenario; workload: Workload }> {
  const scenario = loadScenario(file, options.set, note);
  const workload = await loadWorkload(scenario);
  workload.notes.forEach(note);
  return { scenario, workload };
}
