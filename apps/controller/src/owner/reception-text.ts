import type { Reception } from '@cellcast/area';

/** Writes the receptions of one instant as JSON. An item of a batch's results has its status in it. */
export class ReceptionText {
  private readonly time: string;

  constructor(
    private readonly area: string,
    wallMs: number,
  ) {
    this.time = new Date(wallMs).toISOString();
  }

  /** For a viewer whose `at` was this many seconds of wall time ago. */
  static since(area: string, wallMs: number, agoSeconds: number): ReceptionText {
    return new ReceptionText(area, wallMs - 1000 * agoSeconds);
  }

  /** Uses the reception up, since a copy would cost as much as writing it. */
  whole(viewer: Reception, listed = false): string {
    const { area, time } = this;
    return JSON.stringify(Object.assign(viewer, { area, time, status: listed ? 201 : undefined }));
  }

  brief(id: string, video: string, at: number, listed = false): string {
    return JSON.stringify({ status: listed ? 201 : undefined, id, video, area: this.area, at });
  }
}
