import { Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import type { Answer } from '../core/answer';
import type { Command } from '../jobs/commands';
import { areaKeyOf } from '../core/request-ids';
import { Runtime } from '../store/store-connector';
import { unknownViewer } from '../writer/queries';
import { areaOf, checkView, runBatch, viewRequestOf } from './batch';
import { batchBody, pauseBody, resumeBody, seekBody } from './bodies';
import { areaNamed, bodyOf, idempotencyOf, type Reply, type Request, send } from './http';

function prefersMinimal({ headers }: Request): true | undefined {
  return (
    (headers.prefer !== undefined && /\breturn=minimal\b/.test(String(headers.prefer))) || undefined
  );
}

@Controller('v1/requests')
export class RequestsController {
  constructor(private readonly runtime: Runtime) {}

  @Post()
  async view(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const body = checkView(request.body);
    if (!('video' in body)) return send(reply, body);
    const { session } = this.runtime;

    const { key } =
      areaOf(session.directory, body) ?? (await areaNamed(session, String(body.area)));
    const answers = await session.dispatcher.submit(key, {
      op: 'view',
      requests: [viewRequestOf(body, key)],
      once: idempotencyOf(request, body),
      minimal: prefersMinimal(request),
    });
    send(reply, answers[0]);
  }

  @Post('batch')
  batch(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const items = bodyOf(batchBody, request.body).requests.map(checkView);
    // What a waiting batch holds is copied at every collection of the young heap.
    request.body = undefined;
    const options = { once: idempotencyOf(request, items), minimal: prefersMinimal(request) };
    return runBatch(this.runtime.session, items, options).then((answer) => send(reply, answer));
  }

  @Get(':id')
  async viewer(@Req() { params: { id } }: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.tell({ op: 'viewer', id }));
  }

  @Delete(':id')
  async leave(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(
      reply,
      await this.tell({ op: 'leave', id: request.params.id, once: idempotencyOf(request) }),
    );
  }

  @Post(':id/pause')
  async pause(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const once = idempotencyOf(request, bodyOf(pauseBody, request.body));
    send(reply, await this.tell({ op: 'pause', id: request.params.id, once }));
  }

  @Post(':id/resume')
  async resume(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.playFrom(request, bodyOf(resumeBody, request.body).position));
  }

  @Post(':id/seek')
  async seek(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.playFrom(request, bodyOf(seekBody, request.body).position));
  }

  private playFrom(request: Request, position: number | undefined): Promise<Answer> {
    return this.tell({
      op: 'resume',
      id: request.params.id,
      position,
      once: idempotencyOf(request, position),
    });
  }

  private async tell(command: Command & { id: string }): Promise<Answer> {
    const { directory, dispatcher } = this.runtime.session;
    const key = areaKeyOf(command.id);
    if (!directory.areaWithKey(key)) await directory.refresh();
    if (!directory.areaWithKey(key)) return unknownViewer(command.id);
    return (await dispatcher.submit(key, command))[0];
  }
}
