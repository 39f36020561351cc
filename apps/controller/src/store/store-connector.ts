import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Inject, Injectable } from '@nestjs/common';
import { Area } from '@cellcast/area';
import { isInputError } from '@cellcast/kit';
import { type Backend, OlderWorkerError } from '../backend/backend';
import type { Config } from '../core/config';
import { CONFIG, LOGGER, PROCESS_NAME } from '../core/core.module';
import type { Logger } from '../core/log';
import { ProcessMetrics } from '../core/process-metrics';
import { EventHub } from '../events/event-hub';
import { Replies } from '../jobs/replies';
import { type StoredNetwork, setupOf } from '../network/network';
import { NetworkRegistry } from '../network/registry';
import { PlanPool } from '../planning/plan-pool';
import { openBackend } from './open-backend';
import { type LeaseHolder, StoreConnection } from './store-connection';

/** The network that the process was given, which seeds an empty store. */
export const FIRST_NETWORK = Symbol('first Network');

const RECONNECT_MS = 250;

/** Why there is no connection, in words that any client may see. */
export function describeOutage(failure: Error | undefined): string {
  if (failure instanceof OlderWorkerError) return failure.message;
  return isInputError(failure) ? 'the store cannot be used' : 'the store cannot be reached';
}

/** Keeps the process connected to its store, through outages. */
@Injectable()
export class StoreConnector {
  /** Absent during an outage. */
  connection?: StoreConnection;
  /** Why the last connection, or try at one, failed. */
  failure?: Error;
  private leaseHolderFor?: (connection: StoreConnection) => LeaseHolder;
  private reconnects = true;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOGGER) private readonly log: Logger,
    @Inject(PROCESS_NAME) private readonly processName: string,
    @Inject(FIRST_NETWORK) private readonly first: StoredNetwork,
    private readonly metrics: ProcessMetrics,
    private readonly events: EventHub,
    private readonly plans: PlanPool,
  ) {}

  /** Makes this process a worker on every connection from now on. */
  holdLeasesWith(leaseHolderFor: (connection: StoreConnection) => LeaseHolder): void {
    this.leaseHolderFor = leaseHolderFor;
  }

  /** Resolves only after `stopReconnecting`. */
  async keepConnected(): Promise<void> {
    const { log, config } = this;
    while (this.reconnects) {
      const failure = await this.connectUntilLost().catch((error: Error) => error);
      if (!this.reconnects) return;
      if (failure.message !== this.failure?.message && !(isInputError(failure) && !this.failure)) {
        const store = config.redisUrl ? new URL(config.redisUrl).host : config.dataDir;
        log.error({ store, cause: failure.message }, `${describeOutage(failure)}; trying again`);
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
    const backend = await openBackend(this.config);
    const connection = await this.connect(backend).catch(async (error) => {
      await backend.close();
      throw error;
    });
    if (!this.reconnects) {
      await connection.close();
      return new Error('stopped');
    }
    this.logFindings(connection);
    this.failure = undefined;
    this.connection = connection;
    const cause = await connection.lost;
    if (this.reconnects) await this.disconnect();
    return cause;
  }

  private async connect(backend: Backend): Promise<StoreConnection> {
    const replies = new Replies(backend.bus, this.processName);
    await replies.listen();
    await this.events.attach(backend.bus, this.config.role !== 'worker');
    const registry = await NetworkRegistry.open(backend.store, () => this.plannableFirst());
    const connection = new StoreConnection(backend, registry, replies, this.config, this.metrics);
    await connection.startHeartbeats(this.leaseHolderFor?.(connection));
    return connection;
  }

  /** A scenario that cannot be planned must not get into the store, where it would stay. */
  private async plannableFirst(): Promise<StoredNetwork> {
    const { first } = this;
    await this.plans.plan(new Area(setupOf(first.areas[0], first, first.catalog)).planRequest());
    return first;
  }

  private logFindings({ backend, registry }: StoreConnection): void {
    for (const warning of backend.warnings) this.log.warn(warning);
    if (!isDeepStrictEqual(registry.scenario, JSON.parse(JSON.stringify(this.first.scenario)))) {
      this.log.warn(
        'the store was begun with another scenario and goes on as it was; change it through the API, or use an empty store',
      );
    }
    if (this.failure) this.log.info('the store is back');
  }
}
