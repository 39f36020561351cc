import type { PlanRow, TimelineDocument } from '@cellcast/wire';
import { areaPath, call } from '../common/api';
import { byId, element, setContent, setOptions, setText } from '../common/dom';
import { rowKey, videoName, sharesChannels } from '../common/format';
import { Painter } from './painter';
import { type Scene, SceneMaker } from './scene';
import { SCHEME_STORIES, viewerStory } from './story';

/** The picture runs this far behind on the wall, so that it never gets ahead of what is known. */
const DELAY_SECONDS = 1.5;
const FRAME_MS = 30;
const VIEWERS_IN_SIGHT = 24;
const SHORTEST_SPAN_SECONDS = 20;
/** Pooled bursts are so many that the controller keeps only minutes of them. */
const LONGEST_POOLED_SPAN_SECONDS = 300;

const stillness = matchMedia('(prefers-reduced-motion: reduce)');

/** The live picture of one video's channels and viewers. */
export class Timeline {
  private rows: PlanRow[] = [];
  row?: PlanRow;
  private maker?: SceneMaker;
  private scene?: Scene;
  private reading = { at: 0, ms: 0, speed: 1, lengthSeconds: 3600 };
  private shownAt = 0;
  private paintedMs = 0;
  private frozen = false;
  private readonly canvas = byId<HTMLCanvasElement>('timeline');
  private readonly videos = byId<HTMLSelectElement>('video');
  private readonly span = byId<HTMLSelectElement>('span');

  constructor(private readonly onChange: (key: string) => void) {
    this.videos.addEventListener('change', () => this.choose(this.videos.value));
    this.span.addEventListener('change', () => this.choose(this.videos.value));
    byId('freeze').addEventListener('click', () => this.freeze(!this.frozen));
    new ResizeObserver(() => this.paint()).observe(this.canvas);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.paint());
    requestAnimationFrame((ms) => this.animate(ms));
  }

  /** Takes the rows of a new plan, and keeps to the same video if it is still there. */
  offer(rows: PlanRow[]): void {
    this.rows = rows;
    this.select(this.row && rowKey(this.row));
  }

  get chosen(): string {
    return this.row ? rowKey(this.row) : '';
  }

  choose(key: string): void {
    this.select(key);
    this.freeze(false);
    this.onChange(key);
  }

  async refresh(area: string, speed: number): Promise<void> {
    const { row, maker } = this;
    if (!row || !maker || this.frozen) return;
    const window = this.spanSeconds() + DELAY_SECONDS * speed;
    const query = new URLSearchParams({ video: row.id, window: String(Math.ceil(window)) });
    const activity = await call<TimelineDocument>(areaPath(area, `timeline?${query}`));
    if (maker !== this.maker || this.frozen) return;
    if (activity.at < this.reading.at) this.shownAt = 0;
    this.reading = {
      at: activity.at,
      ms: performance.now(),
      speed,
      lengthSeconds: activity.video.length,
    };
    this.scene = maker.make(activity);
    setText('viewer-story', viewerStory(activity, row.level ?? 1));
    if (stillness.matches) this.shownAt = activity.at;
    this.paint();
  }

  private select(key: string | undefined): void {
    const { rows } = this;
    const row = rows.find((one) => rowKey(one) === key) ?? rows.at(0);
    this.row = row;
    this.maker = row && new SceneMaker(row.level ?? 1, sharesChannels(row));
    this.scene = undefined;
    const options = rows.map((one): [string, string] => [
      rowKey(one),
      `${videoName(one)} · ${one.scheme}`,
    ]);
    setOptions(this.videos, options, this.chosen);
    const [name, story] = row ? SCHEME_STORIES[row.scheme] : ['', 'The catalogue is empty.'];
    setContent(byId('scheme-story'), element('strong', '', name), ` ${story}`);
    if (!row) this.canvas.width = 0;
  }

  private freeze(frozen: boolean): void {
    this.frozen = frozen;
    setText('freeze', frozen ? 'Resume' : 'Pause');
  }

  private spanSeconds(): number {
    const longest = sharesChannels(this.row) ? LONGEST_POOLED_SPAN_SECONDS : Infinity;
    const fitted = VIEWERS_IN_SIGHT / (this.row?.requestsPerSecond ?? 0);
    return (
      Number(this.span.value) ||
      Math.max(SHORTEST_SPAN_SECONDS, Math.min(fitted, longest, this.reading.lengthSeconds))
    );
  }

  private animate(ms: number): void {
    requestAnimationFrame((next) => this.animate(next));
    if (this.frozen || stillness.matches || ms < this.paintedMs + FRAME_MS) return;
    const { at, ms: readMs, speed } = this.reading;
    const behind = Math.max(0, DELAY_SECONDS - (ms - readMs) / 1000);
    if (at - behind * speed <= this.shownAt) return;
    this.shownAt = at - behind * speed;
    this.paintedMs = ms;
    this.paint();
  }

  private paint(): void {
    if (!this.scene) return;
    const painter = new Painter(this.canvas, this.shownAt, this.spanSeconds());
    painter.paint(this.scene, sharesChannels(this.row));
  }
}
