import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

declare global {
  /** From `environment.cjs`. A relative path starts in this folder. */
  const requireOutside: NodeJS.Require;
}

export const ROOT = join(__dirname, '../..');
export const CLI = join(ROOT, 'dist/apps/cli/src/main.js');

interface Options {
  cwd?: string;
  env?: object;
  /** In a new process, where others take over one that has run commands before. */
  fresh?: boolean;
}

interface Result {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs the built command to its end. */
export function cellcast(
  args: string[],
  { input, ...options }: Options & { input?: string | Buffer } = {},
): Result {
  const timeoutMs = 300_000;
  if (input === undefined) {
    const { runToEnd } = requireOutside('./commands/blocking.cjs');
    return { ...runToEnd(args, { ...options, timeoutMs }) };
  }
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: timeoutMs,
    input,
    cwd: options.cwd,
    env: { ...process.env, REDIS_URL: undefined, ...options.env },
  });
  return { status, stdout, stderr };
}

/** Starts the built command. `commands/launch.cjs` has what it answers with. */
export function launch(args: string[], options: Options & { timeoutMs?: number } = {}) {
  return requireOutside('./commands/launch.cjs').launch(args, options);
}

/** As `cellcast` without blocking, for a test whose clients or proxy must go on meanwhile. */
export function cellcastAsync(args: string[], env: object = {}): Promise<Result> {
  return launch(args, { env, timeoutMs: 100_000 }).result();
}

export function cellcastJson(args: string[]) {
  const { status, stdout, stderr } = cellcast([...args, '--json']);
  if (status !== 0) throw new Error(`cellcast ${args.join(' ')} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

export function sets(settings: Record<string, unknown>) {
  return Object.entries(settings).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
}

/** A folder that lasts for the test file. Call it at the top of the file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cellcast-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return {
    folder,
    path: (name: string) => join(folder, name),
    write(name: string, content: string | Buffer) {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    },
  };
}

export function skipping(why: string) {
  process.stderr.write(`Skipping tests: ${why}\n`);
  return describe.skip;
}

/** `describe` for tests that need a program. Without it they skip, or fail under CI=true. */
export function describeWithTool(tool: string) {
  if (!spawnSync(tool, ['--version']).error) return describe;
  if (process.env.CI === 'true') throw new Error(`${tool} is not installed, and CI needs it`);
  return skipping(`${tool} is not installed`);
}

/** Public data sets that the project does not ship; CELLCAST_DATA names their folder. */
export function publicData(name: string) {
  const path = join(process.env.CELLCAST_DATA ?? join(ROOT, '../shared'), name);
  return {
    path,
    describe: existsSync(path) ? describe : skipping(`${name} is not here; set CELLCAST_DATA`),
  };
}
