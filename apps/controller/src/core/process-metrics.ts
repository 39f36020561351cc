import { Injectable } from '@nestjs/common';
import {
  collectDefaultMetrics,
  Counter,
  exponentialBuckets,
  Gauge,
  Histogram,
  Registry,
} from 'prom-client';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** What this process does, whichever areas it owns. */
@Injectable()
export class ProcessMetrics {
  readonly registry = new Registry();
  readonly rejected = this.counter(
    'rejected_requests_total',
    'Requests turned away by the controller itself',
    ['reason'],
  );
  readonly takeovers = this.counter(
    'area_takeovers_total',
    'Times that this process opened an area',
  );
  readonly droppedClients = this.counter(
    'event_clients_dropped_total',
    'Event clients cut off for reading too slowly',
  );
  readonly queueLag = this.histogram(
    'queue_lag_seconds',
    "From a job's oldest request to its stored answer",
  );
  readonly storeCommit = this.histogram('store_commit_seconds', 'Time to store a journal entry');
  readonly planDuration = this.histogram(
    'plan_duration_seconds',
    'Time to make a plan, its wait for a thread included',
  );
  readonly snapshotDuration = this.histogram(
    'snapshot_duration_seconds',
    "Time to take and store an area's snapshot",
  );
  readonly jobRequests = this.histogram(
    'job_requests',
    'Requests in one job',
    exponentialBuckets(1, 4, 7),
  );
  private readonly http = this.counter('http_requests_total', 'HTTP requests answered', [
    'route',
    'method',
    'status',
  ]);
  /** Labelled counters are too slow to touch on every request. */
  private readonly answered = new Map<string, number>();

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    // These are gauges named like counters, which promtool rejects.
    for (const kind of ['handles', 'requests', 'resources']) {
      this.registry.removeSingleMetric(`nodejs_active_${kind}_total`);
    }
    for (const reason of ['overloaded', 'unavailable', 'viewer-limit', 'area-failed'])
      this.rejected.inc({ reason }, 0);
  }

  gauge(name: string, help: string, read: () => number): void {
    new Gauge({
      ...this.named(name, help),
      collect() {
        this.set(read());
      },
    });
  }

  /** A gauge that is always 1, and says something with its labels. */
  info(name: string, help: string, labels: Record<string, string>): void {
    new Gauge({ ...this.named(name, help), labelNames: Object.keys(labels) }).set(labels, 1);
  }

  /** A counter whose totals are kept elsewhere, by the value of one label. */
  totals(name: string, help: string, label: string, read: () => Record<string, number>): void {
    new Counter({
      ...this.named(name, help),
      labelNames: [label],
      collect() {
        this.reset();
        for (const [value, total] of Object.entries(read())) this.inc({ [label]: value }, total);
      },
    });
  }

  countAnswer(route: string, method: string, status: number): void {
    const key = `${status} ${method} ${route}`;
    this.answered.set(key, (this.answered.get(key) ?? 0) + 1);
  }

  text(): Promise<string> {
    for (const [key, count] of this.answered) {
      const [status, method, route] = key.split(' ');
      this.http.inc({ route, method, status }, count);
    }
    this.answered.clear();
    return this.registry.metrics();
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `cellcast_${name}`, help, registers: [this.registry] };
  }

  private counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ ...this.named(name, help), labelNames });
  }

  private histogram(name: string, help: string, buckets = SECONDS): Histogram {
    return new Histogram({ ...this.named(name, help), buckets });
  }
}
