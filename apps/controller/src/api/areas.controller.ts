import { Controller, Delete, Get, Patch, Post, Req, Res } from '@nestjs/common';
import { quoted } from '@cellcast/scenario';
import { type Answer, json, NO_CONTENT, Problem, problem } from '../core/answer';
import { eventOf } from '../events/event-hub';
import type { Command } from '../jobs/commands';
import { LIMITS } from '../core/limits';
import { addedArea, type AreaRecord } from '../network/network';
import { pageOf } from '../core/paging';
import { Runtime } from '../store/store-connector';
import {
  areaBody,
  faultBody,
  historyQuery,
  longPageQuery,
  pageQuery,
  settingsBody,
  timelineQuery,
} from './bodies';
import { areaNamed, bodyOf, idempotencyOf, queryOf, type Reply, type Request, send } from './http';

function described({ id, weight, setup }: AreaRecord): object {
  return { id, weight, cells: setup.cells };
}

@Controller('v1/areas')
export class AreasController {
  constructor(private readonly runtime: Runtime) {}

  @Get()
  async list(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const { directory } = this.runtime.session;
    const wanted = queryOf(pageQuery, request);
    await directory.refresh();
    const page = pageOf(directory.areas, wanted, (area) => Number(area.key));
    send(reply, json({ ...page, items: page.items.map(described) }));
  }

  @Post()
  async add(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const { session } = this.runtime;
    const { directory } = session;
    const settings = bodyOf(areaBody, request.body);
    let area!: AreaRecord;
    await directory.edit(() => {
      if (directory.area(settings.id)) {
        throw new Problem(
          'conflict',
          `there is already an area ${quoted(settings.id)}; choose another id`,
        );
      }
      if (directory.areas.length >= LIMITS.areas) {
        throw new Problem(
          'limit-reached',
          `a controller has at most ${LIMITS.areas} areas; delete one first`,
        );
      }
      area = addedArea(settings, directory, directory.catalog.values());
      return { op: 'add-area', area };
    });
    this.changed(area, 'added');
    // The answer waits for the area's owner, so that the next request finds it planned.
    await session.dispatcher.submit(area.key, { op: 'status' });
    send(reply, json(described(area), 201));
  }

  @Delete(':id')
  async remove(@Req() { params }: Request, @Res() reply: Reply): Promise<void> {
    const { session } = this.runtime;
    const area = await areaNamed(session, params.id);
    if (area.key === session.directory.areas[0].key) {
      throw new Problem(
        'conflict',
        'the first area takes the requests that name none, and cannot be deleted',
      );
    }
    await session.directory.edit(() => ({ op: 'remove-area', key: area.key }));
    this.changed(area, 'removed');
    send(reply, NO_CONTENT);
  }

  @Get(':id')
  async status(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.tell(request, { op: 'status' }));
  }

  @Patch(':id')
  async change(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const planned = await this.tell(request, {
      op: 'replan',
      changes: bodyOf(settingsBody, request.body),
    });
    send(reply, planned.status === 200 ? await this.tell(request, { op: 'status' }) : planned);
  }

  @Get(':id/plan')
  async plan(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.tell(request, { op: 'plan', page: queryOf(longPageQuery, request) }));
  }

  @Post(':id/plan')
  async replan(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(
      reply,
      await this.tell(request, { op: 'replan', changes: bodyOf(settingsBody, request.body) }),
    );
  }

  @Post(':id/plan/preview')
  async preview(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(
      reply,
      await this.tell(request, { op: 'preview', changes: bodyOf(settingsBody, request.body) }),
    );
  }

  @Get(':id/channels')
  async channels(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(
      reply,
      await this.tell(request, { op: 'channels', page: queryOf(longPageQuery, request) }),
    );
  }

  @Get(':id/cache')
  async cache(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.tell(request, { op: 'cache', page: queryOf(longPageQuery, request) }));
  }

  @Get(':id/history')
  async history(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.tell(request, { op: 'history', ...queryOf(historyQuery, request) }));
  }

  @Get(':id/timeline')
  async timeline(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.tell(request, { op: 'timeline', ...queryOf(timelineQuery, request) }));
  }

  @Get(':id/faults')
  async faults(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.tell(request, { op: 'faults', page: queryOf(pageQuery, request) }));
  }

  @Post(':id/faults')
  async fault(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const fault = bodyOf(faultBody, request.body);
    send(
      reply,
      await this.tell(request, { op: 'fault', fault, once: idempotencyOf(request, fault) }),
    );
  }

  @Delete(':id/faults/:faultId')
  async mend(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const { faultId } = request.params;
    if (!/^\d{1,15}$/.test(faultId)) {
      return send(
        reply,
        problem('unknown-fault', `${quoted(faultId)} is no fault's id; those are whole numbers`),
      );
    }
    send(
      reply,
      await this.tell(request, { op: 'mend', id: Number(faultId), once: idempotencyOf(request) }),
    );
  }

  private async tell({ params }: Request, command: Command): Promise<Answer> {
    const { session } = this.runtime;
    const { key } = await areaNamed(session, params.id);
    return (await session.dispatcher.submit(key, command))[0];
  }

  private changed(area: AreaRecord, change: string): void {
    this.runtime.current?.nudge();
    this.runtime.services.events.publish([eventOf('area', area, { id: area.id, change })]);
  }
}
