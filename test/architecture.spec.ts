import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from './support/cli';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const node = (...args: string[]) =>
  JSON.parse(execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8', maxBuffer: 1e8 }));

describe('a pure library', () => {
  const BUILT_INS_ASKED_FOR = `
    const Module = require('node:module');
    const [load, asked] = [Module._load, new Set()];
    Module._load = function (name, ...rest) {
      if (Module.isBuiltin(name)) asked.add(name.replace('node:', ''));
      return load.call(this, name, ...rest);
    };
    require(process.argv[1]);
    console.log(JSON.stringify([...asked]));`;
  const HARMLESS = ['buffer', 'stream', 'string_decoder'];
  const loadedBy = (library: string) =>
    node('-e', BUILT_INS_ASKED_FOR, `./dist/libs/${library}/src`).filter(
      (name) => !HARMLESS.includes(name),
    );

  it.each(JSON.parse(read('libs/pure.json')))('loads nothing that reaches outside: %s', (name) => {
    expect(loadedBy(name)).toEqual([]);
  });

  it('differs in that from one that reads files', () => {
    expect(loadedBy('ingest')).toContain('fs');
  });
});

describe('the source', () => {
  let modules;
  beforeAll(() => {
    const isOwn = (path: string) => /^(apps|libs)\/.*\.ts$/.test(path);
    modules = node('node_modules/.bin/depcruise', 'apps', 'libs', '--output-type', 'json')
      .modules.filter(({ source }) => isOwn(source))
      .map(({ source, dependencies }) => ({
        source,
        imports: dependencies.map(({ resolved }) => resolved).filter(isOwn),
      }));
    expect(modules.length).toBeGreaterThan(100);
  });

  it('gives each type name one meaning', () => {
    const declaration = /^(?:export )?(?:abstract )?(?:interface|type|class) (\w+)/gm;
    const names = modules.flatMap(({ source }) =>
      [...read(source).matchAll(declaration)].map(([, name]) => name),
    );
    expect(names).toContain('Area');
    expect(names.filter((name, i) => names.indexOf(name) < i)).toEqual([]);
  });

  it('never asks in the area which scheduler it has', () => {
    const asking =
      /instanceof|\b(Booked|Pooled|Hybrid)[A-Z]|'(POOLED|AIRTIME|booked|pooled|hybrid)'|\.books\b/;
    const askers = (folder: string) =>
      modules
        .map(({ source }) => source)
        .filter((path) => path.startsWith(folder) && asking.test(read(path)));
    expect(askers('libs/area/')).toEqual([]);
    expect(askers('libs/scheduler/')).toContain('libs/scheduler/src/choice/schedulers.ts');
  });

  /** dependency-cruiser's own rule for folders lets a folder and its parent import each other. */
  function circleAmong(imports: Map<string, Set<string>>) {
    const cleared = new Set();
    const search = (folder: string, trail: string[]) => {
      if (trail.includes(folder)) return [...trail.slice(trail.indexOf(folder)), folder];
      if (cleared.has(folder)) return undefined;
      for (const next of imports.get(folder) ?? []) {
        const circle = search(next, [...trail, folder]);
        if (circle) return circle;
      }
      cleared.add(folder);
    };
    return [...imports.keys()].map((folder) => search(folder, [])).find(Boolean);
  }

  it('has no circle between folders', () => {
    // A package's index stands above all of its folders.
    const folderOf = (path: string) => (path.endsWith('/src/index.ts') ? path : dirname(path));
    const imports = new Map();
    for (const { source, imports: files } of modules) {
      const own = folderOf(source);
      const others = files.map(folderOf).filter((folder) => folder !== own);
      imports.set(own, new Set([...(imports.get(own) ?? []), ...others]));
    }
    expect(circleAmong(imports)).toBeUndefined();

    imports.get('libs/cache/src/parts').add('libs/cache/src');
    expect(circleAmong(imports)).toContain('libs/cache/src/parts');
  });
});
