// The watch curve says how often each position of a video is played, for one request. Every plan,
// of channels or of caches, allows for viewers who leave, pause or seek through this model alone.
import { Bands } from './bands';
import type { Stream } from './video';

/** One curve as plain data, with a value for each band. */
export interface WatchBands {
  plays: number[];
  /** Viewings that begin past the start: their part of `plays`, and how many last as long as each band's position. */
  midway?: { plays: number[]; lasting: number[] };
}

/** An area's curves as plain data. Where there is none, all watch all. */
export interface Watching {
  all?: WatchBands;
  /** For videos with enough requests to tell. */
  byVideo?: [video: string, bands: WatchBands][];
}

export const WHOLE_VIEWINGS: WatchBands = { plays: [1] };

export class WatchCurve {
  /** Whether every viewer plays the video once, from its start to its end. */
  readonly isWhole: boolean;
  readonly plays: Bands;
  /** The plays by viewings from the start. They fall as those viewers stop. */
  readonly fromStart: Bands;
  readonly midway: { plays: Bands; lasting: Bands } | undefined;

  constructor(
    readonly lengthSeconds: number,
    { plays, midway }: WatchBands = WHOLE_VIEWINGS,
  ) {
    const over = (values: number[]): Bands => new Bands(values, lengthSeconds);
    this.isWhole = plays.length === 1;
    this.plays = over(plays);
    this.fromStart = midway
      ? over(plays.map((all, band) => Math.max(0, all - midway.plays[band])))
      : this.plays;
    this.midway = midway && { plays: over(midway.plays), lasting: over(midway.lasting) };
  }

  /** Play time for one request, over the video's length. */
  get watchedShare(): number {
    return this.plays.mean(0, this.lengthSeconds);
  }
}

const indexes = new WeakMap<Watching, Map<string, WatchBands>>();

export function watchCurveOf(
  watching: Watching | undefined,
  { video, lengthSeconds }: Pick<Stream, 'video' | 'lengthSeconds'>,
): WatchCurve {
  if (watching?.byVideo && !indexes.has(watching)) indexes.set(watching, new Map(watching.byVideo));
  return new WatchCurve(
    lengthSeconds,
    watching && (indexes.get(watching)?.get(video) ?? watching.all),
  );
}
