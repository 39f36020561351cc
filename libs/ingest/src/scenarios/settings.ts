import { InputError, quoted } from '@cellcast/kit';
import { dotted, isBranch, type KeyPath, valueAt, withValue } from '@cellcast/scenario';
import { LIMITS, numberWith } from '@cellcast/units';
import { isDigitName, parseText } from '../documents/parse';

export interface Setting {
  path: KeyPath;
  /** Undefined takes the key back to its default. */
  value: unknown;
}

function settingValue(text: string, key: string): unknown {
  // A log's format may begin with a bracket or a quote, and is no YAML.
  if (key === 'demand.format.log' && /[$%]/.test(text) && !/^'[^']*'$/.test(text)) return text;
  if (/^[[{"']/.test(text)) return parseText(text, `--set ${key}`).data;
  // An unset shell variable must not pass for the default.
  if (text === '')
    throw new InputError(`--set ${key}: no value follows "="; give one, or null for the default`);
  if (text === 'null') return undefined;
  if (text === 'true' || text === 'false') return text === 'true';
  const isNumber =
    /^[\d.e+-]+$/i.test(text) && !isDigitName(text) && !Number.isNaN(numberWith('.', text));
  return isNumber ? Number(text) : text;
}

/** Reads `cache.size=20%`, `areas.0.cells=3` or `areas[0].cells=3`. */
export function parseSetting(setting: string): Setting {
  const equals = setting.indexOf('=');
  const keys = setting
    .slice(0, equals)
    .trim()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  if (equals < 0 || keys.includes('') || keys.length > LIMITS.nesting) {
    throw new InputError(`--set ${quoted(setting)}: write it as KEY=VALUE, such as cache.size=20%`);
  }
  if (keys.includes('__proto__'))
    throw new InputError(`--set ${dotted(keys)}: unknown key; remove it`);
  return {
    path: keys.map((key) => (/^\d+$/.test(key) ? Number(key) : key)),
    value: settingValue(setting.slice(equals + 1).trim(), dotted(keys)),
  };
}

export function applySetting(document: unknown, { path, value }: Setting): unknown {
  path.forEach((key, depth) => {
    const above = path.slice(0, depth);
    const node = valueAt(document, above);
    const isList = Array.isArray(node) || (!isBranch(node) && typeof key === 'number');
    const length = Array.isArray(node) ? node.length : 0;
    if (isList && (typeof key !== 'number' || key > length)) {
      throw new InputError(
        `--set ${dotted(path)}: ${dotted(above)} is a list of ${length}, counted from 0; follow it with a number up to ${length}`,
      );
    }
  });
  return withValue(document, path, value);
}
