import { sumOf } from '@cellcast/kit';
import { type AreaPhase, FencedError, type Lease, type Membership } from '../store/backend/backend';
import { StoreError } from '../store/backend/store-errors';
import type { AreaRecord } from '../store/registry/network';
import type { LeaseHolder } from '../store/store-connection';
import type { OwnerContext } from './owner/context';
import { openArea } from './owner/open-area';
import { Pacer } from './owner/pacer';
import { AreaOwner } from './owner/area-owner';
import { FailedArea } from './failed-area';

/** A generous bound on the time to snapshot or restore one row. */
const BLOCKING_MS_PER_ROW = 0.01;
const LONGEST_HOLD_MS = 100_000;
const REOPEN_MS = 500;
/** An area that stops twice within this time, by its own fault, counts as failed. */
const RELAPSE_MS = 30_000;

/** An area that this process is acquiring, opening, running or giving up. */
interface HeldArea {
  lease?: Lease;
  owner?: AreaOwner;
  /** It keeps the lease, so that the area's requests are answered and no other worker tries in turn. */
  failed?: FailedArea;
  leaving?: Promise<void>;
}

function phaseOf({ owner, failed }: HeldArea): AreaPhase {
  return owner ? 'open' : failed ? 'failed' : 'opening';
}

/** How many areas a worker should own. The older workers take the remainder. */
export function quotaOf(worker: string, workers: readonly string[], areas: number): number {
  const rank = workers.filter((other) => other < worker).length;
  const count = new Set([...workers, worker]).size;
  return Math.floor(areas / count) + (rank < areas % count ? 1 : 0);
}

/** Takes this worker's share of the areas, keeps their leases, and lets go of the rest. */
export class LeaseManager implements LeaseHolder {
  private readonly heldAreas = new Map<string, HeldArea>();
  /** When an area that was dropped may be taken again, by its key. */
  private readonly restsUntilMs = new Map<string, number>();
  /** The last time that each stopped by its own fault, and the cause if that was a relapse. */
  private readonly stops = new Map<string, { atMs: number; relapse?: Error }>();
  private readonly context: OwnerContext;
  /** The areas that it took at once. Those that come later do not make the process unready. */
  private first: HeldArea[] = [];
  private leasesEndMs = 0;
  private holdUntilMs = 0;
  private closing = false;

  /** `onPhase` hears that an area has opened or failed, which the next heartbeat tells the others. */
  constructor(
    context: Omit<OwnerContext, 'pacer' | 'viewers' | 'holdsLeases' | 'holdLeases'>,
    private readonly onPhase: () => void,
  ) {
    this.context = {
      ...context,
      pacer: new Pacer(),
      viewers: () => sumOf(this.heldAreas.values(), ({ owner }) => owner?.viewers ?? 0),
      holdsLeases: () => performance.now() <= this.leasesEndMs,
      holdLeases: (rows) => this.holdLeases(rows),
    };
  }

  get isStarting(): boolean {
    if (this.first.length === 0) return false;
    const held = new Set(this.heldAreas.values());
    this.first = this.first.filter((one) => held.has(one) && phaseOf(one) === 'opening');
    return this.first.length > 0;
  }

  get failedAreas(): FailedArea[] {
    if (!this.context.holdsLeases()) return [];
    return [...this.heldAreas.values()].flatMap(({ failed }) => failed ?? []);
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
    const leases = [...this.heldAreas.values()].flatMap((held) =>
      held.lease ? { ...held.lease, phase: phaseOf(held) } : [],
    );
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
    const quota = quotaOf(name, membership.workers, registry.areas.length);
    let room = quota - this.heldAreas.size;
    for (const record of registry.areas) {
      const { key } = record;
      const held = this.heldAreas.get(key);
      if (held?.failed && held.failed.retryMs <= performance.now()) {
        held.failed.retryMs = Infinity;
        void this.open(record, held);
      }
      if (held || (this.restsUntilMs.get(key) ?? 0) > performance.now()) continue;
      const free = membership.areas.get(key) === undefined;
      if (free ? room-- > 0 : resumed) void this.take(record);
    }
    if (resumed) this.first = [...this.heldAreas.values()];
    const spare = [...this.heldAreas].reverse().find(([, { owner }]) => owner);
    const settled = [...this.heldAreas.values()].every(
      (held) => phaseOf(held) !== 'opening' && !held.leaving,
    );
    if (spare && settled && this.heldAreas.size > quota) void this.giveUp(...spare);
  }

