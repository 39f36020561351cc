import { createHash } from 'node:crypto';
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { InputError, listed, printable, quoted } from '@cellcast/kit';
import { isBranch } from '@cellcast/scenario';
import { KINDS } from './kinds';
import type { Plugin } from './plugin';

/** Every new thread gets a copy of what is kept under this key: the paths of the files. */
const FILES = 'cellcast.plugins';
const NAME = /^[a-z][a-z0-9-]{0,39}$/;

const registered = new Set<unknown>();
const hashes = new Map<string, string>();

/** Node's words for a file that it cannot load, and what the user can do about it. */
const REMEDIES: [RegExp, string][] = [
  [/\.[cm]?ts: /, 'compile it to JavaScript first'],
  [/not defined in ES module scope/, 'name it .cjs, or use export default'],
  [/top-level await/, 'a plugin cannot wait while it loads'],
];

function register(given: unknown, label: string): void {
  const exported = (given as { default?: unknown } | null)?.default ?? given;
  if (registered.has(exported)) return;
  const refuse = (why: string): never => {
    throw new InputError(`the plugin ${quoted(label)} ${why}`);
  };
  const kinds = Object.keys(KINDS) as (keyof Plugin)[];
  const wanted = `an object with ${listed(kinds, 'or')}`;
  const parts = Object.entries(isBranch(exported) ? exported : {}).flatMap(([key, named]) => {
    const kind = kinds.find((one) => one === key) ?? refuse(`has ${quoted(key)}; export ${wanted}`);
    if (!isBranch(named)) refuse(`must have an object of names and functions as its ${kind}`);
    return Object.entries(named as object).map(([name, part]) => ({ ...KINDS[kind], name, part }));
  });
  if (parts.length === 0) refuse(`adds nothing; export ${wanted}`);
  // All are checked first, so that a refused plugin leaves nothing behind.
  parts.forEach(({ name, part, taken }, i) => {
    if (!NAME.test(name))
      refuse(`has the name ${quoted(name)}; use up to 40 small letters, digits and hyphens`);
    if (typeof part !== 'function') refuse(`must give a function for ${quoted(name)}`);
    const isTwice = parts.slice(0, i).some((other) => other.name === name && other.taken === taken);
    if (isTwice || taken().includes(name))
      refuse(`has the name ${quoted(name)}, which is taken; choose another`);
  });
  for (const { name, part, add } of parts) add(name, part as never, label);
  registered.add(exported);
}

function loadFile(file: string): void {
  let path: string;
  let exported: unknown;
  const load = createRequire(__filename);
  try {
    exported = load((path = realpathSync(file)));
  } catch (error) {
    const { code, message = String(error), stack = '' } = Object(error) as NodeJS.ErrnoException;
    const line = new RegExp(`${basename(file).replace(/\W/g, '\\$&')}:(\\d+)`).exec(stack)?.[1];
    const cause = code === 'ENOENT' ? 'there is no such file' : message.split('\n')[0];
    const place = `${printable(file, 300)}${line ? `, line ${line},` : ''}`;
    const remedy = REMEDIES.find(([words]) => words.test(`${file}: ${cause}`))?.[1];
    const why = remedy ? `${cause.split('. ')[0]}; ${remedy}` : cause;
    throw new InputError(`the plugin ${place} cannot be loaded: ${printable(why, 300)}`, {
      cause: error,
    });
  }
  register(exported, basename(path));
  const files = new Set([path]);
  for (const one of files)
    for (const { filename } of load.cache[one]?.children ?? []) files.add(filename);
  const hash = createHash('sha256');
  for (const one of files) hash.update(readFileSync(one));
  hashes.set(path, hash.digest('hex'));
  setEnvironmentData(FILES, [...new Set([...filesSoFar(), path])]);
}

function filesSoFar(): string[] {
  return (getEnvironmentData(FILES) ?? []) as string[];
}

/** Adds a plugin's parts for the rest of the process. Loading one twice changes nothing. */
export function loadPlugin(plugin: string | URL | Plugin): void {
  if (typeof plugin === 'string') loadFile(plugin);
  else if (plugin instanceof URL) loadFile(fileURLToPath(plugin));
  else register(plugin, 'given to loadPlugin');
}

/** Tells two versions of a plugin apart, by the text of the loaded files that have its name and of all that they require. */
export function hashOfPlugin(name: string): string {
  return [...hashes]
    .flatMap(([path, hash]) => (basename(path) === name ? [hash] : []))
    .sort()
    .join();
}

/** For a thread: loads the files that the process had loaded when it began. */
export function loadInheritedPlugins(): void {
  filesSoFar().forEach(loadFile);
}
