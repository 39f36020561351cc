import { sumOf } from '@cellcast/kit';
import { FencedError, type Lease, type Roster } from '../backend/backend';
import type { AreaRecord } from '../network/network';
import type { WriterContext } from '../writer/context';
import { openArea } from '../writer/open-area';
import { Pacer } from '../writer/pacer';
import { AreaWriter } from '../writer/writer';

/** A generous bound on the time to snapshot or restore one row. */
const BLOCKING_MS_PER_ROW = 0.01;
const LONGEST_HOLD_MS = 100_000;
const REOPEN_MS = 1000;

/** An area that this process is acquiring, opening, writing or giving up. */
interface Holding {
  lease?: Lease;
  writer?: AreaWriter;
  leaving?: Promise<void>;
}

/** How many areas a worker should write. The older workers take the remainder. */
export function quotaOf(worker: string, workers: readonly string[], areas: number): number {
  const rank = workers.filter((other) => other < worker).length;
  const count = new Set([...workers, worker]).size;
  return Math.floor(areas / count) + (rank < areas % count ? 1 : 0);
}

/** Takes this worker's share of the areas, keeps their leases, and lets go of the rest. */
export class Coordinator {
  /** Why an area could not be opened, by its key. */
  readonly failures = new Map<string, { error: Error; retryMs: number }>();
  private readonly holdings = new Map<string, Holding>();
  private readonly context: WriterContext;
  private leasesEndMs = 0;
  private holdUntilMs = 0;
  private closing = false;

  constructor(context: Omit<WriterContext, 'pacer' | 'viewers' | 'holdLeases'>) {
    this.context = {
      ...context,
      pacer: new Pacer(),
      viewers: () => sumOf(this.holdings.values(), ({ writer }) => writer?.viewers ?? 0),
      holdLeases: (rows) => this.holdLeases(rows),
    };
  }

  get opening(): boolean {
    return [...this.holdings.values()].some(({ writer }) => !writer);
  }

  writes(area: string): boolean {
    return this.holdings.get(area)?.writer !== undefined;
  }

  /** Empty once the leases may have run out, as another process may then report the same areas. */
  get writers(): AreaWriter[] {
    if (performance.now() > this.leasesEndMs) return [];
    return [...this.holdings.values()].flatMap(({ writer }) => writer ?? []);
  }

  async heartbeat(): Promise<Roster> {
    const { backend, config, name } = this.context;
    const sentMs = performance.now();
    const ttlMs = config.leaseMs + Math.max(0, this.holdUntilMs - sentMs);
    const leases = [...this.holdings.values()].flatMap(({ lease }) => lease ?? []);
    const worker = this.closing ? undefined : name;
    const roster = await backend.store.heartbeat({ worker, ttlMs, leases });
    for (const { area, token } of leases) {
      const holding = this.holdings.get(area);
      if (holding?.lease?.token !== token || holding.leaving) continue;
      if (roster.areas.get(area) !== token) this.drop(area, holding, new FencedError(area));
    }
    this.leasesEndMs = sentMs + ttlMs;
    return roster;
  }

  /** `resumed` is set on a new connection, where this process may find leases of its own. */
  balance(roster: Roster, resumed: boolean): void {
    if (this.closing) return;
    const { directory, name } = this.context;
    let room = quotaOf(name, roster.workers, directory.areas.length) - this.holdings.size;
    for (const record of directory.areas) {
      const { key } = record;
      const resting = (this.failures.get(key)?.retryMs ?? 0) > performance.now();
      if (this.holdings.has(key) || resting) continue;
      const free = roster.areas.get(key) === undefined;
      if (free ? room-- > 0 : resumed) void this.take(record);
    }
    const spare = [...this.holdings].reverse().find(([, { writer }]) => writer);
    const settled = [...this.holdings.values()].every(({ writer, leaving }) => writer && !leaving);
    if (
      spare &&
      settled &&
      this.holdings.size > quotaOf(name, roster.workers, directory.areas.length)
    ) {
      void this.giveUp(...spare);
    }
  }

  /** Forgets an area that has been deleted. */
  forget(area: string): void {
    this.holdings.get(area)?.writer?.stop();
    this.holdings.delete(area);
    this.failures.delete(area);
  }

  async drain(): Promise<void> {
    this.closing = true;
    await this.context.backend.store.retire(this.context.name);
    await Promise.all([...this.holdings].map(([area, holding]) => this.giveUp(area, holding)));
  }

  stop(): void {
    this.closing = true;
    for (const area of [...this.holdings.keys()]) this.forget(area);
  }

  private async take(record: AreaRecord): Promise<void> {
    const { backend, config, name, log, metrics } = this.context;
    const holding: Holding = {};
    const current = (): boolean => this.holdings.get(record.key) === holding && !holding.leaving;
    this.holdings.set(record.key, holding);
    try {
      const lease = await backend.store.acquire(record.key, name, config.leaseMs);
      if (!current()) return;
      if (!lease) return void this.holdings.delete(record.key);
      holding.lease = lease;
      const startMs = performance.now();
      const opened = await openArea(record, lease, this.context);
      if (!current()) return;
      holding.writer = new AreaWriter(record, lease, opened, this.context, (error) =>
        this.drop(record.key, holding, error),
      );
      holding.writer.start();
      this.failures.delete(record.key);
      metrics.takeovers.inc();
      const facts = {
        viewers: holding.writer.viewers,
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
      this.drop(record.key, holding, error as Error);
    }
  }

  private giveUp(area: string, holding: Holding): Promise<void> {
    const { backend, log } = this.context;
    const leave = async (): Promise<void> => {
      await holding.writer?.drain();
      if (this.holdings.get(area) === holding) this.holdings.delete(area);
      if (holding.lease) await backend.store.release(holding.lease);
      if (holding.writer) log.info({ area: holding.writer.record.id }, 'area stored and released');
    };
    return (holding.leaving ??= leave().catch((error: Error) => this.drop(area, holding, error)));
  }

  private drop(area: string, holding: Holding, error: Error): void {
    if (this.holdings.get(area) !== holding) return;
    const { backend, directory, log } = this.context;
    holding.writer?.stop();
    this.holdings.delete(area);
    const id = directory.areaWithKey(area)?.id;
    if (error instanceof FencedError) log.warn({ area: id }, 'the lease on the area is lost');
    else
      log.error(
        { area: id, err: error },
        'the area failed, and will be opened again from the store',
      );
    if (holding.lease) backend.store.release(holding.lease).catch(() => undefined);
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
