import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Inject, Injectable } from '@nestjs/common';
import { Area } from '@cellcast/area';
import { isInputError } from '@cellcast/kit';
import type { Backend } from './backend/backend';
import { reasonOf, StoreError, UnusableStoreError } from './backend/store-errors';
import type { Config } from '../core/config';
import { CONFIG, LOGGER, PROCESS_NAME } from '../core/core.module';
import type { Logger } from '../core/log';
import { ProcessMetrics } from '../core/process-metrics';
import { redisAddress, redisPlace } from '../core/redis-url';
import { EventHub } from './bus/event-hub';
import { Replies } from './jobs/replies';
import { type StoredNetwork, setupOf } from './registry/network';
import { DamagedRegistryError, NetworkRegistry } from './registry/registry';
import { PlanMaker } from './plan-maker';
import { openBackend } from './open-backend';
import { type LeaseHolder, StoreConnection } from './store-connection';

/** The network that the process was given, which seeds an empty store. */
export const FIRST_NETWORK = Symbol('first Network');

const RECONNECT_MS = 250;
const REPEAT_ERROR_MS = 10_000;

function damaged(place: string, { message }: Error): UnusableStoreError {
  return new UnusableStoreError(
    "the store's catalogue is damaged",
    `the catalogue in ${place} is damaged (${message}); restore a backup with \`cellcast restore --replace\``,
  );
}

/** Keeps the process connected to its store, through outages. */
@Injectable()
export class StoreConnector {
  /** Absent during an outage. */
  connection?: StoreConnection;
  /** Why the last connection, or try at one, failed. */
  failure?: Error;
  /** Makes this process a worker on every connection from when it is set. */
  leaseHolderFor?: (connection: StoreConnection) => LeaseHolder;
  private reconnects = true;
  private hasConnected = false;
  private warned: string[] = [];
  private lostBecause?: Error;
  /** Each is logged once in an outage. */
  private readonly loggedCauses = new Set<string>();
  private lastError?: { message: string; quietUntilMs: number };

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOGGER) private readonly log: Logger,
    @Inject(PROCESS_NAME) private readonly processName: string,
    @Inject(FIRST_NETWORK) private readonly first: StoredNetwork,
    private readonly metrics: ProcessMetrics,
    private readonly events: EventHub,
    private readonly plans: PlanMaker,
  ) {}

  /** Why there is no connection, in words that any client may see. */
  get outage(): string {
    return reasonOf(this.failure ?? this.lostBecause);
  }

  /** Resolves only after `stopReconnecting`. */
  async keepConnected(): Promise<void> {
    const { log, config } = this;
    while (this.reconnects) {
      const failure = await this.connectUntilLost().catch((error: Error) => error);
      if (!this.reconnects) return;
      const endsTheStart = isInputError(failure) && !this.failure && !this.hasConnected;
      if (!this.loggedCauses.has(failure.message) && !endsTheStart) {
        this.loggedCauses.add(failure.message);
        const store = config.redisUrl ? redisPlace(redisAddress(config.redisUrl)) : config.dataDir;
        const cause = failure instanceof StoreError ? failure.detail : failure.message;
        log.error({ store, cause }, `${reasonOf(failure)}; trying again`);
      }
      this.failure = failure;
      await sleep(RECONNECT_MS);
    }
  }

  /** The present connection is the last, and stays until `disconnect`. */
  stopReconnecting(): void {
    this.reconnects = false;
  }

  async disconnect(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    await connection?.close();
  }

  private async connectUntilLost(): Promise<Error> {
    const backend = await openBackend({ ...this.config, onError: (error) => this.logError(error) });
    const connection = await this.connect(backend).catch(async (error) => {
      await backend.close();
      throw error instanceof DamagedRegistryError ? damaged(backend.place, error) : error;
    });
    if (!this.reconnects) {
      await connection.close();
      return new Error('stopped');
    }
    this.logFindings(connection);
    this.failure = undefined;
    this.loggedCauses.clear();
    this.hasConnected = true;
    this.connection = connection;
    this.events.showGap({ reason: 'the store was away' });
    const cause = await connection.lost;
    this.events.showGap({ reason: 'the store is away' });
    this.lostBecause = cause;
    if (this.reconnects) await this.disconnect();
    return cause;
  }

  private async connect(backend: Backend): Promise<StoreConnection> {
    const replies = new Replies(backend.bus, this.processName);
    await replies.listen();
    await this.events.attach(backend.bus, this.config.role !== 'worker');
    const registry = await NetworkRegistry.open(backend.store, () => this.firstFor(backend));
    registry.onChange = (change) => this.events.showChange(change);
    const { config, metrics, log } = this;
    const connection = new StoreConnection(backend, registry, replies, config, metrics, log);
    await connection.startHeartbeats(this.leaseHolderFor?.(connection));
    return connection;
  }

  private async firstFor({ store }: Backend): Promise<StoredNetwork> {
    const { first } = this;
    // A new list of areas would have the stored ones erased.
    const { areas } = await store.heartbeat({ ttlMs: 0, leases: [] });
    if (areas.size > 0 && (await store.readRegistry(0)).length === 0)
      throw new DamagedRegistryError('it is missing, though there are areas');
    // A scenario that cannot be planned must not get into the store, where it would stay.
    await this.plans.plan(new Area(setupOf(first.areas[0], first, first.catalog)).planRequest());
    return first;
  }

  private logError(error: Error): void {
    const { message, quietUntilMs = 0 } = this.lastError ?? {};
    if (message === error.message && performance.now() < quietUntilMs) return;
    this.lastError = { message: error.message, quietUntilMs: performance.now() + REPEAT_ERROR_MS };
    this.log.error({ err: error }, 'a queue or a message failed');
  }

  private logFindings({ backend, registry }: StoreConnection): void {
    for (const warning of backend.warnings)
      if (!this.warned.includes(warning)) this.log.warn(warning);
    this.warned = backend.warnings;
    if (!isDeepStrictEqual(registry.scenario, JSON.parse(JSON.stringify(this.first.scenario)))) {
      this.log.warn(
        'the store was begun with another scenario and goes on as it was; change it through the API, or use an empty store',
      );
    }
    if (this.failure) this.log.info('the store is back');
  }
}
