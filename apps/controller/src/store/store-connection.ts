import { Area } from '@cellcast/area';
import type { Backend, Membership } from '../backend/backend';
import { LeaseManager } from '../worker/lease-manager';
import { Dispatcher } from '../jobs/dispatcher';
import { Replies } from '../jobs/replies';
import { NetworkRegistry } from '../network/registry';
import { type Network, setupOf } from '../network/network';
import type { Services } from '../writer/context';

const BEATS_PER_LEASE = 8;

/** A scenario that cannot be planned must not get into the store, where it would stay. */
async function proven(first: Network, { plans }: Services): Promise<Network> {
  await plans.plan(new Area(setupOf(first.areas[0], first, first.catalog)).planRequest());
  return first;
}

/** All that depends on one connection to the store. After a failure a new one takes its place. */
export class Session {
  readonly dispatcher: Dispatcher;
  readonly coordinator?: LeaseManager;
  /** Resolves with the cause if the store is lost. */
  readonly lost: Promise<Error>;
  private lose: (error: Error) => void = () => undefined;
  private membership?: Membership;
  private timer?: NodeJS.Timeout;
  private silentBeats = 0;
  private beating = false;

  private constructor(
    private readonly backend: Backend,
    readonly directory: NetworkRegistry,
    private readonly replies: Replies,
    private readonly services: Services,
  ) {
    const { config, metrics } = services;
    this.dispatcher = new Dispatcher(backend, directory, replies, metrics, config.queueLimit);
    if (config.role !== 'api') {
      this.coordinator = new LeaseManager({ ...services, backend, directory, replies });
    }
    this.lost = Promise.race([backend.broken, new Promise<Error>((lose) => (this.lose = lose))]);
  }

  static async open(backend: Backend, first: Network, services: Services): Promise<Session> {
    const replies = new Replies(backend.bus, services.name);
    await replies.listen();
    await services.events.attach(backend.bus, services.config.role !== 'worker');
    const session = new Session(
      backend,
      await NetworkRegistry.open(backend.store, () => proven(first, services)),
      replies,
      services,
    );
    await session.beat();
    const beatMs = services.config.leaseMs / BEATS_PER_LEASE;
    session.timer = setInterval(() => {
      if (!session.beating) session.beat().catch(session.lose);
      // Counted in beats, not read from a clock, so that a stall in this process is not blamed on the store.
      else if (++session.silentBeats * beatMs >= backend.silenceTimeoutMs()) {
        session.lose(new Error('it does not answer'));
      }
    }, beatMs);
    return session;
  }

  /** Why this process cannot do its work now, if it cannot. */
  get obstacle(): string | undefined {
    const { coordinator, directory, membership } = this;
    const [failed] = coordinator?.failures.keys() ?? [];
    if (failed !== undefined) return 'an area cannot be opened; see the log';
    if (coordinator?.opening) return 'areas are being opened';
    if (this.services.config.role === 'worker') return undefined;
    const unwritten = directory.areas.filter(
      ({ key }) => !coordinator?.owns(key) && !membership?.areas.get(key),
    );
    if (unwritten.length === 0) return undefined;
    return this.dispatcher.open ? 'an area has no owner yet' : 'no worker is running';
  }

  /** Gives a new area an owner, or ends a deleted one's, without waiting for the next beat. */
  nudge(): void {
    if (!this.beating) this.beat().catch(this.lose);
  }

  async drain(): Promise<void> {
    await Promise.race([this.coordinator?.drain().catch(this.lose), this.lost]);
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.dispatcher.open = false;
    this.replies.abandonAll();
    this.coordinator?.stop();
    await this.backend.close();
  }

  private async beat(): Promise<void> {
    const { backend, coordinator, directory, dispatcher } = this;
    this.beating = true;
    const membership = await (coordinator?.heartbeat() ??
      backend.store.heartbeat({ ttlMs: 0, leases: [] }));
    this.silentBeats = 0;
    await directory.refresh();
    for (const area of new Set([
      ...membership.areas.keys(),
      ...(this.membership?.areas.keys() ?? []),
    ])) {
      if (directory.areaWithKey(area)) continue;
      dispatcher.forget(area);
      coordinator?.forget(area);
      if (!coordinator || !membership.areas.has(area)) continue;
      // Two workers may clear the same queue at once, and then one of them fails.
      await backend.queue.erase(area).catch(() => undefined);
      await backend.store.erase(area);
    }
    coordinator?.balance(membership, this.membership === undefined);
    dispatcher.open = coordinator !== undefined || membership.workers.length > 0;
    if (!dispatcher.open) this.replies.abandonAll();
    this.membership = membership;
    this.beating = false;
  }
}
