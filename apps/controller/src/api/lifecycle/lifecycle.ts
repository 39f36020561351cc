import { setTimeout as sleep } from 'node:timers/promises';
import {
  type BeforeApplicationShutdown,
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
  Optional,
} from '@nestjs/common';
import type { Config } from '../../core/config';
import { CONFIG, LOGGER } from '../../core/core.module';
import { LIMITS } from '../../core/limits';
import type { Logger } from '../../core/log';
import { EventHub } from '../../store/bus/event-hub';
import { PlanPool } from '../../worker/planning/plan-pool';
import { SendingService } from '../../worker/sending/sending.service';
import { CommandService } from '../../store/command.service';
import { StoreConnector } from '../../store/store-connector';
import { WorkerService } from '../../worker/worker.service';
import { HttpPort } from './port';
import { Readiness } from './readiness';
import { waitUntil } from './wait-until';

/**
 * The order of start and shutdown. No other provider has a bootstrap or shutdown hook, since Nest
 * would order those by the depth of their modules.
 */
@Injectable()
export class Lifecycle
  implements OnApplicationBootstrap, OnModuleDestroy, BeforeApplicationShutdown
{
  private starting?: Promise<void>;
  private hasStarted = false;
  private readonly lastCalls: (() => Promise<void>)[] = [];

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOGGER) private readonly log: Logger,
    private readonly readiness: Readiness,
    private readonly port: HttpPort,
    private readonly store: StoreConnector,
    private readonly commands: CommandService,
    private readonly plans: PlanPool,
    private readonly events: EventHub,
    private readonly packets: SendingService,
    @Optional() private readonly worker?: WorkerService,
  ) {}

  onApplicationBootstrap(): Promise<void> {
    return (this.starting = this.start());
  }

  /** For a part that is a client of this process's own API, and so must finish before the drain. */
  beforeDrain(finish: () => Promise<void>): void {
    this.lastCalls.push(finish);
  }

  async onModuleDestroy(): Promise<void> {
    this.readiness.beginLeaving();
    // A load balancer goes on sending requests until it has seen that the process is leaving.
    if (this.hasStarted && this.config.drainDelayMs > 0) await sleep(this.config.drainDelayMs);
    for (const finish of this.lastCalls) await finish();
    this.readiness.beginDraining();
  }

  /** Answers what the process has taken, and stores each area whole. The port answers to the last. */
  async beforeApplicationShutdown(): Promise<void> {
    // A failed start has been reported to whoever started, and still leaves things to close.
    await Promise.allSettled([this.starting]);
    await this.plans.close();
    this.events.close();
    await waitUntil(() => this.commands.depth === 0, LIMITS.answerMs);
    this.store.stopReconnecting();
    await this.worker?.releaseAreas();
    await this.packets.close();
    await this.store.disconnect();
    await this.port.close();
  }

  /** Listens first, so that probes get an answer while the areas open. */
  private async start(): Promise<void> {
    if (this.readiness.isLeaving) throw new Error('the server was stopped before it started');
    await this.port.open();
    await this.packets.start();
    void this.store.keepConnected();
    await this.readiness.untilStarted();
    this.hasStarted = !this.readiness.isLeaving;
    const { role, speed, demo } = this.config;
    this.log.info({ url: this.port.address.url, role, speed, demo }, 'listening');
  }
}
