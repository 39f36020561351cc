import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { z } from 'zod';
import { listed } from '@cellcast/kit';
import { SCHEMES } from '@cellcast/planner';
import { scratchFolder } from '../../../../test/support/cli';
import { readDocument } from '../documents/read';
import { loadScenario } from './load';
import { scenarioJsonSchema, starterScenario } from './starter';

const scratch = scratchFolder();
const load = (content: string | Buffer, ...settings: string[]) =>
  loadScenario(scratch.write('s.yaml', content), settings);
const set = (...settings: string[]) => loadScenario(undefined, settings);

describe('a scenario file', () => {
  const text = 'delivery:\n  scheme: fb\ndemand:\n  zipf: 0.8\nareas:\n  - id: Zürich\n';

  test.each([
    ['plain YAML', text],
    [
      'JSON',
      '{"$schema": "x", "delivery": {"scheme": "fb"},\n\t"demand": {"zipf": 0.8}, "areas": [{"id": "Zürich"}]}',
    ],
    ['a byte-order mark and CRLF', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', iconv.encode(text, 'utf-16')],
    ['UTF-16 with no mark', iconv.encode(text, 'utf-16be')],
    ['Windows-1252', iconv.encode(text, 'windows-1252')],
    [
      'UTF-8 but for one line',
      Buffer.concat([Buffer.from('# 5 \xb5s\n', 'latin1'), Buffer.from(text)]),
    ],
    ['gzip', gzipSync(text)],
    ['no-break spaces and curled quotes', text.replaceAll(' ', '\u00a0').replace('fb', '“fb”')],
    ['capitals and a decimal comma', text.replace('fb', 'FB').replace('0.8', '0,8')],
    ['empty sections', `${text}radio:\ncache:\n`],
  ])('may be in %s', (_, content) => {
    expect(load(content)).toEqual(
      set('delivery.scheme=fb', 'demand.zipf=0.8', 'areas.0.id=Zürich'),
    );
  });

  test("gives the paper's setting when empty", () => {
    expect(load('# nothing\n')).toMatchObject({
      catalog: { videos: 50, bitrate: 1e6 },
      demand: { rate: 0.6, zipf: 0.729 },
      delivery: { scheme: 'hmsc', channels: 200 },
      cache: { size: { share: 0.1 } },
    });
  });

  test('keeps the digits of a name', () => {
    const { areas } = load('areas: [{id: 007}, {id: 7234567890123456789}]', 'areas.2.id=010');
    expect(areas.map(({ id }) => id)).toEqual(['007', '7234567890123456789', '010']);
  });

  test('has paths relative to itself, while --set has them relative to the working directory', () => {
    const scenario = load(
      'demand: {trace: logs\\a.csv}\ntiers: {topology: Tree}',
      'catalog.file=b.csv',
    );
    expect(scenario.demand.trace).toBe(scratch.path('logs/a.csv'));
    expect(scenario.catalog.file).toBe(`${process.cwd()}/b.csv`);
    expect(scenario.tiers?.topology).toBe('tree');
    expect(set('demand.trace=-').demand.trace).toBe('-');
  });

  const laughs = Array.from(
    { length: 20 },
    (_, i) => `k${i + 1}: &a${i + 1} [*a${i}, *a${i}, *a${i}]`,
  );
  test.each([
    [
      'seed: 1\ncache:\n  sise: 1%',
      's.yaml, line 3: cache.sise: unknown key; did you mean cache.size?',
    ],
    ['zipf: 1', 'did you mean demand.zipf?'],
    ['cache.size: 1%', 'only --set takes dots'],
    ['__proto__: {seed: 2}', '__proto__: unknown key'],
    [
      '\ndelivery: {scheme: hmcs}',
      `line 2: delivery.scheme: must be ${listed(SCHEMES, 'or')}, not "hmcs"; did you mean hmsc`,
    ],
    ['areas:\n  - cells: 2\n  - cells: 0', 'line 3: areas.1.cells: must be at least 1, not 0'],
    ['catalog:\n  length: soon', 'line 2: catalog.length: cannot read "soon"'],
    ['catalog: {layers: [2Mbps, 1Mbps]}', 'must rise'],
    ['catalog: {layers: [1Mbps], ladder: [1Mbps]}', 'only one of'],
    ['demand: {urls: {pattern: "/vod/("}}', 'demand.urls.pattern: Invalid regular expression'],
    ['demand: {urls: {pattern: /vod/}}', 'has no group'],
    ['seed: 1\nseed: 2', 'line 2: "seed" is given twice'],
    ['cache:\n\tsize: 1%', /line 2: .*indent with spaces/],
    ['time,video\n1,a', 'is not a scenario'],
    ['areas: &a [*a]', 'nested more than 64 deep'],
    [`seed: ${'['.repeat(20_000)}`, 'nested more than 64 deep'],
    [`k0: &a0 x\n${laughs.join('\n')}`, 'aliases'],
    ['#'.repeat(3 * 2 ** 20), 'limit of 2 MiB'],
  ])('is refused with its place and cause (%#)', (content, message) => {
    expect(() => load(content)).toThrow(message);
  });
});

describe('--set', () => {
  test('reaches into lists, and changes one alias only', () => {
    const { areas } = load('areas: [&a {weight: 2}, *a]', 'areas[1].weight=3', 'areas.2.cells=4');
    expect(areas).toEqual([{ weight: 2 }, { weight: 3 }, { weight: 1, cells: 4 }]);
  });

  test('takes lists and sections, lets the last win, and resets with null', () => {
    const scenario = load(
      'seed: 9',
      'seed=null',
      'catalog.ladder=1Mbps,2Mbps',
      'run={duration: 1h}',
      'run.duration=2h',
    );
    expect(scenario).toMatchObject({
      seed: 1,
      catalog: { ladder: [1e6, 2e6] },
      run: { duration: 7200 },
    });
  });

  test.each([
    ['seed', 'KEY=VALUE'],
    ['demand.trace=', 'no value follows'],
    ['seed=x', '--set: seed: must be a number, not "x"'],
    ['areas.3.id=x', 'areas is a list of 0'],
    ['__proto__.seed=2', 'unknown key'],
    ['demand.urls.pattern=\0)', '/\uFFFD)/'],
    ['constructor.prototype.seed=2', 'unknown key'],
    ['cache.sise=null', 'did you mean cache.size?'],
  ])('refuses %s', (setting, message) => {
    expect(() => load('seed: 1', setting)).toThrow(message);
  });
});

test("a JSON list's fault has its line", () => {
  const path = scratch.write('list.json', '[\n{"kbps": 1},\n{"kbps": -1}\n]');
  expect(() => readDocument(path, z.array(z.object({ kbps: z.number().min(0) })))).toThrow(
    'list.json, line 3: 1.kbps: must be at least 0, not -1',
  );
});

describe('the starter scenario', () => {
  const starter = starterScenario([], '.', 'yaml');

  test('holds the defaults', () => {
    expect(load(starter)).toEqual(set());
  });

  test('is valid with every suggestion taken up', () => {
    expect(load(starter.replace(/# (?=\w+: )/g, ''))).toMatchObject({
      radio: { mcs: 16 },
      delivery: { replan: 600 },
    });
  });

  test.each(['yaml', 'json'] as const)('takes settings, as %s', (format) => {
    const settings = [
      'demand.trace=a.csv',
      'areas.0.id=007',
      'radio.mcs=3',
      'cache={size: 5%}',
      'seed=null',
    ];
    expect(load(starterScenario(settings, scratch.folder, format))).toEqual(set(...settings));
  });
});

test('the JSON Schema describes every key, and needs none', () => {
  const undescribed = (node: unknown, path: string): string[] => {
    if (typeof node !== 'object' || node === null) return [];
    const keys = Object.entries(
      (node as { properties?: Record<string, { description?: string }> }).properties ?? {},
    );
    return [
      ...keys.filter(([, key]) => !key.description).map(([name]) => `${path}/${name}`),
      ...Object.entries(node).flatMap(([name, child]) => undescribed(child, `${path}/${name}`)),
    ];
  };
  const schema = scenarioJsonSchema();
  expect(undescribed(schema, '')).toEqual([]);
  expect(schema).toMatchObject({
    additionalProperties: false,
    properties: { seed: { default: 1 } },
  });
  expect(schema).not.toHaveProperty('required');
});
