import { randomBytes } from 'node:crypto';

/** 72 random bits: whoever holds an id can stop that viewer, so it must not be guessable. */
const LENGTH = 12;
const POOLED_IDS = 1024;

let pool = '';
let used = 0;

export function newRequestId(areaKey: string): string {
  if (used === pool.length) {
    pool = randomBytes((POOLED_IDS * LENGTH * 6) / 8).toString('base64url');
    used = 0;
  }
  used += LENGTH;
  return `${areaKey}-${pool.slice(used - LENGTH, used)}`;
}

export function areaKeyOf(requestId: string): string {
  return requestId.split('-', 1)[0];
}
