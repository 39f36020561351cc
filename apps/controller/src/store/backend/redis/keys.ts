export const ALL_KEYS = 'cellcast:*';
export const FORMAT_KEY = 'cellcast:format';
export const REGISTRY = 'cellcast:directory';
/** By area: "TOKEN EXPIRY WORKER". */
export const LEASES = 'cellcast:leases';
/** `identity` tells this store's data from any that it held before. The rest is about each area and its lease. */
export const STATE = 'cellcast:state';
/** While a backup is read: its `token`, and where each part stood when it began. */
export const BACKUP = 'cellcast:backup';
export const WORKERS = 'cellcast:roster';
export const WORKERS_OF_FORMAT_1 = 'cellcast:workers';
/** Never exists. Writing to it tests what Redis would take. */
export const PROBE = 'cellcast:probe';
export const KEY_PREFIX = 'cellcast:key:';
/** Stands for the format while a backup is being restored. */
export const RESTORING_MARK = 'restoring';

/** In STATE, before an area's key. */
export const REACHED = 'reached:';

export const journalOf = (area: string): string => `cellcast:area:${area}:journal`;
export const snapshotOf = (area: string): string => `cellcast:area:${area}:snapshot`;
export const draftOf = (area: string): string => `cellcast:area:${area}:draft`;

export function areaOfKey(key: string): string | undefined {
  return /^cellcast:area:([^:]+):(snapshot|journal)$/.exec(key)?.[1];
}

/** An idempotency key's value is its fingerprint, and once it has answers, a space and those. */
export function splitRecord(value: string): { fingerprint: string; answers?: string } {
  const gap = value.indexOf(' ');
  if (gap < 0) return { fingerprint: value };
  return { fingerprint: value.slice(0, gap), answers: value.slice(gap + 1) };
}
