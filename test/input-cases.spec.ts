import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { studyCaches } from '@cellcast/cache-sim';
import { inspectWorkload, loadWorkload } from '@cellcast/demand';
import { simulate } from '@cellcast/emulator';
import { keyReadingFile, loadScenario } from '@cellcast/ingest';
import { isInputError } from '@cellcast/kit';
import { simulationPage, simulationText } from '@cellcast/report';
import { cellcast, ROOT, scratchFolder } from './support/cli';

const scratch = scratchFolder();
// Made-up files, two or more for each kind of fault. The values were worked out from the files.
const FOLDER = join(ROOT, 'test/fixtures/inputs');
const CASES = JSON.parse(readFileSync(join(FOLDER, 'expected.json'), 'utf8'));

async function inputsOf(file: string | undefined, set: string[] = []) {
  const settings = [...(file ? [`${keyReadingFile(join(FOLDER, file))}=${file}`] : []), ...set].map(
    (setting) =>
      setting.replace(/^(.*\.(trace|file|manifest|throughput|topology))=(?=.*\.)/, `$1=${FOLDER}/`),
  );
  const scenario = loadScenario(undefined, settings);
  return [scenario, await loadWorkload(scenario)] as const;
}

async function run({ run, set }) {
  const [command, file] = run.split(' ');
  const inputs = await inputsOf(file, set);
  const result = await (command === 'cache' ? studyCaches(...inputs) : inspectWorkload(...inputs));
  return { result: JSON.parse(JSON.stringify(result)), said: inputs[1].notes.join('\n') };
}

const named = (cases) => cases.map((one) => [[one.run, ...(one.set ?? [])].join(' '), one]);

test.each(named(CASES.filter(({ gives }) => gives)))(
  '%s gives the right values',
  async (_, one) => {
    const { result, said } = await run(one);
    for (const [path, value] of Object.entries(one.gives))
      expect(result).toHaveProperty(
        path,
        typeof value === 'number' ? expect.closeTo(value, 6) : value,
      );
    if (one.says) expect(said).toMatch(new RegExp(one.says));
  },
);

test.each(named(CASES.filter(({ gives }) => !gives)))(
  '%s is refused with the cause',
  async (_, one) => {
    const error = await run(one).catch((thrown) => thrown);
    expect([isInputError(error), error.message]).toEqual([
      true,
      expect.stringMatching(new RegExp(one.refuses)),
    ]);
  },
);

describe('a simulation', () => {
  const POOLED = ['delivery.scheme=pooled', 'cache.size=0'];

  test('saves nothing on plays that are hours apart, and has no doubt of it', async () => {
    const result = await simulate(...(await inputsOf('local-time.csv', POOLED)));
    expect(result.cost / result.unicastCost).toBeCloseTo(1, 3);
    expect(result.inputWarnings).toEqual([]);
    expect(simulationText(result)).not.toContain('in doubt');
  });

  test('repeats a warning beside the saving', async () => {
    const [scenario, workload] = await inputsOf('day-only.csv', POOLED);
    const result = await simulate(scenario, workload);
    expect(result.inputWarnings).toEqual([expect.stringContaining('whole days only')]);
    expect(simulationText(result)).toMatch(/saving is in doubt.*\n.*whole days only/);
    expect(simulationPage(result, scenario)).toMatch(
      /Saved by multicast.*?<\/dl><div class="alarm".*?whole days only/s,
    );
  });
});

test('an empty scenario file gets a note that the defaults are used', () => {
  const { status, stderr } = cellcast(['inspect', scratch.write('empty.yaml', '# nothing yet\n')]);
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining('is empty, so the defaults are used'),
  ]);
});

test.each([
  [
    'demand.trace',
    '<!DOCTYPE html>\n<html lang="en"><body>Sign in</body></html>',
    /a web page.*give CSV, JSON/,
  ],
  ['demand.trace', '#EXTM3U\n#EXTINF:4,\na.ts\n', /an HLS playlist.*give CSV, JSON/],
  [
    'demand.trace',
    '5 192.0.2.1 /vod/a/1.ts 200 9\n6 192.0.2.1 /vod/a/2.ts 200 9',
    /server's log.*demand.format.log/,
  ],
  [
    'demand.trace',
    '5   7 192.0.2.1 GET /vod/a/1.ts\n6  17 192.0.2.1 GET /vod/a/2.ts',
    /server's log.*demand.format.log/,
  ],
  [
    'catalog.file',
    '<?xml version="1.0"?>\n<titles><title/></titles>',
    /XML with the root "titles"/,
  ],
  ['catalog.manifest', 'id,bitrate\na,1\nb,2', /seems to be a table; name a DASH MPD/],
  ['tiers.topology', 'digraph g {\n a -> b;\n}', /Graphviz.*YAML or JSON tree/],
  ['tiers.topology', 'a b\nb c\nb d', /list of edges.*YAML or JSON tree/],
  ['tiers.topology', '{"nodes": [{"id": 1}], "links": []}', /another format.*YAML or JSON tree/],
])(
  '%s in a format that is not read is told what it seems to be (%#)',
  async (key, content, message) => {
    const load = async () => {
      const scenario = loadScenario(undefined, [`${key}=${scratch.write('file.txt', content)}`]);
      await studyCaches(scenario, await loadWorkload(scenario));
    };
    await expect(load()).rejects.toThrow(message);
  },
);
