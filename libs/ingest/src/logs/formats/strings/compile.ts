import { InputError } from '@cellcast/kit';
import type { KnownFormat } from '../../../tables/known-format';
import { ONLY_FETCHES, PREFIX, QUOTED } from '../pieces';
import { apacheParts } from './apache';
import type { FormatPart, LogField } from './field';
import { nginxParts } from './nginx';

/** The format in a whole `log_format` or `LogFormat` directive, or the text itself. */
function withoutDirective(text: string): string {
  const strings = [...text.matchAll(/'([^']*)'|"((?:[^"\\]|\\.)*)"/g)];
  const isDirective = /^\s*(log_format|LogFormat)\s/i.test(text) && strings.length > 0;
  const format = isDirective
    ? strings.map(([, single, double]) => single ?? double).join('')
    : text;
  return format.replace(/\\(["t])/g, (_, letter) => (letter === 't' ? '\t' : letter)).trim();
}

/** A line is matched as Latin-1, so other characters stand for their bytes. */
function escaped(text: string): string {
  return Buffer.from(text)
    .toString('latin1')
    .replace(/[\\^$.*+?()[\]{}|/-]/g, '\\$&');
}

/** Fixed texts that meet become one, and empty ones go. */
function merged(parts: FormatPart[]): FormatPart[] {
  const all: FormatPart[] = [];
  for (const part of parts.filter((one) => one !== '')) {
    const last = all.at(-1);
    if (typeof part === 'string' && typeof last === 'string') all.splice(-1, 1, last + part);
    else all.push(part);
  }
  return all;
}

function patternOf({ pattern }: LogField, before?: FormatPart, after?: FormatPart): string {
  const followsQuote = typeof before === 'string' && before.endsWith('"');
  if (followsQuote && typeof after === 'string' && after[0] === '"') return QUOTED;
  if (pattern) return `${pattern}|-`;
  if (after === undefined) return '.*';
  return typeof after === 'string'
    ? `[^\\x${Buffer.from(after).toString('hex', 0, 1)}]*`
    : String.raw`\S*?`;
}

/** The format that an nginx `log_format` or an Apache `LogFormat` string describes. */
export function formatFromString(text: string): KnownFormat {
  const format = withoutDirective(text);
  const parts = merged(/\$\{?[a-z]/i.test(format) ? nginxParts(format) : apacheParts(format));
  const names = new Set<string>(['extras']);
  const source = parts.map((part, i) => {
    if (typeof part === 'string') return escaped(part).replace(/ +/g, ' +');
    const pattern = patternOf(part, parts[i - 1], parts[i + 1]);
    const name = part.name.replace(/^\d|\W/g, '_');
    // Of two variables with one role, the first is read.
    return names.size < names.add(name).size ? `(?<${name}>${pattern})` : `(?:${pattern})`;
  });
  const missing = [
    !names.has('time') && 'the time, such as $time_local or %t',
    !names.has('url') && 'the URL, such as $request or %r',
  ].find(Boolean);
  if (missing)
    throw new InputError(
      `demand.format.log has no variable for ${missing}; put it in single quotes, so that the shell keeps each $`,
    );
  return {
    name: 'the format string',
    ...ONLY_FETCHES,
    entry: new RegExp(`^${PREFIX}${source.join('')}(?: |$)`),
  };
}
