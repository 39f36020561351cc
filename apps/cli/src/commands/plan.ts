import type { Command } from 'commander';
import { planScenario } from '@cellcast/emulator';
import { planText } from '@cellcast/report';
import { note, printResult } from '../output';
import { readInputs, type ScenarioOptions, withScenario } from '../scenario-command';

export function register(program: Command): void {
  withScenario(program.command('plan')).action(
    async (file: string | undefined, options: ScenarioOptions) => {
      const { scenario, workload } = await readInputs(file, options);
      const plan = await planScenario(scenario, workload);
      plan.warnings.forEach(note);
      printResult(plan, options.json, planText);
    },
  );
}
