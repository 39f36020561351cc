#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { isInputError } from '@cellcast/kit';

const COMMANDS = [
  'plan',
  'simulate',
  'coverage',
  'capacity',
  'sweep',
  'cache',
  'serve',
  'backup',
  'restore',
  'receive',
  'load',
  'init',
  'inspect',
];

interface CommandModule {
  register(program: Command): void;
}

async function main(): Promise<void> {
  const manifest = readFileSync(join(__dirname, '../../../../package.json'), 'utf8');
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command('cellcast').description(description).version(version).exitOverride();
  // Loading only the command asked for spares `plan` the start-up time of the controller.
  const asked = COMMANDS.filter((name) => name === process.argv[2]);
  for (const name of asked.length > 0 ? asked : COMMANDS) {
    ((await import(`./commands/${name}`)) as CommandModule).register(program);
  }
  await program.parseAsync();
}

// `cellcast plan | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

main().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (isInputError(error)) {
    console.error(`cellcast: ${error.message}`);
    process.exitCode = 2;
  } else {
    console.error(error);
    process.exitCode = 1;
  }
});
