import { Injectable } from '@nestjs/common';
import { counted, quoted } from '@cellcast/kit';
import { hasSameStreams, type Video } from '@cellcast/video';
import type { VideoDocument } from '@cellcast/wire';
import { Problem } from '../../core/answer';
import { LIMITS } from '../../core/limits';
import { type Page, pageOf, type PageRequest } from '../../core/paging';
import { unknownVideo } from '../../core/unknown-ids';
import {
  checkPreconditions,
  type CurrentVersion,
  etagOf,
  type Preconditions,
} from '../http/preconditions';
import type { CatalogEntry } from '../../store/registry/network';
import { RegistryService } from '../../store/registry.service';
import type { VideoBody } from './videos.inputs';

interface StoredVideo {
  video: VideoDocument;
  replaced: boolean;
}

function videoOf({ id, title, length, bitrate, ladder, layers }: VideoBody): Video {
  const bitrates = layers?.map((total, i) => total - (layers[i - 1] ?? 0)) ??
    ladder?.toSorted((a, b) => a - b) ?? [bitrate as number];
  const coding = layers ? 'layers' : ladder ? 'ladder' : 'single';
  return { id, title, lengthSeconds: length, coding, bitrates };
}

/** In the form that a PUT takes. */
function described({ video, rate }: Pick<CatalogEntry, 'video' | 'rate'>): VideoDocument {
  const { id, title, lengthSeconds: length, coding, bitrates } = video;
  if (coding === 'single') return { id, title, length, bitrate: bitrates[0], rate };
  if (coding === 'ladder') return { id, title, length, ladder: bitrates, rate };
  let total = 0;
  return { id, title, length, layers: bitrates.map((own) => (total += own)), rate };
}

export function etagOfVideo(shown: VideoDocument): string {
  return etagOf(JSON.stringify(shown));
}

function versionOf(entry: CatalogEntry | undefined): CurrentVersion {
  return entry && { etag: etagOfVideo(described(entry)) };
}

/** Reads and edits the catalogue. */
@Injectable()
export class VideosService {
  constructor(private readonly registry: RegistryService) {}

  async list(wanted: PageRequest): Promise<Page<VideoDocument>> {
    const { catalog } = await this.registry.latest();
    const page = pageOf([...catalog.values()], wanted, (entry) => entry.order);
    return { ...page, items: page.items.map(described) };
  }

  async get(id: string): Promise<VideoDocument> {
    const entry = (await this.registry.latest()).catalog.get(id);
    if (!entry) throw new Problem(unknownVideo(id));
    return described(entry);
  }

  async add(body: VideoBody): Promise<VideoDocument> {
    return (await this.store(body, { mayReplace: false })).video;
  }

  put(body: VideoBody, conditions: Preconditions = {}): Promise<StoredVideo> {
    return this.store(body, { mayReplace: true, conditions });
  }

  async remove(id: string, conditions: Preconditions = {}): Promise<void> {
    await this.registry.edit(({ catalog }) => {
      if (!catalog.has(id)) throw new Problem(unknownVideo(id));
      checkPreconditions(conditions, versionOf(catalog.get(id)));
      return { op: 'remove-video', id };
    });
  }

  private async store(
    body: VideoBody,
    { mayReplace, conditions = {} }: { mayReplace: boolean; conditions?: Preconditions },
  ): Promise<StoredVideo> {
    const video = videoOf(body);
    let replaced = false;
    const stored = await this.registry.edit(({ catalog }) => {
      const before = catalog.get(video.id);
      checkPreconditions(conditions, versionOf(before));
      if (before && !mayReplace) {
        throw new Problem(
          'conflict',
          `there is already a video ${quoted(video.id)}; PUT replaces one`,
        );
      }
      if (!before && catalog.size >= LIMITS.videos) {
        throw new Problem(
          'limit-reached',
          `the catalogue holds at most ${counted(LIMITS.videos, 'video')}; delete some first`,
        );
      }
      replaced = before !== undefined;
      // A PUT that changes only a title or a rate keeps the video's media.
      const media = before && hasSameStreams(before.video, video) ? before.video.media : undefined;
      return { op: 'put-video', video: { ...video, media }, rate: body.rate ?? before?.rate ?? 0 };
    });
    return { video: described(stored), replaced };
  }
}
