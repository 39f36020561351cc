import { UnusableStoreError, type WritesRefusedError } from './store-errors';

export const STORE_FORMAT = 4;

/** `found` is missing in an empty store. Older formats are read as they are, and need only the new mark. */
export function checkFormat(found: string | null | undefined, place: string): void {
  const known = Array.from({ length: STORE_FORMAT }, (_, i) => String(i + 1));
  if (typeof found !== 'string' || known.includes(found)) return;
  throw new UnusableStoreError(
    'the store holds data of a newer release',
    `${place} holds data in format version ${found}, and this release reads up to version ${STORE_FORMAT}; use the newer release that wrote it, or another store`,
  );
}

/** The right to write one area. It ends when the area is acquired again, not when it expires. */
export interface Lease {
  area: string;
  token: string;
}

export class FencedError extends Error {
  constructor(area: string) {
    super(`area ${area} has another owner now`);
  }
}

/** How far a lease's holder has come with the area. */
export type AreaPhase = 'opening' | 'open' | 'failed';

export interface Heartbeat {
  /** Absent in a process that owns no areas. */
  worker?: string;
  ttlMs: number;
  leases: (Lease & { phase?: AreaPhase })[];
}

export interface Membership {
  workers: string[];
  /** Every area that the store knows, with the token of its lease unless that has expired. */
  areas: Map<string, string | undefined>;
  /** Of the areas whose lease runs. */
  phases: Map<string, AreaPhase>;
  /** Set while the store takes no more data. Leases, reads and deletions still work. */
  refusal?: WritesRefusedError;
}

/** What an Idempotency-Key stands for: a request, and its answers once it has taken effect. */
export interface KeyRecord {
  key: string;
  fingerprint: string;
  answers?: string;
}

/**
 * Durable text. A write resolves once it is stored, and calls take effect in the order made.
 * A call that takes a lease throws FencedError, and does nothing, if the lease has ended. An append
 * that fails ends its lease, so that no entry is stored after a gap.
 */
export interface Store {
  /** The entries after a revision, or all from the last that replaced the rest. */
  readRegistry(afterRevision: number): Promise<string[]>;
  /** False if `revision` is not the next. An entry that `makesRoom` is tried in a full store too. */
  appendRegistry(
    revision: number,
    entry: string,
    replacesAll: boolean,
    makesRoom?: boolean,
  ): Promise<boolean>;

  heartbeat(beat: Heartbeat): Promise<Membership>;
  /** Undefined while another worker's lease runs. */
  acquire(area: string, worker: string, ttlMs: number): Promise<Lease | undefined>;
  /** Resolves when the lease still holds and all earlier writes are stored. */
  confirm(lease: Lease): Promise<void>;
  release(lease: Lease): Promise<void>;
  retire(worker: string): Promise<void>;

  /** Stores a journal entry and the keys that it answers, all or nothing. Entries count from 1. */
  append(lease: Lease, sequence: number, entry: string, keys: KeyRecord[]): Promise<void>;
  readJournal(area: string, afterSequence: number, limit: number): Promise<string[]>;
  /** Replaces the snapshot once the new one is whole, and drops the journal up to `sequence`. */
  writeSnapshot(lease: Lease, sequence: number, parts: Iterable<string>): Promise<void>;
  readSnapshot(area: string): AsyncIterable<string>;
  /** The least sequence that the area's data must reach, kept apart from it. Undefined for a new area. */
  reached(area: string): Promise<number | undefined>;
  erase(area: string): Promise<void>;

  /** Gives each key's record, which is the claim itself where the key is new. */
  claimKeys(claims: KeyRecord[]): Promise<KeyRecord[]>;
  /** Epoch milliseconds on a clock that all processes share. */
  nowMs(): number;
}

export interface QueuedJob {
  id: string;
  /** On the store's clock. Nobody waits for the job after this. */
  expiresAt: number;
}

export interface Consumer {
  /** Takes no more jobs. Those in hand run on. */
  close(): Promise<void>;
}

/** A queue for each area. A job is delivered at least once: again if its handler fails or dies. */
export interface JobQueue {
  add(area: string, job: QueuedJob): Promise<void>;
  consume<T extends QueuedJob>(area: string, handle: (job: T) => Promise<void>): Consumer;
  erase(area: string): Promise<void>;
}

/** Messages to whichever processes are listening now. */
export interface Bus {
  publish(channel: string, message: string): Promise<void>;
  subscribe(channel: string, receive: (message: string) => void): Promise<void>;
}

/** One connection. It is never repaired: after a failure the controller opens another. */
export interface Backend {
  store: Store;
  queue: JobQueue;
  bus: Bus;
  /** Names the store in the log. */
  place: string;
  /** What the operator should know about how this store is set up. */
  warnings: string[];
  /** Resolves with the cause if the connection breaks or stays silent. Calls under way then fail. */
  broken: Promise<Error>;
  close(): Promise<void>;
}

export interface BackendOptions {
  keyRetentionMs: number;
  leaseMs: number;
  /** Hears of errors that no caller waits for, and that leave the connection as it is. */
  onError(error: Error): void;
}
