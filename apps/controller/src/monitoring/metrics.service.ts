import { Injectable, type OnModuleInit, Optional } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ProcessMetrics } from '../core/process-metrics';
import { EventHub } from '../events/event-hub';
import { Readiness } from '../lifecycle/readiness';
import { CommandService } from '../store/command.service';
import { StoreConnector } from '../store/store-connector';
import { WorkerService } from '../worker/worker.service';
import { areaMetricsText } from './area-metrics';

/** Gathers what `/metrics` shows: this process, and the areas that it owns. */
@Injectable()
export class MetricsService implements OnModuleInit {
  constructor(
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
    const views = this.worker?.owners.map(({ queries }) => queries.view()) ?? [];
    return (await Promise.all([areaMetricsText(views), this.metrics.text()])).join('\n');
  }

  private addGauges(): void {
    const { metrics, readiness, store, worker, commands, events } = this;
    metrics.gauge('ready', 'Whether /readyz says yes', () =>
      Number(readiness.notReadyReason === undefined),
    );
    metrics.gauge('store_up', 'Whether the store can be reached', () =>
      Number(store.connection !== undefined),
    );
    metrics.gauge('areas_owned', 'Areas that this process owns', () => worker?.owners.length ?? 0);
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
