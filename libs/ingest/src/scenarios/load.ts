import { dirname } from 'node:path';
import { InputError } from '@cellcast/kit';
import {
  checkKey,
  isBranch,
  type KeyPath,
  type Locate,
  parseScenario,
  type Scenario,
  scenarioSchema,
  valueAt,
  withValue,
} from '@cellcast/scenario';
import { LIMITS } from '@cellcast/units';
import { parseWanted, placeIn } from '../documents/read';
import { fileLabel, readText } from '../files/text';
import { withAbsolutePaths } from './paths';
import { applySetting, parseSetting } from './settings';

const NO_SCENARIO = 'is not a scenario, which has "key: value" lines; `cellcast init` writes one';

/** Checks a scenario whose relative paths start from the working directory. */
export function resolveScenario(document: unknown, locate?: Locate): Scenario {
  return parseScenario(withAbsolutePaths(document, process.cwd()), locate);
}

function readScenarioFile(
  path: string,
  onNote?: (note: string) => void,
): { data: unknown; locate: Locate } {
  const file = fileLabel(path);
  if (/\.(csv|tsv|jsonl|ndjson|log)(\.gz)?$/i.test(path)) {
    throw new InputError(
      `${file} is a table, not a scenario; for a request log, use --set demand.trace=${path}, and for a catalogue, --set catalog.file=${path}`,
    );
  }
  const document = parseWanted(readText(path, LIMITS.yamlBytes), file, `it ${NO_SCENARIO}`);
  const data = document.data ?? {};
  if (!isBranch(data) || Array.isArray(data)) throw new InputError(`${file} ${NO_SCENARIO}`);
  if (Object.keys(data).length === 0) onNote?.(`${file} is empty, so the defaults are used`);
  // Editors look for the JSON Schema under this key.
  const scenario = withValue(data, ['$schema'], undefined);
  return { data: withAbsolutePaths(scenario, dirname(path)), locate: placeIn(file, document) };
}

function startsWith(path: KeyPath, start: KeyPath): boolean {
  return start.every((key, i) => key === path[i]);
}

/** Reads a scenario file, if any, and lays the `KEY=VALUE` settings over it. */
export function loadScenario(
  file: string | undefined,
  settings: readonly string[] = [],
  onNote?: (note: string) => void,
): Scenario {
  const base = file === undefined ? undefined : readScenarioFile(file, onNote);
  const changes = settings.map(parseSetting);
  for (const { path, value } of changes)
    if (value === undefined) checkKey(scenarioSchema, path, () => '--set');
  return resolveScenario(changes.reduce(applySetting, base?.data ?? {}), (path) => {
    const inFile = valueAt(base?.data, path) !== undefined;
    const isSet = changes.some(
      (change) => startsWith(path, change.path) || (!inFile && startsWith(change.path, path)),
    );
    return isSet ? '--set' : base?.locate(path);
  });
}
