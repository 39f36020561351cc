import { Controller } from '@nestjs/common';
import type { WithQuery } from '../http/input.pipe';
import type { OpenStream } from '../http/results';
import { Route } from '../http/route';
import { eventsQuery } from './event-stream.inputs';
import { EventStreamService } from './event-stream.service';

@Controller()
export class EventStreamController {
  constructor(private readonly streams: EventStreamService) {}

  @Route('GET /v1/events', {
    id: 'streamEvents',
    summary: 'Server-sent events',
    permission: 'read',
    query: eventsQuery,
    answers: { 200: 'text/event-stream' },
  })
  stream({ query }: WithQuery<typeof eventsQuery>): Promise<OpenStream> {
    return this.streams.open(query.area, query.types);
  }
}
