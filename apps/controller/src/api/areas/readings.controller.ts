import { Controller } from '@nestjs/common';
import { cache, channels, history, timeline } from '@cellcast/wire';
import type { WithParams, WithQuery } from '../http/input.pipe';
import { longPageQuery } from '../http/inputs';
import { Route } from '../http/route';
import { AreaOwnersService, type OwnerAnswer } from './area-owners.service';
import { historyQuery, timelineQuery } from './areas.inputs';

type ReadingInput<Schema> = WithParams<'id'> & WithQuery<Schema>;

/** What an area sends and holds, now and in the past. */
@Controller()
export class ReadingsController {
  constructor(private readonly owners: AreaOwnersService) {}

  @Route('GET /v1/areas/{id}/channels', {
    id: 'listChannels',
    summary: 'What is on the air',
    permission: 'read',
    query: longPageQuery,
    answers: { 200: channels },
  })
  channels({ params, query }: ReadingInput<typeof longPageQuery>): OwnerAnswer<'channels'> {
    return this.owners.send(params.id, { op: 'channels', page: query });
  }

  @Route('GET /v1/areas/{id}/cache', {
    id: 'listCached',
    summary: 'What is cached',
    permission: 'read',
    query: longPageQuery,
    answers: { 200: cache },
  })
  cache({ params, query }: ReadingInput<typeof longPageQuery>): OwnerAnswer<'cache'> {
    return this.owners.send(params.id, { op: 'cache', page: query });
  }

  @Route('GET /v1/areas/{id}/history', {
    id: 'getHistory',
    summary: 'Cost and bandwidth over time',
    permission: 'read',
    query: historyQuery,
    answers: { 200: history },
  })
  history({ params, query }: ReadingInput<typeof historyQuery>): OwnerAnswer<'history'> {
    return this.owners.send(params.id, { op: 'history', ...query });
  }

  @Route('GET /v1/areas/{id}/timeline', {
    id: 'getTimeline',
    summary: "One video's latest transmissions and viewers",
    permission: 'read',
    query: timelineQuery,
    answers: { 200: timeline },
  })
  timeline({ params, query }: ReadingInput<typeof timelineQuery>): OwnerAnswer<'timeline'> {
    return this.owners.send(params.id, { op: 'timeline', ...query });
  }
}
