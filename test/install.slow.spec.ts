import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { describeWithTool, ROOT, scratchFolder } from './support/cli';

const INSTALL_MS = 480_000;
const scratch = scratchFolder();
const source = scratch.path('source');

// What `npm test` puts in the environment would point the inner npm back at this folder.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_|GIT_(DIR|INDEX|WORK)|REDIS_URL$|INIT_CWD$)/.test(name),
  ),
);
env.PATH = (env.PATH ?? '')
  .split(':')
  .filter((folder) => !folder.includes('node_modules'))
  .join(':');

async function run(cwd: string, command: string, ...args: string[]) {
  return (await promisify(execFile)(command, args, { cwd, env, timeout: INSTALL_MS })).stdout;
}

/** Builds happen in a copy, since other tests are running from this folder's `dist`. */
beforeAll(() => {
  const filter = (path) =>
    !['node_modules', 'dist', '.git', 'coverage'].includes(relative(ROOT, path));
  cpSync(ROOT, source, { recursive: true, filter });
});

async function expectWorkingInstall(name: string, specifier: string) {
  const folder = scratch.path(name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{"private": true}');
  await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier);
  const bin = join(folder, 'node_modules/.bin/cellcast');
  const json = async (...args) => JSON.parse(await run(folder, bin, ...args, '--json'));

  expect((await json('plan')).cost.toFixed(2)).toBe('162.04');
  expect(await json('simulate', '--set', 'run.duration=1h', '--html', 'run.html')).toMatchObject({
    lateRequests: 0,
  });
  expect(readFileSync(join(folder, 'run.html'), 'utf8')).toContain('<svg');
  expect(await run(folder, bin, 'sweep', '--vary', 'cache.size=0%,10%')).toMatch(
    /264\.79[^]*162\.04/,
  );

  // The adapter's own Fastify has advisories, and must not come along.
  const copies = JSON.parse(await run(folder, 'npm', 'query', '#fastify'));
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(copies.map(({ version }) => version)).toEqual([dependencies.fastify]);

  const server = spawn(bin, ['serve', '--port', '0'], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(server, 'exit');
  try {
    const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), ended]);
    const [url] = /http:\S+/.exec(line) ?? [];
    const page = await (await fetch(`${url}/`)).text();
    const assets = [...page.matchAll(/(?:src|href)="([^":]+\.(?:js|css))"/g)].map(
      ([, path]) => path,
    );
    expect(assets.length).toBeGreaterThan(0);
    for (const path of [...assets, 'docs/swagger-ui-bundle.js'])
      expect((await fetch(new URL(path, url))).status).toBe(200);
    const post = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{"video":"v1"}',
    };
    expect((await fetch(`${url}/v1/requests`, post)).status).toBe(201);
  } finally {
    server.kill();
    await ended;
  }
}

const SCRIPT = `
import { InputError, loadPlugin, plan, type Plugin, simulate } from 'cellcast';

const plugin: Plugin = { schemes: { none: ({ streams }) => streams.map(() => null) } };
loadPlugin(plugin);
loadPlugin('node_modules/cellcast/examples/plugins/patching.js');
const result = await simulate({ delivery: { scheme: 'patching' }, run: { duration: '3h' } });
const late: number = result.lateRequests;
// @ts-expect-error A key that no scenario has.
const refusal: unknown = await plan({ catalog: { video: 3 } }).catch((error: unknown) => error);
// @ts-expect-error A field that no result has.
void result.costs;
console.log(JSON.stringify({ result, late, isInputError: refusal instanceof InputError }));
`;

/** The project has no types of its own, and checks the package's too. */
async function expectWorkingLibrary(folder: string) {
  writeFileSync(join(folder, 'script.mts'), SCRIPT);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  await run(folder, process.execPath, tsc, ...flags, 'script.mts').catch(({ stdout }) => {
    throw new Error(stdout);
  });
  const command = 'simulate --json --set delivery.scheme=patching --set run.duration=3h --plugin';
  const example = 'node_modules/cellcast/examples/plugins/patching.js';
  const printed = await run(folder, 'node_modules/.bin/cellcast', ...command.split(' '), example);
  expect(JSON.parse(await run(folder, process.execPath, 'script.mjs'))).toEqual({
    result: JSON.parse(printed),
    late: 0,
    isInputError: true,
  });
}

describe('the package, installed in an empty folder', () => {
  it(
    'works from `npm pack`',
    async () => {
      // The install from git shows that the package builds itself, so this one takes the build that is here.
      cpSync(join(ROOT, 'dist'), join(source, 'dist'), { recursive: true });
      const pack = ['pack', '--ignore-scripts', '--pack-destination', scratch.folder];
      const tarball = (await run(source, 'npm', ...pack)).trim().split('\n').at(-1);
      rmSync(join(source, 'dist'), { recursive: true });
      await expectWorkingInstall('from-tarball', scratch.path(tarball));
      await expectWorkingLibrary(scratch.path('from-tarball'));
    },
    INSTALL_MS,
  );

  describeWithTool('git')('from a git URL', () => {
    it(
      'builds itself and works',
      async () => {
        const identity = [
          '-c',
          'user.name=test',
          '-c',
          'user.email=test@example.invalid',
          '-c',
          'commit.gpgsign=false',
        ];
        await run(source, 'git', 'init', '-q');
        await run(source, 'git', 'add', '-A');
        await run(source, 'git', ...identity, 'commit', '-qm', 'Test');
        await expectWorkingInstall('from-git', `git+${pathToFileURL(source)}`);
      },
      INSTALL_MS,
    );
  });
});
