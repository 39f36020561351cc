import type { Command } from 'commander';
import { studyCaches } from '@cellcast/cache-sim';
import { cacheText } from '@cellcast/report';
import { note, printResult, withProgress } from '../output';
import { readInputs, type ScenarioOptions, withScenario } from '../scenario-command';

export function register(program: Command): void {
  withScenario(program.command('cache')).action(
    async (file: string | undefined, options: ScenarioOptions) => {
      const { scenario, workload } = await readInputs(file, options);
      const result = await withProgress('Replaying', (onProgress) =>
        studyCaches(scenario, workload, { onProgress }),
      );
      result.notes.forEach(note);
      printResult(result, options.json, cacheText);
    },
  );
}
