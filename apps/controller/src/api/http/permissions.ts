import type { Tokens } from '../../core/config';

export type TokenKind = keyof Tokens;

const TOKENS = {
  operator: ['operator'],
  request: ['operator', 'request'],
  read: ['operator', 'read'],
  'request-or-read': ['operator', 'request', 'read'],
} as const;

/** The token that a route needs. The operator's opens every route. */
export type Permission = keyof typeof TOKENS | 'public';

/** Undefined only for a public route. */
export function tokensFor(permission: Permission): readonly TokenKind[] | undefined {
  return permission === 'public' ? undefined : (TOKENS[permission] ?? []);
}
