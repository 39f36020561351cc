import type { ServerResponse } from 'node:http';
import { Inject, Injectable } from '@nestjs/common';
import { interval, map, merge, type Observable, takeUntil } from 'rxjs';
import { Problem } from '../../core/answer';
import { LOGGER } from '../../core/core.module';
import { LIMITS } from '../../core/limits';
import type { Logger } from '../../core/log';
import { ProcessMetrics } from '../../core/process-metrics';
import {
  type ControllerEvent,
  EVENT_TYPES,
  type EventGap,
  EventHub,
  type EventType,
} from '../../store/bus/event-hub';
import { OpenStream } from '../http/results';
import { RegistryService } from '../../store/registry.service';
import { tooFarBehind } from './backlogs';

/** Proxies close a stream that stays silent. */
const KEEP_ALIVE_MS = 15_000;
const USUAL_TYPES = EVENT_TYPES.filter((type) => type !== 'burst');

function frames(events: ControllerEvent[]): string {
  return events.map(({ type, data }) => `event: ${type}\ndata: ${data}\n\n`).join('');
}

/** Writes events to raw responses, since only those show how far behind each client is. */
@Injectable()
export class EventStreamService {
  private readonly responses = new Set<ServerResponse>();

  constructor(
    private readonly events: EventHub,
    private readonly registry: RegistryService,
    private readonly metrics: ProcessMetrics,
    @Inject(LOGGER) private readonly log: Logger,
  ) {}

  async open(areaId?: string, types: readonly EventType[] = USUAL_TYPES): Promise<OpenStream> {
    const area = areaId === undefined ? undefined : await this.registry.areaNamed(areaId);
    return new OpenStream((takeResponse) => {
      // Counted in the same turn as the client joins, so that two cannot take the last place.
      if (this.events.listenerCount >= LIMITS.eventClients) {
        throw new Problem(
          'overloaded',
          `a process has at most ${LIMITS.eventClients} event clients; close one`,
        );
      }
      const gaps = this.events.gapsIn(types, area?.key);
      void this.write(this.textOf(types, area?.key), gaps, takeResponse());
    });
  }

  private textOf(types: readonly EventType[], areaKey?: string): Observable<string> {
    return merge(
      this.events.stream(types, areaKey).pipe(map(frames)),
      interval(KEEP_ALIVE_MS).pipe(
        map(() => ': still here\n\n'),
        takeUntil(this.events.closed),
      ),
    );
  }

  private async write(
    texts: Observable<string>,
    gaps: Observable<EventGap>,
    response: ServerResponse,
  ): Promise<void> {
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
    });
    if (response.req.method === 'HEAD' || response.destroyed) return void response.end();
    this.responses.add(response);
    const subscription = texts.subscribe({
      next: (text) => {
        this.dropSlowClient();
        if (!response.destroyed) response.write(text);
      },
      complete: () => response.end(),
    });
    subscription.add(() => this.responses.delete(response));
    subscription.add(
      gaps.subscribe(({ reason }) => {
        subscription.unsubscribe();
        // A client that is behind would hold its backlog for as long as it does not read.
        if (response.writableNeedDrain) response.destroy();
        else response.end(`retry: 1000\n: events may have been missed, since ${reason}\n\n`);
      }),
    );
    response.on('close', () => subscription.unsubscribe());
    // Once the client sees the stream open, the areas' owners know of it.
    await this.events.announce();
    if (!subscription.closed) response.write('retry: 1000\n\n');
  }

  private dropSlowClient(): void {
    const slow = tooFarBehind([...this.responses]);
    if (!slow) return;
    this.metrics.droppedClients.inc();
    this.log.warn(
      { client: slow.socket?.remoteAddress },
      'an event client read too slowly and was dropped',
    );
    this.responses.delete(slow);
    slow.destroy();
  }
}
