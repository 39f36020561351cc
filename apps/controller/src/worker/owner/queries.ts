import type { Area, AreaStatus } from '@cellcast/area';
import { sum, sumOf } from '@cellcast/kit';
import type { Plan } from '@cellcast/planner';
import { bytesOf } from '@cellcast/video';
import type { AreaStatusDocument } from '@cellcast/wire';
import { type Answer, json, NOT_SENDING } from '../../core/answer';
import { LIMITS } from '../../core/limits';
import { pageOf, type PageRequest } from '../../core/paging';
import { unknownVideo, unknownViewer } from '../../core/unknown-ids';
import type { Query } from '../../store/jobs/commands';
import type { AreaRecord } from '../../store/registry/network';
import type { AreaFeed } from './area-feed';
import type { AreaState } from './area-state';
import type { OwnerContext } from './context';
import { forecastOf } from './history';
import { receptionAnswer } from './reception-text';

export const FIRST_PLAN_PAGE: PageRequest = { limit: LIMITS.pageItems, cursor: 0 };

export type AreaView = AreaStatus & AreaStatusDocument;

export function planView(plan: Plan, area: Area, page: PageRequest): object {
  const { items, total, next } = pageOf(plan.summary.videos, page);
  const videos = items.map((row) => ({ ...row, title: area.video(row.id)?.video.title }));
  return { ...plan.summary, videos, total, next, settings: area.settings };
}

/** Answers questions about one area, and changes nothing that is stored. */
export class AreaQueries {
  private catalog = { revision: -1, bytes: 0 };

  constructor(
    private readonly record: AreaRecord,
    private readonly state: AreaState,
    private readonly context: OwnerContext,
    private readonly feed?: AreaFeed,
  ) {}

  view(): AreaView {
    const { area } = this.state;
    return {
      id: this.record.id,
      worker: this.context.name,
      time: new Date(this.context.time.wallMs()).toISOString(),
      settings: area.settings,
      tiered: this.record.setup.tiers !== undefined,
      catalogBytes: this.catalogBytes(),
      ...forecastOf(area),
      faults: area.faults(),
      ...area.status(),
    };
  }

  answer(query: Query): Answer {
    const { area, history } = this.state;
    const { feed } = this;
    switch (query.op) {
      case 'status':
        return json(this.view());
      case 'viewer': {
        const viewer = feed ? area.listener(query.id) : area.viewer(query.id);
        if (!viewer) return unknownViewer(query.id);
        return receptionAnswer(this.record.id, viewer, area.now, this.context, feed);
      }
      case 'plan':
        return json(planView(area.plan as Plan, area, query.page));
      case 'channels':
        return json({ at: area.now, ...pageOf((feed ?? area).channels(), query.page) });
      case 'sessions':
        return feed?.sessions() ?? NOT_SENDING;
      case 'copy':
        if (!area.viewer(query.id)) return unknownViewer(query.id);
        return feed?.copy(query.channels, query.port) ?? NOT_SENDING;
      case 'cache': {
        const parts = area
          .cached()
          .flatMap(({ cache, level, parts }) =>
            parts.map((part) => ({ cache, tier: level, ...part })),
          );
        return json({ tiers: area.status().tiers, ...pageOf(parts, query.page) });
      }
      case 'faults':
        return json(pageOf(area.faults(), query.page, (fault) => fault.id));
      case 'history': {
        const points = history.points.filter(({ at }) => at > query.since);
        return json({ stepSeconds: history.stepSeconds, points });
      }
      case 'timeline':
        return this.timeline(query);
    }
  }

  private timeline(query: Query & { op: 'timeline' }): Answer {
    const { area, recent } = this.state;
    const video = area.video(query.video)?.video;
    if (!video) return unknownVideo(query.video);
    const { id, title, lengthSeconds } = video;
    return json({
      at: area.now,
      video: { id, title, length: lengthSeconds },
      plan: area.plan?.summary.videos.filter((row) => row.id === id),
      ...recent.timeline(area, id, query.window ?? lengthSeconds),
    });
  }

  private catalogBytes(): number {
    const { area, catalogRevision: revision } = this.state;
    if (this.catalog.revision !== revision) {
      const bytes = sumOf(area.videos(), ({ video }) =>
        bytesOf({ bitsPerSecond: sum(video.bitrates) }, video.lengthSeconds),
      );
      this.catalog = { revision, bytes };
    }
    return this.catalog.bytes;
  }
}
