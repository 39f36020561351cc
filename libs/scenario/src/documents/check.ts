import type { z } from 'zod';
import { InputError } from '@cellcast/kit';
import { parseNumber } from '@cellcast/units';
import { type Issue, issueMessage, specificIssues, unknownKeyMessage } from './issues';
import { dotted, type KeyPath, valueAt, withValue } from './tree';

/** Names the file and line, or the option, from which a key came. */
export type Locate = (path: KeyPath) => string | undefined;

const MOST_RESPELLINGS = 8;

/** What a value plainly means where the schema wants another spelling: HMSC, "0,8", yes. */
function respelled(issue: Issue, value: unknown): unknown {
  if (issue.code === 'invalid_union') {
    return issue.errors
      .map(([first]) => respelled(first, value))
      .find((meant) => meant !== undefined && !Array.isArray(meant));
  }
  if (issue.code === 'invalid_value') {
    return issue.values.find(
      (known) => String(known).toLowerCase() === String(value).normalize('NFKC').toLowerCase(),
    );
  }
  if (issue.code !== 'invalid_type' || !['string', 'number'].includes(typeof value))
    return undefined;
  const text = String(value).trim();
  switch (issue.expected) {
    case 'number':
      return Number.isNaN(parseNumber(text)) ? undefined : parseNumber(text);
    case 'string':
      return text;
    case 'boolean':
      if (/^(yes|on|true)$/i.test(text)) return true;
      return /^(no|off|false)$/i.test(text) ? false : undefined;
    case 'array':
      // A comma between two digits may be a decimal one, so it parts nothing.
      return /\d,\d/.test(text) ? undefined : text.split(/\s*[,;]\s*/);
    default:
      return undefined;
  }
}

function refusal(schema: z.ZodType, issues: Issue[], locate?: Locate): InputError {
  // A mistyped key also makes the right one look missing; the typing is the cause.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const unknown = issue.code === 'unrecognized_keys' ? issue.keys[0] : undefined;
  const path = unknown === undefined ? issue.path : [...issue.path, unknown];
  const message =
    unknown === undefined ? issue.message : unknownKeyMessage(schema, issue.path, unknown);
  return new InputError([locate?.(path), dotted(path), message].filter(Boolean).join(': '));
}

/** Checks data against a schema. A key with no value counts as absent. Throws an InputError. */
export function checkDocument<T>(schema: z.ZodType<T>, document: unknown, locate?: Locate): T {
  const owned = new Set<unknown>();
  let data = document;
  for (let round = 0; ; round++) {
    const result = schema.safeParse(data, { error: issueMessage });
    if (result.success) return result.data;
    const issues = result.error.issues.flatMap(specificIssues);
    const hopeless = issues.filter((issue) => {
      const value = valueAt(data, issue.path);
      const isEmptyKey = value === null && typeof issue.path.at(-1) === 'string';
      const meant = isEmptyKey ? undefined : respelled(issue, value);
      if (meant === undefined && !isEmptyKey) return true;
      data = withValue(data, issue.path, meant, owned);
      return false;
    });
    if (hopeless.length === issues.length || round === MOST_RESPELLINGS)
      throw refusal(schema, issues, locate);
  }
}

/** For a key that has no value to check. */
export function checkKey(schema: z.ZodType, path: KeyPath, locate: Locate): void {
  const issues =
    schema.safeParse(withValue({}, path, null)).error?.issues.flatMap(specificIssues) ?? [];
  if (issues.some(({ code }) => code === 'unrecognized_keys'))
    throw refusal(schema, issues, locate);
}
