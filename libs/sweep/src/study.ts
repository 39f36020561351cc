import { dirname } from 'node:path';
import { z } from 'zod';
import { readDocument, resolvePath, withAbsolutePaths } from '@cellcast/ingest';
import { InputError, quoted } from '@cellcast/kit';
import { valueAt, withValue } from '@cellcast/scenario';
import { blockingTarget, type CapacityOptions, searchPrecision } from './capacity/capacity';
import { METRIC_NAMES, type MetricName } from './metrics';
import { type Mode, MODES } from './result';

export const MAX_SEEDS = 1000;

export interface Axis {
  name: string;
  /** False for named cases, whose name is no scenario key. */
  isKey: boolean;
  /** Each with the `KEY=VALUE` settings that it stands for. */
  values: { label: string; settings: string[] }[];
}

export type SearchFlags = Pick<CapacityOptions, 'blocking' | 'precision'>;

/** What to sweep, from flags, a file or both. */
export interface Study extends SearchFlags {
  title?: string;
  scenario?: string;
  settings: string[];
  axes: Axis[];
  mode?: Mode;
  seeds?: number;
  metric?: MetricName;
}

/** Splits at the commas that stand outside brackets and quotes. */
function splitValues(text: string): string[] {
  const values = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"]*"|'[^']*'|[^]/g)) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth--;
    if (token === ',' && depth === 0) values.push('');
    else values[values.length - 1] += token;
  }
  return values.map((value) => value.trim());
}

/** Reads `delivery.channels=100,200`. */
export function parseAxis(text: string): Axis {
  const equals = text.indexOf('=');
  const name = text.slice(0, equals).trim();
  const labels = splitValues(text.slice(equals + 1));
  if (equals < 0 || name === '' || labels.includes('')) {
    throw new InputError(
      `--vary ${quoted(text)}: write it as KEY=A,B,C, such as delivery.channels=100,200; null is a key's default`,
    );
  }
  const values = labels.map((label) => ({ label, settings: [`${name}=${label}`] }));
  return { name, isKey: true, values };
}

const settingsSchema = z.record(z.string(), z.unknown());

const studySchema = z.strictObject({
  title: z.string().optional(),
  scenario: z.string().optional(),
  set: settingsSchema.default({}),
  vary: z
    .record(z.string(), z.union([z.array(z.unknown()), z.record(z.string(), settingsSchema)]))
    .default({}),
  mode: z.enum(MODES).optional(),
  seeds: z.int().min(1).max(MAX_SEEDS).optional(),
  metric: z.enum(METRIC_NAMES).optional(),
  blocking: blockingTarget.optional(),
  precision: searchPrecision.optional(),
});

function valueText(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function readStudy(file: string): Study {
  const { scenario, set, vary, ...rest } = readDocument(file, studySchema);
  const folder = dirname(file);
  const setting = ([key, value]: [string, unknown]): string => {
    const path = key.split('.');
    const placed = valueAt(withAbsolutePaths(withValue({}, path, value), folder), path);
    return `${key}=${valueText(placed ?? value)}`;
  };
  const axes = Object.entries(vary).map(([name, choices]): Axis => {
    const isKey = Array.isArray(choices);
    const values = isKey
      ? choices.map((value) => ({ label: valueText(value), settings: [setting([name, value])] }))
      : Object.entries(choices).map(([label, changes]) => ({
          label,
          settings: Object.entries(changes).map(setting),
        }));
    return { name, isKey, values };
  });
  return {
    ...rest,
    scenario: scenario && resolvePath(folder, scenario),
    settings: Object.entries(set).map(setting),
    axes,
  };
}

/** `changes` wins. An axis of the same name takes the other's place, and a new one goes last. */
export function amend(study: Study, changes: Study): Study {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  const added = [...changes.axes];
  const kept = study.axes.map((axis) => {
    const index = added.findIndex(({ name }) => name === axis.name);
    return index < 0 ? axis : added.splice(index, 1)[0];
  });
  return {
    ...study,
    ...Object.fromEntries(given),
    settings: [...study.settings, ...changes.settings],
    axes: [...kept, ...added],
  };
}
