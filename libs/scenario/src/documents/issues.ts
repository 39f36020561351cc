import { z } from 'zod';
import { listed, nearest, quoted } from '@cellcast/kit';
import { hasDoubtfulComma } from '@cellcast/units';
import { dotted, isBranch, type KeyPath } from './tree';

export type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list such as [a, b]',
  tuple: 'a list such as [a, b]',
  object: 'a section of "key: value" lines',
  record: 'a section of "key: value" lines',
};

function shown(value: unknown): string {
  if (isBranch(value)) return Array.isArray(value) ? 'a list' : 'a section';
  return typeof value === 'string' ? quoted(value) : String(value);
}

function mismatch(expected: string[], input: unknown): string {
  const wanted = listed([...new Set(expected)], 'or');
  if (input === undefined) return `is missing; give ${wanted}`;
  const hint =
    typeof input === 'string' && hasDoubtfulComma(input) ? '; write it with no comma' : '';
  return `must be ${wanted}, not ${shown(input)}${hint}`;
}

/** Whether a branch of a union failed only because the value is of another kind altogether. */
function isOtherKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every(([first]) => isOtherKind(first));
  return (
    issue.code === 'invalid_value' || (issue.code === 'invalid_type' && issue.expected !== 'int')
  );
}

function expectations(issue: Issue | z.core.$ZodRawIssue): string[] {
  if (issue.code === 'invalid_union') return issue.errors.flatMap(([first]) => expectations(first));
  if (issue.code === 'invalid_value') return issue.values.map(String);
  return issue.code === 'invalid_type' ? [KINDS[issue.expected] ?? issue.expected] : [];
}

function bound(origin: string, words: string, limit: number | bigint, input: unknown): string {
  if (origin === 'array') return `must have ${words} ${limit} ${limit === 1 ? 'entry' : 'entries'}`;
  if (origin === 'string')
    return input === '' ? 'is empty; give a value' : `must have ${words} ${limit} characters`;
  return `must be ${words} ${limit}, not ${shown(input)}`;
}

const PLUGIN_HINT = "a plugin's name needs --plugin";

/** The message for an issue whose schema has none of its own. */
export function issueMessage(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  switch (issue.code) {
    case 'invalid_type':
    case 'invalid_union':
    case 'invalid_value': {
      const expected = expectations(issue);
      if (expected.length === 0) return undefined;
      const near =
        issue.code === 'invalid_value' && typeof input === 'string' && nearest(input, expected);
      const mayBePlugin = issue.takesPlugins && typeof input === 'string';
      if (near)
        return `${mismatch(expected, input)}; did you mean ${near}?${mayBePlugin ? ` (${PLUGIN_HINT})` : ''}`;
      return mismatch(expected, input) + (mayBePlugin ? `; ${PLUGIN_HINT}` : '');
    }
    case 'too_small':
      return bound(issue.origin, issue.inclusive ? 'at least' : 'more than', issue.minimum, input);
    case 'too_big':
      return bound(issue.origin, issue.inclusive ? 'at most' : 'less than', issue.maximum, input);
    default:
      return undefined;
  }
}

/** Replaces a union's issue with those of the branch that the user was writing. */
export function specificIssues(issue: Issue): Issue[] {
  const meant =
    issue.code === 'invalid_union' && issue.errors.find(([first]) => !isOtherKind(first));
  if (!meant) return [issue];
  return meant.flatMap((inner) =>
    specificIssues({ ...inner, path: [...issue.path, ...inner.path] }),
  );
}

/** Every key of a JSON Schema as a path, with 0 for any place in a list. */
function keyPaths(node: unknown, above: string[] = []): string[][] {
  if (!isBranch(node)) return [];
  const { properties = {}, items, anyOf = [], oneOf = [] } = node as z.core.JSONSchema.JSONSchema;
  return [
    ...Object.entries(properties).flatMap(([key, child]) => [
      [...above, key],
      ...keyPaths(child, [...above, key]),
    ]),
    ...keyPaths(items, [...above, '0']),
    ...[...anyOf, ...oneOf].flatMap((branch) => keyPaths(branch, above)),
  ];
}

export function unknownKeyMessage(schema: z.ZodType, parent: KeyPath, key: string): string {
  const known = keyPaths(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }));
  const section = dotted(parent.map((step) => (typeof step === 'number' ? 0 : step)));
  const inSection = known.filter((path) => dotted(path.slice(0, -1)) === section);
  const siblings = [...new Set(inSection.map((path) => path[path.length - 1]))];
  const near = nearest(key, siblings);
  if (near) return `unknown key; did you mean ${dotted([...parent, near])}?`;
  if (key.includes('.') && known.some((path) => dotted(path) === dotted([...parent, key]))) {
    return 'unknown key; only --set takes dots, so indent each part under the one before';
  }
  const elsewhere = known.filter((path) => path.at(-1) === key && !path.includes('0'));
  const fewest = Math.min(...elsewhere.map((path) => path.length));
  const meant = elsewhere.filter((path) => path.length === fewest).map(dotted);
  if (meant.length > 0) return `unknown key; did you mean ${listed(meant, 'or')}?`;
  return `unknown key; ${siblings.length > 0 ? `the keys here are ${listed(siblings, 'and')}` : 'remove it'}`;
}
