import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { Problem } from '../../core/answer';

export interface Preconditions {
  ifMatch?: string;
  ifNoneMatch?: string;
}

/** What a route has now: nothing, something with an ETag, or something without one. */
export type CurrentVersion = { etag?: string } | undefined;

export function etagOf(content: string | Buffer): string {
  return `"${createHash('sha256').update(content).digest('base64url').slice(0, 22)}"`;
}

/** Undefined for a request that has none. */
export function preconditionsOf(headers: IncomingHttpHeaders): Preconditions | undefined {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = headers;
  return (ifMatch ?? ifNoneMatch) === undefined ? undefined : { ifMatch, ifNoneMatch };
}

function lists(header: string, current: CurrentVersion, weakToo: boolean): boolean {
  if (!current) return false;
  if (header.trim() === '*') return true;
  return [...header.matchAll(/(W\/)?("[^"]*")/g)].some(
    ([, weak, tag]) => tag === current.etag && (weakToo || !weak),
  );
}

function failure(header: string, current: CurrentVersion): Problem {
  const state = !current
    ? 'there is nothing here'
    : current.etag
      ? `the ETag is ${current.etag}`
      : 'this exists, and has no ETag';
  return new Problem('changed', `${header} does not hold: ${state}`);
}

/** For a GET (RFC 9110, 13.2.2). Throws a 412, or says whether the client's copy will do. */
export function isUnchanged(
  { ifMatch, ifNoneMatch }: Preconditions,
  current: CurrentVersion,
): boolean {
  if (ifMatch !== undefined && !lists(ifMatch, current, false)) throw failure('If-Match', current);
  return ifNoneMatch !== undefined && lists(ifNoneMatch, current, true);
}

/** For any other method. Throws a 412 unless the change may go ahead. */
export function checkPreconditions(given: Preconditions, current: CurrentVersion): void {
  if (isUnchanged(given, current)) throw failure('If-None-Match', current);
}
