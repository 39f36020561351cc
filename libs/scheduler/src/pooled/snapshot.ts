import type { SnapshotLinks } from '../scheduler';
import type { Audience } from './audience';

// This is a stored format: to change a row, raise the store's format version and add a migration.

interface AudienceRow {
  stream: number;
  lastSent: number[];
  inFlight: [serial: number, segment: number, previous: number][];
}

export interface PooledSnapshot {
  slot: number;
  channelPrice: number;
  audiences: AudienceRow[];
}

export interface MemberRow {
  joined: number;
  /** Under terminal limits: how many segments it stores, and which it has had, as a string of 0 and 1. */
  stored?: number;
  has?: string;
}

export function audienceRow({ stream, lastSent, inFlight }: Audience): AudienceRow {
  return {
    stream: stream.index,
    lastSent: [...lastSent],
    inFlight: inFlight
      .filter(({ transmission }) => transmission.state !== 'done')
      .map(({ transmission, segment, previous }) => [transmission.serial, segment, previous]),
  };
}

export function restoreAudience(audience: Audience, row: AudienceRow, links: SnapshotLinks): void {
  audience.lastSent.set(row.lastSent);
  audience.lastMulticast = audience.lastSent.reduce((latest, slot) => Math.max(latest, slot));
  audience.inFlight = row.inFlight.map(([serial, segment, previous]) => ({
    transmission: links.transmission(serial),
    segment,
    previous,
  }));
}
