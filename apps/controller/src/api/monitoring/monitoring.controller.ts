import { Controller } from '@nestjs/common';
import { z } from 'zod';
import type { DocumentOf } from '@cellcast/wire';
import { Problem } from '../../core/answer';
import { RawContent } from '../http/results';
import { Route } from '../http/route';
import { Readiness } from '../lifecycle/readiness';
import { MetricsService } from './metrics.service';

const probe = z.looseObject({ status: z.string() });

@Controller()
export class MonitoringController {
  constructor(
    private readonly metrics: MetricsService,
    private readonly readiness: Readiness,
  ) {}

  @Route('GET /metrics', {
    id: 'getMetrics',
    summary: 'Prometheus metrics of this process and the areas that it owns',
    permission: 'read',
    answers: { 200: 'text/plain' },
  })
  async scrape(): Promise<RawContent> {
    return new RawContent(await this.metrics.text(), { 'content-type': this.metrics.contentType });
  }

  @Route('GET /healthz', {
    id: 'isAlive',
    summary: 'Whether the process runs',
    permission: 'public',
    answers: { 200: probe },
  })
  alive(): DocumentOf<typeof probe> {
    return { status: 'alive' };
  }

  @Route('GET /readyz', {
    id: 'isReady',
    summary: 'Whether it can do its work; 503 says why not',
    permission: 'public',
    answers: { 200: probe },
  })
  ready(): DocumentOf<typeof probe> {
    const { notReadyReason } = this.readiness;
    if (notReadyReason !== undefined) throw new Problem('unavailable', notReadyReason);
    return { status: 'ready' };
  }
}
