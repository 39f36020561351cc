import { FDT_IDS, HIGHEST_TOI } from './packets';

const IDS_PER_SECOND = 50;

/** One session's TOIs and FDT instance ids. They start from the time, so that a restart does not repeat the last ones. */
export class ObjectIds {
  private readonly tois = new Map<string, number>();
  private lastToi?: number;
  private lastInstance = -1;

  /** A file keeps its TOI over the passes of a loop. */
  toiOf(location: string, unixSeconds: number): number {
    const known = this.tois.get(location);
    if (known !== undefined) return known;
    const last = this.lastToi ?? Math.floor(unixSeconds * IDS_PER_SECOND);
    this.lastToi = (last % HIGHEST_TOI) + 1;
    if (this.tois.size === HIGHEST_TOI - 1) this.tois.clear();
    this.tois.set(location, this.lastToi);
    return this.lastToi;
  }

  /** Call when the channel goes on to another stream. */
  forgetFiles(): void {
    this.tois.clear();
  }

  nextInstance(unixSeconds: number): number {
    this.lastInstance = Math.max(this.lastInstance + 1, Math.floor(unixSeconds * IDS_PER_SECOND));
    return this.lastInstance % FDT_IDS;
  }
}
