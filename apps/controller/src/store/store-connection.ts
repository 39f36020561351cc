import type { Backend, Membership } from './backend/backend';
import { StoreError, WritesRefusedError } from './backend/store-errors';
import type { Config } from '../core/config';
import type { Logger } from '../core/log';
import type { ProcessMetrics } from '../core/process-metrics';
import { Dispatcher } from './jobs/dispatcher';
import type { Replies } from './jobs/replies';
import type { NetworkRegistry } from './registry/registry';
import { AreaRoll } from './area-roll';

const BEATS_PER_LEASE = 8;
/** A long lease must not put off the news of a full or demoted store. */
const LONGEST_BEAT_MS = 500;
const SLOW_MS = 3000;

const SLOW = new StoreError(`the store has not answered for ${SLOW_MS / 1000} s`);
const NO_WORKER = 'no worker is running';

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
  /** Set while the store is there, but full or too slow. */
  trouble?: StoreError;
  private readonly roll = new AreaRoll();
  private membership?: Membership;
  private leases?: LeaseHolder;
  private timer?: NodeJS.Timeout;
  private silentBeats = 0;
  private beating = false;
  private beatsAgain = false;

  constructor(
    readonly backend: Backend,
    readonly registry: NetworkRegistry,
    readonly replies: Replies,
    private readonly config: Config,
    metrics: ProcessMetrics,
    private readonly log: Logger,
  ) {
    this.dispatcher = new Dispatcher(backend, registry, replies, metrics, log, config.queueLimit);
    this.lost = Promise.race([backend.broken, new Promise<Error>((lose) => (this.lose = lose))]);
  }

  /** Why requests could not be served, as of the last heartbeat. */
  get lack(): string | undefined {
    return this.dispatcher.closedBecause ?? this.roll.lack;
  }

  get hasOnlyFailedAreas(): boolean {
    return this.registry.areas.every(({ key }) => this.membership?.phases.get(key) === 'failed');
  }

  /** Resolves after the first heartbeat. A process that owns no areas has no `leases`. */
  async startHeartbeats(leases?: LeaseHolder): Promise<void> {
    this.leases = leases;
    await this.beat();
    const beatMs = Math.min(LONGEST_BEAT_MS, this.config.leaseMs / BEATS_PER_LEASE);
    this.timer = setInterval(() => {
      if (!this.beating) this.beatNow();
      // Counted in beats, not read from a clock, so that a stall in this process is not blamed on the store.
      else if (++this.silentBeats * beatMs >= SLOW_MS) this.noteTrouble(SLOW);
    }, beatMs);
  }

  /** Makes a change in the areas or their owners known without waiting for the next beat. */
  beatNow(): void {
    if (this.beating) this.beatsAgain = true;
    else if (this.timer) this.beat().catch(this.lose);
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    this.dispatcher.close('the connection to the store has ended');
    this.leases?.stop();
    await this.backend.close();
  }

  private async beat(): Promise<void> {
    const { backend, leases, registry, dispatcher } = this;
    this.beating = true;
    this.beatsAgain = false;
    const membership = await (leases?.heartbeat() ??
      backend.store.heartbeat({ ttlMs: 0, leases: [] }));
    await registry.refresh();
    await this.clearDeletedAreas(membership);
    leases?.balance(membership, this.membership === undefined);
    this.noteTrouble(membership.refusal);
    if (membership.refusal) dispatcher.close(membership.refusal.reason);
    else if (!leases && membership.workers.length === 0) dispatcher.close(NO_WORKER);
    else dispatcher.closedBecause = undefined;
    this.roll.update(registry.areas, membership);
    this.membership = membership;
    this.silentBeats = 0;
    this.beating = false;
    if (this.beatsAgain) this.beatNow();
  }

  private async clearDeletedAreas({ areas }: Membership): Promise<void> {
    const { backend, leases, registry, dispatcher } = this;
    for (const area of new Set([...areas.keys(), ...(this.membership?.areas.keys() ?? [])])) {
      if (registry.areaWithKey(area)) continue;
      dispatcher.forget(area);
      leases?.forget(area);
      await backend.queue.erase(area);
      if (!leases || !areas.has(area)) continue;
      await backend.store.erase(area).catch((error: Error) => {
        // The next heartbeat reports that, and tries again.
        if (!(error instanceof WritesRefusedError)) throw error;
      });
    }
  }

  private noteTrouble(trouble: StoreError | undefined): void {
    const store = this.backend.place;
    if (trouble && trouble.reason !== this.trouble?.reason)
      this.log.error({ store, cause: trouble.detail }, trouble.reason);
    else if (!trouble && this.trouble) this.log.info({ store }, 'the store takes writes again');
    this.trouble = trouble;
  }
}
