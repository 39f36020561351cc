import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { Config } from '../core/config';
import { CONFIG, LOGGER, PROCESS_NAME, TIME } from '../core/core.module';
import type { Logger } from '../core/log';
import { ProcessMetrics } from '../core/process-metrics';
import type { TimeSource } from '../core/time';
import { EventHub } from '../store/bus/event-hub';
import type { StoredNetwork } from '../store/registry/network';
import { PlanPool } from './planning/plan-pool';
import { SendingService } from './sending/sending.service';
import type { StoreConnection } from '../store/store-connection';
import { FIRST_NETWORK, StoreConnector } from '../store/store-connector';
import type { Services } from './owner/context';
import { LeaseManager } from './lease-manager';

/** The areas that this process owns. Leases end with their connection, so each has its own manager. */
@Injectable()
export class WorkerService implements OnModuleInit {
  private readonly services: Services;
  private readonly managers = new WeakMap<StoreConnection, LeaseManager>();

  constructor(
    private readonly store: StoreConnector,
    @Inject(PROCESS_NAME) name: string,
    @Inject(CONFIG) config: Config,
    @Inject(FIRST_NETWORK) { scenario }: StoredNetwork,
    @Inject(TIME) time: TimeSource,
    @Inject(LOGGER) log: Logger,
    metrics: ProcessMetrics,
    events: EventHub,
    plans: PlanPool,
    packets: SendingService,
  ) {
    this.services = { name, config, scenario, time, log, metrics, events, plans, packets };
  }

  onModuleInit(): void {
    this.store.leaseHolderFor = (connection) => {
      const { backend, registry, replies } = connection;
      const leases = new LeaseManager({ ...this.services, backend, registry, replies }, () =>
        connection.beatNow(),
      );
      this.managers.set(connection, leases);
      return leases;
    };
  }

  /** Stores each area whole and gives up its lease, unless the store is lost first. */
  async releaseAreas(): Promise<void> {
    const { connection } = this.store;
    if (!connection) return;
    await Promise.race([this.leases?.releaseAll().catch(connection.lose), connection.lost]);
  }

  /** Absent during an outage. */
  get leases(): LeaseManager | undefined {
    const { connection } = this.store;
    return connection && this.managers.get(connection);
  }
}
