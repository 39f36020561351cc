import type { Backend, Membership } from '../backend/backend';
import type { Config } from '../core/config';
import type { ProcessMetrics } from '../core/process-metrics';
import { Dispatcher } from '../jobs/dispatcher';
import type { Replies } from '../jobs/replies';
import type { NetworkRegistry } from '../network/registry';

const BEATS_PER_LEASE = 8;

/** A worker's part in the heartbeats of one connection. */
export interface LeaseHolder {
  heartbeat(): Promise<Membership>;
  /** `resumed` is set on a new connection, where this process may find leases of its own. */
  balance(membership: Membership, resumed: boolean): void;
  /** Forgets an area that has been deleted. */
  forget(area: string): void;
  stop(): void;
}

/** All that depends on one connection to the store. After a failure a new one takes its place. */
export class StoreConnection {
  readonly dispatcher: Dispatcher;
  /** Resolves with the cause if the store is lost. */
  readonly lost: Promise<Error>;
  /** Gives the connection up as lost. */
  lose: (error: Error) => void = () => undefined;
  /** As of the last heartbeat. */
  membership?: Membership;
  private leases?: LeaseHolder;
  private timer?: NodeJS.Timeout;
  private silentBeats = 0;
  private beating = false;

  constructor(
    readonly backend: Backend,
    readonly registry: NetworkRegistry,
    readonly replies: Replies,
    private readonly config: Config,
    metrics: ProcessMetrics,
  ) {
    this.dispatcher = new Dispatcher(backend, registry, replies, metrics, config.queueLimit);
    this.lost = Promise.race([backend.broken, new Promise<Error>((lose) => (this.lose = lose))]);
  }

  /** Resolves after the first heartbeat. A process that owns no areas has no `leases`. */
  async startHeartbeats(leases?: LeaseHolder): Promise<void> {
    this.leases = leases;
    await this.beat();
    const beatMs = this.config.leaseMs / BEATS_PER_LEASE;
    this.timer = setInterval(() => {
      if (!this.beating) this.beat().catch(this.lose);
      // Counted in beats, not read from a clock, so that a stall in this process is not blamed on the store.
      else if (++this.silentBeats * beatMs >= this.backend.silenceTimeoutMs()) {
        this.lose(new Error('it does not answer'));
      }
    }, beatMs);
  }

  /** Gives a new area an owner, or ends a deleted one's, without waiting for the next beat. */
  beatNow(): void {
    if (!this.beating) this.beat().catch(this.lose);
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.dispatcher.open = false;
    this.replies.abandonAll();
    this.leases?.stop();
    await this.backend.close();
  }

  private async beat(): Promise<void> {
    const { backend, leases, registry, dispatcher } = this;
    this.beating = true;
    const membership = await (leases?.heartbeat() ??
      backend.store.heartbeat({ ttlMs: 0, leases: [] }));
    this.silentBeats = 0;
    await registry.refresh();
    for (const area of new Set([
      ...membership.areas.keys(),
      ...(this.membership?.areas.keys() ?? []),
    ])) {
      if (registry.areaWithKey(area)) continue;
      dispatcher.forget(area);
      leases?.forget(area);
      if (!leases || !membership.areas.has(area)) continue;
      // Two workers may clear the same queue at once, and then one of them fails.
      await backend.queue.erase(area).catch(() => undefined);
      await backend.store.erase(area);
    }
    leases?.balance(membership, this.membership === undefined);
    dispatcher.open = leases !== undefined || membership.workers.length > 0;
    if (!dispatcher.open) this.replies.abandonAll();
    this.membership = membership;
    this.beating = false;
  }
}
