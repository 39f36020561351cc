#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { COMMANDS } from './command-list';

interface CommandModule {
  register(program: Command): void;
}

/** Errors that are no fault of the program, by their names, so that --help need not load the classes. */
const EXIT_CODES: Record<string, number> = {
  InputError: 2,
  ReceptionError: 1,
  UnreachableError: 1,
};

async function main(): Promise<void> {
  const manifest = readFileSync(join(__dirname, '../../../../package.json'), 'utf8');
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command('cellcast').description(description).version(version).exitOverride();
  const [first, second] = process.argv.slice(2).filter((word) => word !== '--');
  for (const { name, takes, summary } of COMMANDS) {
    if (name !== (first === 'help' ? second : first)) {
      // Only listed. Any option makes the list show [options].
      program.command(`${name} ${takes}`.trim()).option('--json').summary(summary);
      continue;
    }
    ((await import(`./commands/${name}`)) as CommandModule).register(program);
    const command = program.commands[program.commands.length - 1].summary(summary);
    command.description(command.description() || summary);
  }
  const isUnknown = first === 'help' && second && !COMMANDS.some(({ name }) => name === second);
  // Commander would show the list, with no word of what is wrong.
  await (isUnknown && second !== 'help'
    ? program.parseAsync([second], { from: 'user' })
    : program.parseAsync());
}

// `cellcast plan | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

main().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof Error && error.name in EXIT_CODES) {
    console.error(`cellcast: ${error.message}`);
    process.exitCode = EXIT_CODES[error.name];
  } else {
    console.error(error);
    process.exitCode = 1;
  }
});
