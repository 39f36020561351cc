import { Controller } from '@nestjs/common';
import { watch, type WatchDocument } from '@cellcast/wire';
import type { WithBody, WithParams } from '../http/input.pipe';
import type { RawContent } from '../http/results';
import { Route } from '../http/route';
import { WatchesService } from './watches.service';
import { watchBody } from './watches.inputs';

/** The receivers behind the dashboard's Watch button, since a page cannot take UDP itself. */
@Controller()
export class WatchesController {
  constructor(private readonly watches: WatchesService) {}

  @Route('POST /v1/watches', {
    id: 'startWatch',
    summary: 'Start a receiver in this process, as a new viewer',
    permission: 'request',
    body: watchBody,
    answers: { 201: watch },
  })
  start({ body }: WithBody<typeof watchBody>): Promise<WatchDocument> {
    return this.watches.start(body);
  }

  @Route('GET /v1/watches/{id}', {
    id: 'getWatch',
    summary: 'How each segment has come; a watch that nobody asks about for 90 s ends',
    permission: 'request',
    answers: { 200: watch },
  })
  get({ params }: WithParams<'id'>): WatchDocument {
    return this.watches.get(params.id);
  }

  @Route('GET /v1/watches/{id}/files/{path}', {
    id: 'getWatchedFile',
    summary: 'A received file, for a player; answered once the file is whole',
    permission: 'request',
    answers: { 200: 'application/octet-stream' },
  })
  file({ params }: WithParams<'id' | 'path'>): Promise<RawContent> {
    return this.watches.file(params.id, params.path);
  }

  @Route('DELETE /v1/watches/{id}', {
    id: 'stopWatch',
    summary: 'Stop the receiver; its viewer leaves',
    permission: 'request',
    answers: { 204: null },
  })
  stop({ params }: WithParams<'id'>): Promise<void> {
    return this.watches.stop(params.id);
  }
}
