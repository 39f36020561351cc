import { counted, quoted } from '@cellcast/kit';
import { LIMITS } from '@cellcast/units';
import type { Video } from '@cellcast/video';
import { type CatalogDefaults, codingOf, type Described, singleBitrate } from '../catalog/defaults';
import { Names } from '../tables/names';
import type { TraceTable } from './columns/roles';

export const NOT_IN_CATALOG = 'not in the catalogue';

/** A log with more different bitrates than this has measured them, and names no renditions. */
const MOST_RENDITIONS = 16;

/** The largest value that rows gave for each video. */
class Largest {
  readonly values: number[] = [];
  /** The videos whose rows disagree. */
  readonly disputed = new Set<number>();

  see(video: number, value: number): void {
    const { values } = this;
    while (values.length <= video) values.push(0);
    if (values[video] === value || value === 0) return;
    if (values[video] > 0) this.disputed.add(video);
    values[video] = Math.max(value, values[video]);
  }
}

/** What a trace's rows say of its videos, laid under what the catalogue says. */
export class TraceVideos {
  /** The catalogue's videos have the first numbers. */
  readonly ids: Names;
  readonly lengths = new Largest();
  readonly sizes = new Largest();
  private readonly bitrates: { total: number; count: number; renditions: number[] }[] = [];
  private readonly renditions = new Set<number>();
  private readonly catalog: Described[];
  private readonly acceptsUnlisted: boolean;

  constructor(
    private readonly table: TraceTable,
    catalog: Described[] | undefined,
    private readonly defaults: CatalogDefaults,
  ) {
    this.catalog = catalog ?? [];
    this.acceptsUnlisted = !catalog || defaults.hasLength;
    this.ids = new Names(`${table.file}: its videos`, LIMITS.videos);
    for (const { id } of this.catalog) this.ids.numberOf(id);
  }

  listedLength(video: number): number | undefined {
    return video < this.catalog.length ? this.catalog[video].lengthSeconds : undefined;
  }

  /** Whether a video may be served although no row gives its length. */
  isKnown(video: number): boolean {
    return this.acceptsUnlisted || video < this.catalog.length;
  }

  assumedLength(video: number): number {
    return this.defaults.lengthOf(this.ids.list[video]);
  }

  seeBitrate(video: number, bitrate: number): void {
    const seen = (this.bitrates[video] ??= { total: 0, count: 0, renditions: [] });
    seen.total += bitrate;
    seen.count++;
    // Past the limit, two are enough to tell that the rows differ.
    if (seen.renditions.includes(bitrate) || (this.areMeasured && seen.renditions.length > 1))
      return;
    seen.renditions.push(bitrate);
    if (!this.areMeasured) this.renditions.add(bitrate);
  }

  /**
   * The catalogue's videos in its order, then the others by popularity; and the number of each.
   * The order of the rows has no say in it.
   */
  finish(counts: Float64Array, firstTimes: Float64Array): { videos: Video[]; numbers: number[] } {
    const ids = this.ids.list;
    const numbers: number[] = [];
    for (let video = this.catalog.length; video < ids.length; video++)
      if (counts[video] > 0) numbers.push(video);
    numbers.sort(
      (a, b) =>
        counts[b] - counts[a] || firstTimes[a] - firstTimes[b] || (ids[a] < ids[b] ? -1 : 1),
    );
    const all = this.catalog.map((_, video) => video).concat(numbers);
    let assumedLengths = 0;
    const sizeless: Described[] = [];
    const videos = all.map((video) => {
      const described = this.described(video);
      if (described.lengthSeconds === undefined) assumedLengths++;
      const lacksSize =
        described.sizeBytes === undefined && counts[video] > 0 && this.sizes.values.length > 0;
      if (lacksSize) sizeless.push(described);
      // Among objects that have only a size, a whole video of the default length would swamp the rest.
      const isEmpty = lacksSize && described.lengthSeconds === undefined;
      return this.defaults.complete(isEmpty ? { ...described, sizeBytes: 0 } : described);
    });
    this.explain(assumedLengths);
    this.explainSizes(sizeless);
    return { videos, numbers: all };
  }

  private get areMeasured(): boolean {
    return this.renditions.size > MOST_RENDITIONS;
  }

  private described(video: number): Described {
    const listed = this.catalog[video] as Described | undefined;
    const { coding, bitrates } = listed?.coding ? listed : this.loggedCoding(video);
    return {
      id: this.ids.list[video],
      title: listed?.title,
      lengthSeconds: listed?.lengthSeconds ?? (this.lengths.values[video] || undefined),
      coding,
      bitrates,
      measured: listed?.measured,
      sizeBytes: listed?.sizeBytes ?? (this.sizes.values[video] || undefined),
    };
  }

  private loggedCoding(video: number): Partial<Video> {
    const seen = this.bitrates[video];
    if (!seen || this.defaults.coding.coding !== 'single') return {};
    if (seen.renditions.length === 1) return singleBitrate(seen.renditions[0]);
    return this.areMeasured
      ? singleBitrate(seen.total / seen.count)
      : codingOf({ coding: 'ladder', bitrates: seen.renditions });
  }

  private explainSizes(sizeless: Described[]): void {
    for (const isTimed of [true, false]) {
      const some = sizeless.filter(
        ({ lengthSeconds }) => (lengthSeconds !== undefined) === isTimed,
      );
      if (some.length === 0) continue;
      const instead = isTimed
        ? 'length × bitrate is used'
        : 'in `cellcast cache` each takes no room and no traffic';
      this.table.note(
        `it has no size, or a size of 0, for ${counted(some.length, 'video')}, such as ${quoted(some[0].id)}, so ${instead}; a catalog.file can give sizes`,
      );
    }
  }

  private explain(assumed: number): void {
    const { table, defaults, ids } = this;
    if (assumed > 0)
      table.note(
        `no file gives the length of ${counted(assumed, 'video')}, so ${defaults.lengthSource} is used`,
      );
    else if (this.lengths.values.length === 0) table.note('the lengths are those in catalog.file');

    const disputes = [
      [this.lengths, 'length', 'is the time watched, name it in demand.columns.watched'],
      [this.sizes, 'size', 'is not the size of the whole video, set demand.columns.size=false'],
    ] as const;
    for (const [{ disputed }, what, advice] of disputes) {
      const [first] = disputed;
      if (disputed.size === 0) continue;
      table.note(
        `rows differ on the ${what} of ${counted(disputed.size, 'video')}, such as ${quoted(ids.list[first])}, and the largest is used; if that column ${advice}`,
      );
    }
    const differ = this.bitrates.some(({ renditions }) => renditions.length > 1);
    if (differ && defaults.coding.coding === 'single') {
      table.note(
        `rows differ on a video's bitrate; unless the catalogue gives one, ${this.areMeasured ? 'their mean is used' : 'they are read as its ladder'}`,
      );
    }
    const mangled = ids.list.find((id) => /^\d[.,]\d+E\+\d+$/.test(id));
    if (mangled)
      table.note(
        `a spreadsheet seems to have rounded ids such as ${quoted(mangled)}, which merges videos; export that column as text`,
      );
  }
}
