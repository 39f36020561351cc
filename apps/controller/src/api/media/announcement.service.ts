import { Inject, Injectable } from '@nestjs/common';
import { ANNOUNCEMENT_TYPE, announcementBundle, type AnnouncedUse } from '@cellcast/flute';
import { manifestNameOf, mediaTypeOf } from '@cellcast/media';
import { Problem } from '../../core/answer';
import { TIME } from '../../core/core.module';
import type { TimeSource } from '../../core/time';
import { RawContent } from '../http/results';
import type { AreaSessions } from '../../worker/owner/area-feed';
import { CommandService } from '../../store/command.service';
import { RegistryService } from '../../store/registry.service';

const VALID_MS = 3_600_000;

const isoTime = (ms: number): string => new Date(ms).toISOString();

@Injectable()
export class AnnouncementService {
  constructor(
    private readonly registry: RegistryService,
    private readonly commands: CommandService,
    @Inject(TIME) private readonly time: TimeSource,
  ) {}

  async of(areaId: string, host = ''): Promise<RawContent> {
    const { key, id } = await this.registry.areaNamed(areaId);
    const [answer] = await this.commands.send(key, { op: 'sessions' });
    if (answer.status !== 200) throw new Problem(answer);
    const { sessions, ...sender } = JSON.parse(answer.body) as AreaSessions;
    const origin = `http://${/^[\w.:[\]-]+$/.test(host) ? host : 'localhost'}`;
    const nowMs = this.time.wallMs();
    const bundle = announcementBundle({
      ...sender,
      area: id,
      origin,
      version: Math.floor(nowMs / 1000),
      validFrom: isoTime(nowMs),
      validUntil: isoTime(nowMs + VALID_MS),
      sessions: sessions.map(({ use, ...session }) => ({
        ...session,
        use: use && this.announced(use, origin),
      })),
    });
    return new RawContent(bundle, {
      'content-type': ANNOUNCEMENT_TYPE,
      'x-content-type-options': 'nosniff',
    });
  }

  private announced(
    use: NonNullable<AreaSessions['sessions'][number]['use']>,
    origin: string,
  ): AnnouncedUse {
    const { video, title, startMs, stopMs } = use;
    const name = manifestNameOf({
      media: this.registry.cached().catalog.get(video)?.video.media?.[0],
    });
    const url = `${origin}/v1/videos/${encodeURIComponent(video)}/media/${encodeURIComponent(name)}`;
    return {
      video,
      title,
      start: isoTime(startMs),
      stop: isoTime(stopMs),
      manifest: { url, type: mediaTypeOf(name) },
    };
  }
}
