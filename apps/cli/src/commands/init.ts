import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { scenarioJsonSchema, starterScenario, writeOutput } from '@cellcast/ingest';
import { InputError } from '@cellcast/kit';
import { note } from '../output';
import { repeatable, type ScenarioOptions } from '../scenario-command';

interface InitOptions extends ScenarioOptions {
  schema?: boolean;
  force?: boolean;
}

function holdsText(path: string): boolean {
  return existsSync(path) && statSync(path).isFile() && statSync(path).size > 0;
}

export function register(program: Command): void {
  program
    .command('init')
    .argument('[file]', 'where to write it; standard output if absent')
    .option('--set <key=value>', 'put a setting in the scenario (repeatable)', repeatable)
    .option('--json', 'write the scenario as JSON, as a name that ends in .json does')
    .option('--schema', 'write the JSON Schema, for editors')
    .option('--force', 'replace the file if it exists')
    .action((file: string | undefined, { set = [], json, schema, force }: InitOptions) => {
      if (file !== undefined && !force && holdsText(file)) {
        throw new InputError(`${file} exists; choose another name, or add --force to replace it`);
      }
      const text = schema
        ? `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`
        : starterScenario(
            set,
            dirname(file ?? '.'),
            json || file?.endsWith('.json') ? 'json' : 'yaml',
          );
      writeOutput(file ?? '-', text);
      if (file !== undefined && file !== '-') note(`wrote ${file}`);
    });
}
