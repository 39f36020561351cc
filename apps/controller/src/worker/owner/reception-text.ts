import type { Reception } from '@cellcast/area';
import type { Answer } from '../../core/answer';
import type { AreaFeed } from './area-feed';
import type { OwnerContext } from './context';

/** Writes the receptions of one instant as JSON. An item of a batch's results has its status in it. */
export class ReceptionText {
  private readonly time: string;

  constructor(
    private readonly area: string,
    wallMs: number,
    private readonly feed?: AreaFeed,
  ) {
    this.time = new Date(wallMs).toISOString();
  }

  /** Uses the reception up, since a copy would cost as much as writing it. */
  whole(viewer: Reception, listed = false): string {
    const { area, time } = this;
    this.feed?.address(viewer);
    return JSON.stringify(Object.assign(viewer, { area, time, status: listed ? 201 : undefined }));
  }

  brief(id: string, video: string, at: number, listed = false): string {
    return JSON.stringify({ status: listed ? 201 : undefined, id, video, area: this.area, at });
  }
}

/** For a viewer who may have begun before `now` on the area's clock, so its wall time is worked back. */
export function receptionAnswer(
  area: string,
  viewer: Reception,
  now: number,
  { config, time }: OwnerContext,
  feed: AreaFeed | undefined,
): Answer {
  const agoMs = (1000 * (now - viewer.at)) / config.speed;
  return { status: 200, body: new ReceptionText(area, time.wallMs() - agoMs, feed).whole(viewer) };
}
