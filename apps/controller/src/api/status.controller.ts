import type { ServerResponse } from 'node:http';
import { Controller, Get, Req, Res } from '@nestjs/common';
import { interval, map, merge, takeUntil } from 'rxjs';
import { json, problem } from '../core/answer';
import { type ControllerEvent, EVENT_TYPES } from '../events/event-hub';
import { LIMITS } from '../core/limits';
import { Runtime } from '../store/store-connector';
import { VERSION } from '../core/version';
import { tooFarBehind } from './backlogs';
import { eventsQuery } from './bodies';
import { areaNamed, queryOf, type Reply, type Request, send } from './http';

/** Proxies close a stream that stays silent. */
const KEEP_ALIVE_MS = 15_000;
const USUAL_TYPES = EVENT_TYPES.filter((type) => type !== 'burst');

function frames(events: ControllerEvent[]): string {
  return events.map(({ type, data }) => `event: ${type}\ndata: ${data}\n\n`).join('');
}

@Controller('v1')
export class StatusController {
  private readonly streams = new Set<ServerResponse>();

  constructor(private readonly runtime: Runtime) {}

  @Get('info')
  info(@Res() reply: Reply): void {
    send(reply, json(this.facts()));
  }

  @Get('status')
  async status(@Res() reply: Reply): Promise<void> {
    const { directory, dispatcher } = this.runtime.session;
    const { areas } = directory;
    const answers = await Promise.all(
      areas.map(({ key }) => dispatcher.submit(key, { op: 'status' })),
    );
    const views = answers.flatMap(([{ status, body }]) =>
      status === 200 ? [JSON.parse(body)] : [],
    );
    const unavailable = areas.filter((_, i) => answers[i][0].status !== 200).map(({ id }) => id);
    send(
      reply,
      views.length === 0 ? answers[0][0] : json({ ...this.facts(), areas: views, unavailable }),
    );
  }

  @Get('events')
  async events(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const { events } = this.runtime.services;
    const { area, types = USUAL_TYPES } = queryOf(eventsQuery, request);
    const key = area === undefined ? undefined : (await areaNamed(this.runtime.session, area)).key;
    if (events.listenerCount >= LIMITS.eventClients) {
      return send(
        reply,
        problem(
          'overloaded',
          `a process has at most ${LIMITS.eventClients} event clients; close one`,
        ),
      );
    }
    const response = reply.hijack().raw;
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
    });
    if (request.method === 'HEAD' || response.destroyed) return void response.end();
    this.streams.add(response);
    const subscription = merge(
      events.stream(types, key).pipe(map(frames)),
      interval(KEEP_ALIVE_MS).pipe(
        map(() => ': still here\n\n'),
        takeUntil(events.closed),
      ),
    ).subscribe({
      next: (text) => {
        this.dropSlowClient();
        if (!response.destroyed) response.write(text);
      },
      complete: () => response.end(),
    });
    subscription.add(() => this.streams.delete(response));
    response.on('close', () => subscription.unsubscribe());
    // Once the client sees the stream open, the owners know of it.
    await events.announce();
    if (!subscription.closed) response.write('retry: 1000\n\n');
  }

  private dropSlowClient(): void {
    const slow = tooFarBehind([...this.streams]);
    if (!slow) return;
    const { metrics, log } = this.runtime.services;
    metrics.droppedClients.inc();
    log.warn(
      { client: slow.socket?.remoteAddress },
      'an event client read too slowly and was dropped',
    );
    this.streams.delete(slow);
    slow.destroy();
  }

  private facts(): object {
    const { demo, speed, redisUrl } = this.runtime.services.config;
    return { version: VERSION, demo, speed, store: redisUrl ? 'redis' : 'embedded' };
  }
}
