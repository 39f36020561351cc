import { Inject, Injectable, type OnModuleInit, Optional } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Config } from '../../core/config';
import { CONFIG } from '../../core/core.module';
import { withDeadline } from '../../core/deadline';
import { ProcessMetrics } from '../../core/process-metrics';
import { EventHub } from '../../store/bus/event-hub';
import { Readiness } from '../lifecycle/readiness';
import type { AreaOwner } from '../../worker/owner/area-owner';
import { CommandService } from '../../store/command.service';
import { StoreConnector } from '../../store/store-connector';
import { WorkerService } from '../../worker/worker.service';
import { areaMetricsText, type AreaReading } from './area-metrics';

const STORED_WITHIN_MS = 3000;

/** Gathers what `/metrics` shows: this process, and the areas that it owns. */
@Injectable()
export class MetricsService implements OnModuleInit {
  private readonly highest = new WeakMap<AreaOwner, AreaReading['highest']>();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly metrics: ProcessMetrics,
    private readonly http: HttpAdapterHost<FastifyAdapter>,
    private readonly readiness: Readiness,
    private readonly store: StoreConnector,
    private readonly commands: CommandService,
    private readonly events: EventHub,
    @Optional() private readonly worker?: WorkerService,
  ) {}

  onModuleInit(): void {
    this.addGauges();
    this.countAnswers();
  }

  get contentType(): string {
    return this.metrics.registry.contentType;
  }

  async text(): Promise<string> {
    const { owners = [], failedAreas = [] } = this.worker?.leases ?? {};
    const readings = (await Promise.all(owners.map((owner) => this.readingOf(owner)))).flat();
    const failed = failedAreas.map(({ record }) => record.id);
    return (await Promise.all([areaMetricsText(readings, failed), this.metrics.text()])).join('\n');
  }

  /** Shows nothing that is not stored, since a counter would step back if the write were lost. */
  private async readingOf(owner: AreaOwner): Promise<AreaReading[]> {
    const view = await withDeadline(owner.storedView(), STORED_WITHIN_MS, () => undefined);
    if (!view) return [];
    const highest = this.highest.get(owner) ?? new Map<string, number>();
    this.highest.set(owner, highest);
    // Only on Redis can another process have counted meanwhile, or the store have gone back.
    const reopened = owner.opened.isRestored && this.config.redisUrl;
    return [{ view, highest, opening: reopened ? owner.lease.token.slice(0, 8) : undefined }];
  }

  private addGauges(): void {
    const { metrics, readiness, store, worker, commands, events } = this;
    metrics.info('process_info', "This process's role", { role: this.config.role });
    metrics.gauge('ready', 'Whether /readyz says yes', () =>
      Number(readiness.notReadyReason === undefined),
    );
    metrics.gauge('store_up', 'Whether the store can be reached', () =>
      Number(store.connection !== undefined),
    );
    metrics.gauge(
      'areas_owned',
      'Areas that this process owns',
      () => worker?.leases?.owners.length ?? 0,
    );
    metrics.gauge('queue_depth', 'Requests that wait for their answer', () => commands.depth);
    metrics.gauge('event_clients', 'Open event streams', () => events.listenerCount);
  }

  /** A hook, since an interceptor would miss the guards' refusals and unknown routes. */
  private countAnswers(): void {
    this.http.httpAdapter.setOnResponseHook(
      (
        { method, routeOptions: { url } }: FastifyRequest,
        { statusCode }: FastifyReply,
        done: () => void,
      ) => {
        this.metrics.countAnswer(url ?? '(none)', url === undefined ? '(any)' : method, statusCode);
        done();
      },
    );
  }
}
