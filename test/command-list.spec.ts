import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { COMMANDS } from '../apps/cli/src/command-list';
import { cellcast, CLI, ROOT, scratchFolder } from './support/cli';

const scratch = scratchFolder();

test('every command is listed, with the arguments that it takes', async () => {
  const { Command } = await import('commander');
  const files = readdirSync(join(ROOT, 'apps/cli/src/commands')).filter(
    (file) => !file.includes('.spec.'),
  );
  expect(COMMANDS.map(({ name }) => `${name}.ts`).sort()).toEqual(files.sort());
  for (const { name, takes } of COMMANDS) {
    const program = new Command();
    (await import(`../apps/cli/src/commands/${name}`)).register(program);
    expect([program.commands[0].name(), program.commands[0].usage()]).toEqual([
      name,
      `[options] ${takes}`.trim(),
    ]);
  }
});

test('--help loads no command and no library of the project', () => {
  const report = scratch.write(
    'report.cjs',
    "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
  );
  const { stdout, stderr } = cellcast(['--help'], { env: { NODE_OPTIONS: `--require ${report}` } });
  expect(stdout).toMatch(/receive \[options\] <url> <video> +be a viewer/);
  expect(stderr.split('\n').filter((path) => path.startsWith(join(ROOT, 'dist')))).toEqual([
    CLI,
    join(CLI, '../command-list.js'),
  ]);
});

test("help with a command's name shows that command's own", () => {
  expect(cellcast(['help', 'simulate']).stdout).toMatch(/audit every viewer.*--pcap/s);
});

test('help with a name that no command has says so', () => {
  const { status, stderr } = cellcast(['help', 'simulat']);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/unknown command 'simulat'.*simulate/s),
  ]);
});
