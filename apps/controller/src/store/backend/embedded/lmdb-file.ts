import { join } from 'node:path';
import { type Database, open, type RootDatabase } from 'lmdb';
import type { KeyRecord } from '../backend';

export interface StoredKey extends KeyRecord {
  expiresAt: number;
}

export interface LmdbTables {
  registry: Database<string, number>;
  journal: Database<string, [area: string, sequence: number]>;
  parts: Database<string, [area: string, generation: number, index: number]>;
  /** The generation of each area's last whole snapshot. */
  generations: Database<number, string>;
  keys: Database<StoredKey, string>;
  keysByExpiry: Database<string, [expiresAt: number, key: string]>;
}

export type LmdbRoot = RootDatabase<string, string>;

export function storeFileIn(directory: string): string {
  return join(directory, 'cellcast.mdb');
}

export function openRoot(path: string, readOnly = false): LmdbRoot {
  return open<string, string>({
    path,
    readOnly,
    encoding: 'string',
    // With overlapping sync a commit resolves before it is flushed.
    overlappingSync: false,
    // Its own batches have a promise that nobody can catch, so a failed commit would end the process.
    eventTurnBatching: false,
  });
}

export function openTables(root: LmdbRoot): LmdbTables {
  return {
    registry: root.openDB('directory', { encoding: 'string' }),
    journal: root.openDB('journal', { encoding: 'string' }),
    parts: root.openDB('snapshots', { encoding: 'string' }),
    generations: root.openDB('generations', { encoding: 'json' }),
    keys: root.openDB('keys', { encoding: 'json' }),
    keysByExpiry: root.openDB('key-expiry', { encoding: 'string' }),
  };
}
