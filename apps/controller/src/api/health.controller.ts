import { Controller, Get, Res } from '@nestjs/common';
import { json, problem } from '../core/answer';
import { areaMetricsText } from '../monitoring/area-metrics';
import { Runtime } from '../store/store-connector';
import { type Reply, send } from './http';

@Controller()
export class HealthController {
  constructor(private readonly runtime: Runtime) {
    const { metrics, events } = runtime.services;
    metrics.gauge('ready', 'Whether /readyz says yes', () =>
      Number(runtime.obstacle === undefined),
    );
    metrics.gauge('store_up', 'Whether the store can be reached', () =>
      Number(runtime.current !== undefined),
    );
    metrics.gauge(
      'areas_owned',
      'Areas that this process owns',
      () => runtime.current?.coordinator?.owners.length ?? 0,
    );
    metrics.gauge(
      'queue_depth',
      'Requests that wait for their answer',
      () => runtime.current?.dispatcher.depth ?? 0,
    );
    metrics.gauge('event_clients', 'Open event streams', () => events.listenerCount);
  }

  @Get('healthz')
  alive(@Res() reply: Reply): void {
    send(reply, json({ status: 'alive' }));
  }

  @Get('readyz')
  ready(@Res() reply: Reply): void {
    const { obstacle } = this.runtime;
    send(
      reply,
      obstacle === undefined ? json({ status: 'ready' }) : problem('unavailable', obstacle),
    );
  }

  @Get('metrics')
  async metrics(@Res() reply: Reply): Promise<void> {
    const { metrics } = this.runtime.services;
    const views =
      this.runtime.current?.coordinator?.owners.map(({ queries }) => queries.view()) ?? [];
    const texts = await Promise.all([areaMetricsText(views), metrics.text()]);
    void reply.header('content-type', metrics.registry.contentType).send(texts.join('\n'));
  }
}