  forget(area: string): void {
    const held = this.heldAreas.get(area);
    held?.owner?.stop();
    void held?.failed?.close();
    this.heldAreas.delete(area);
    this.restsUntilMs.delete(area);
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
    const { backend, config, name } = this.context;
    const held: HeldArea = {};
    this.heldAreas.set(record.key, held);
    try {
      const lease = await backend.store.acquire(record.key, name, config.leaseMs);
      if (!this.holds(record.key, held)) return;
      if (!lease) return void this.heldAreas.delete(record.key);
      held.lease = lease;
      const { atMs = 0, relapse } = this.stops.get(record.key) ?? {};
      if (relapse && performance.now() - atMs < RELAPSE_MS) this.fail(record, held, relapse, 0);
      else await this.open(record, held);
    } catch (error) {
      this.drop(record.key, held, error as Error);
    }
  }

  private async open(record: AreaRecord, held: HeldArea): Promise<void> {
    const { log, metrics, plans } = this.context;
    const lease = held.lease as Lease;
    const startMs = performance.now();
    try {
      const opened = await openArea(record, lease, this.context);
      if (!this.holds(record.key, held)) return;
      const owner = new AreaOwner(record, lease, opened, this.context, (error) =>
        this.drop(record.key, held, error),
      );
      void held.failed?.close();
      Object.assign(held, { owner, failed: undefined });
      owner.start();
      this.onPhase();
      metrics.takeovers.inc();
      const facts = { viewers: owner.viewers, ms: Math.round(performance.now() - startMs) };
      log.info(
        { area: record.id, replayed: opened.state.changesSinceSnapshot, ...facts },
        'area opened',
      );
    } catch (error) {
      if (!this.holds(record.key, held)) return;
      if (error instanceof FencedError || error instanceof StoreError || plans.closed)
        return this.drop(record.key, held, error as Error);
      this.fail(record, held, error as Error, performance.now() - startMs);
    }
  }

  private fail(record: AreaRecord, held: HeldArea, error: Error, tryMs: number): void {
    held.failed ??= new FailedArea(record, this.context);
    held.failed.noteFailure(error, tryMs);
    this.onPhase();
  }

  private holds(area: string, held: HeldArea): boolean {
    return this.heldAreas.get(area) === held && !held.leaving;
  }

  private giveUp(area: string, held: HeldArea): Promise<void> {
    const { backend, log } = this.context;
    const leave = async (): Promise<void> => {
      void held.failed?.close();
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
    this.forget(area);
    const id = registry.areaWithKey(area)?.id;
    if (error instanceof FencedError) log.warn({ area: id }, 'the lease on the area is lost');
    else {
      this.restsUntilMs.set(area, performance.now() + REOPEN_MS);
      if (!(error instanceof StoreError)) {
        const again = performance.now() - (this.stops.get(area)?.atMs ?? -Infinity) < RELAPSE_MS;
        this.stops.set(area, { atMs: performance.now(), relapse: again ? error : undefined });
      }
      // What concerns the whole store is logged once, as its outage.
      const level = error instanceof StoreError ? 'debug' : 'error';
      log[level]({ area: id, err: error }, 'the area stopped, and will be opened again');
    }
    if (!held.lease) return;
    backend.store.release(held.lease).catch((cause: Error) => {
      log.debug({ area: id, err: cause }, 'the lease was not given up, and will run out');
    });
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
