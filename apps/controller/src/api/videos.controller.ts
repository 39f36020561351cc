import { Controller, Delete, Get, Post, Put, Req, Res } from '@nestjs/common';
import { counted, quoted, type Video } from '@cellcast/scenario';
import { type Answer, json, NO_CONTENT, Problem } from '../core/answer';
import { eventOf } from '../events/event-hub';
import { LIMITS } from '../core/limits';
import type { CatalogEntry } from '../network/network';
import { pageOf } from '../core/paging';
import { Runtime } from '../store/store-connector';
import { unknownVideo } from '../writer/queries';
import { pageQuery, type VideoBody, videoBody } from './bodies';
import { bodyOf, queryOf, type Reply, type Request, send } from './http';

function videoOf({ id, title, length, bitrate, ladder, layers }: VideoBody): Video {
  const bitrates = layers?.map((total, i) => total - (layers[i - 1] ?? 0)) ??
    ladder?.toSorted((a, b) => a - b) ?? [bitrate as number];
  const coding = layers ? 'layers' : ladder ? 'ladder' : 'single';
  return { id, title, lengthSeconds: length, coding, bitrates };
}

/** In the form that a PUT takes. */
function described({ video, rate }: Pick<CatalogEntry, 'video' | 'rate'>): VideoBody {
  const { id, title, lengthSeconds: length, coding, bitrates } = video;
  if (coding === 'single') return { id, title, length, bitrate: bitrates[0], rate };
  if (coding === 'ladder') return { id, title, length, ladder: bitrates, rate };
  let total = 0;
  return { id, title, length, layers: bitrates.map((own) => (total += own)), rate };
}

@Controller('v1/videos')
export class VideosController {
  constructor(private readonly runtime: Runtime) {}

  @Get()
  async list(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    const wanted = queryOf(pageQuery, request);
    const page = pageOf([...(await this.catalog()).values()], wanted, (entry) => entry.order);
    send(reply, json({ ...page, items: page.items.map(described) }));
  }

  @Get(':id')
  async one(@Req() { params: { id } }: Request, @Res() reply: Reply): Promise<void> {
    const entry = (await this.catalog()).get(id);
    send(reply, entry ? json(described(entry)) : unknownVideo(id));
  }

  @Post()
  async add(@Req() request: Request, @Res() reply: Reply): Promise<void> {
    send(reply, await this.store(bodyOf(videoBody, request.body), false));
  }

  @Put(':id')
  async put(@Req() { params: { id }, body }: Request, @Res() reply: Reply): Promise<void> {
    const isObject = typeof body === 'object' && !Array.isArray(body);
    const video = bodyOf(videoBody, isObject ? { id, ...body } : body);
    if (video.id !== id) {
      throw new Problem(
        'invalid-input',
        `body: id: ${quoted(video.id)} is not the path's ${quoted(id)}; leave it out`,
      );
    }
    send(reply, await this.store(video, true));
  }

  @Delete(':id')
  async remove(@Req() { params: { id } }: Request, @Res() reply: Reply): Promise<void> {
    const { directory } = this.runtime.session;
    await directory.edit(() => {
      if (!directory.catalog.has(id)) throw new Problem(unknownVideo(id));
      return { op: 'remove-video', id };
    });
    this.announce(id, 'removed');
    send(reply, NO_CONTENT);
  }

  private async catalog(): Promise<Map<string, CatalogEntry>> {
    const { directory } = this.runtime.session;
    await directory.refresh();
    return directory.catalog;
  }

  private async store(body: VideoBody, mayReplace: boolean): Promise<Answer> {
    const { directory } = this.runtime.session;
    const video = videoOf(body);
    let answer = NO_CONTENT;
    await directory.edit(() => {
      const before = directory.catalog.get(video.id);
      if (before && !mayReplace) {
        throw new Problem(
          'conflict',
          `there is already a video ${quoted(video.id)}; PUT replaces one`,
        );
      }
      if (!before && directory.catalog.size >= LIMITS.videos) {
        throw new Problem(
          'limit-reached',
          `the catalogue holds at most ${counted(LIMITS.videos, 'video')}; delete some first`,
        );
      }
      const rate = body.rate ?? before?.rate ?? 0;
      answer = json(described({ video, rate }), before ? 200 : 201);
      return { op: 'put-video', video, rate };
    });
    this.announce(video.id, 'put');
    return answer;
  }

  private announce(id: string, change: string): void {
    this.runtime.services.events.publish([eventOf('video', undefined, { id, change })]);
  }
}
