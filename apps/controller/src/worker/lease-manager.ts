import { sumOf } from '@cellcast/kit';
import { FencedError, type Lease, type Membership } from '../backend/backend';
import type { AreaRecord } from '../network/network';
import type { LeaseHolder } from '../store/store-connection';
import type { OwnerContext } from '../owner/context';
import { openArea } from '../owner/open-area';
import { Pacer } from '../owner/pacer';
import { AreaOwner } from '../owner/area-owner';

/** A generous bound on the time to snapshot or restore one row. */
const BLOCKING_MS_PER_ROW = 0.01;
const LONGEST_HOLD_MS = 100_000;
const REOPEN_MS = 1000;

/** An area that this process is acquiring, opening, running or giving up. */
interface HeldArea {
  lease?: Lease;
  owner?: AreaOwner;
  leaving?: Promise<void>;
}

/** How many areas a worker should own. The older workers take the remainder. */
export function quotaOf(worker: string, workers: readonly string[], areas: number): number {
  const rank = workers.filter((other) => other < worker).length;
  const count = new Set([...workers, worker]).size;
  return Math.floor(areas / count) + (rank < areas % count ? 1 : 0);
}

/** Takes this worker's share of the areas, keeps their leases, and lets go of the rest. */
export class LeaseManager implements LeaseHolder {
  /** Why an area could not be opened, by its key. */
  readonly failures = new Map<string, { error: Error; retryMs: number }>();
  private readonly heldAreas = new Map<string, HeldArea>();
  private readonly context: OwnerContext;
  private leasesEndMs = 0;
  private holdUntilMs = 0;
  private closing = false;

  constructor(context: Omit<OwnerContext, 'pacer' | 'viewers' | 'holdsLeases' | 'holdLeases'>) {
    this.context = {
      ...context,
      pacer: new Pacer(),
      viewers: () => sumOf(this.heldAreas.values(), ({ owner }) => owner?.viewers ?? 0),
      holdsLeases: () => performance.now() <= this.leasesEndMs,
      holdLeases: (rows) => this.holdLeases(rows),
    };
  }

  get opening(): boolean {
    return [...this.heldAreas.values()].some(({ owner }) => !owner);
  }

  owns(area: string): boolean {
    return this.heldAreas.get(area)?.owner !== undefined;
  }

  /** Empty once the leases may have run out, as another process may then report the same areas. */
  get owners(): AreaOwner[] {
    if (!this.context.holdsLeases()) return [];
    return [...this.heldAreas.values()].flatMap(({ owner }) => owner ?? []);
  }

  async heartbeat(): Promise<Membership> {
    const { backend, config, name } = this.context;
    const sentMs = performance.now();
    const ttlMs = config.leaseMs + Math.max(0, this.holdUntilMs - sentMs);
    const leases = [...this.heldAreas.values()].flatMap(({ lease }) => lease ?? []);
    const worker = this.closing ? undefined : name;
    const membership = await backend.store.heartbeat({ worker, ttlMs, leases });
    for (const { area, token } of leases) {
      const held = this.heldAreas.get(area);
      if (held?.lease?.token !== token || held.leaving) continue;
      if (membership.areas.get(area) !== token) this.drop(area, held, new FencedError(area));
    }
    this.leasesEndMs = sentMs + ttlMs;
    return membership;
  }

  balance(membership: Membership, resumed: boolean): void {
    if (this.closing) return;
    const { registry, name } = this.context;
    let room = quotaOf(name, membership.workers, registry.areas.length) - this.heldAreas.size;
    for (const record of registry.areas) {
      const { key } = record;
      const resting = (this.failures.get(key)?.retryMs ?? 0) > performance.now();
      if (this.heldAreas.has(key) || resting) continue;
      const free = membership.areas.get(key) === undefined;
      if (free ? room-- > 0 : resumed) void this.take(record);
    }
    const spare = [...this.heldAreas].reverse().find(([, { owner }]) => owner);
    const settled = [...this.heldAreas.values()].every(({ owner, leaving }) => owner && !leaving);
    if (
      spare &&
      settled &&
      this.heldAreas.size > quotaOf(name, membership.workers, registry.areas.length)
    ) {
      void this.giveUp(...spare);
    }
  }

  forget(area: string): void {
    this.heldAreas.get(area)?.owner?.stop();
    this.heldAreas.delete(area);
    this.failures.delete(area);
  }

  async releaseAll(): Promise<void> {
    this.closing = true;
    await this.context.backend.store.retire(this.context.name);
    await Promise.all([...this.heldAreas].map(([area, held]) => this.giveUp(area, held)));
  }

  stop(): void {
    this.closing = true;
    for (const area of [...this.heldAreas.keys()]) this.forget(area);
  }

  private async take(record: AreaRecord): Promise<void> {
    const { backend, config, name, log, metrics } = this.context;
    const held: HeldArea = {};
    const current = (): boolean => this.heldAreas.get(record.key) === held && !held.leaving;
    this.heldAreas.set(record.key, held);
    try {
      const lease = await backend.store.acquire(record.key, name, config.leaseMs);
      if (!current()) return;
      if (!lease) return void this.heldAreas.delete(record.key);
      held.lease = lease;
      const startMs = performance.now();
      const opened = await openArea(record, lease, this.context);
      if (!current()) return;
      held.owner = new AreaOwner(record, lease, opened, this.context, (error) =>
        this.drop(record.key, held, error),
      );
      held.owner.start();
      this.failures.delete(record.key);
      metrics.takeovers.inc();
      const facts = {
        viewers: held.owner.viewers,
        ms: Math.round(performance.now() - startMs),
      };
      log.info(
        { area: record.id, replayed: opened.state.changesSinceSnapshot, ...facts },
        'area opened',
      );
    } catch (error) {
      if (current() && !(error instanceof FencedError)) {
        this.failures.set(record.key, {
          error: error as Error,
          retryMs: performance.now() + REOPEN_MS,
        });
      }
      this.drop(record.key, held, error as Error);
    }
  }

  private giveUp(area: string, held: HeldArea): Promise<void> {
    const { backend, log } = this.context;
    const leave = async (): Promise<void> => {
      await held.owner?.drain();
      if (this.heldAreas.get(area) === held) this.heldAreas.delete(area);
      if (held.lease) await backend.store.release(held.lease);
      if (held.owner) log.info({ area: held.owner.record.id }, 'area stored and released');
    };
    return (held.leaving ??= leave().catch((error: Error) => this.drop(area, held, error)));
  }

  private drop(area: string, held: HeldArea, error: Error): void {
    if (this.heldAreas.get(area) !== held) return;
    const { backend, registry, log } = this.context;
    held.owner?.stop();
    this.heldAreas.delete(area);
    const id = registry.areaWithKey(area)?.id;
    if (error instanceof FencedError) log.warn({ area: id }, 'the lease on the area is lost');
    else
      log.error(
        { area: id, err: error },
        'the area failed, and will be opened again from the store',
      );
    if (held.lease) backend.store.release(held.lease).catch(() => undefined);
  }

  private async holdLeases(rows: number): Promise<void> {
    const blockingMs = Math.min(
      LONGEST_HOLD_MS - this.context.config.leaseMs,
      rows * BLOCKING_MS_PER_ROW,
    );
    if (blockingMs < this.context.config.leaseMs / 2) return;
    this.holdUntilMs = Math.max(this.holdUntilMs, performance.now() + blockingMs);
    await this.heartbeat();
  }
}
