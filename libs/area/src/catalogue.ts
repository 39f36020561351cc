import {
  hasSameStreams,
  lowestLevel,
  type Stream,
  streamRates,
  streamsOf,
  type Video,
} from '@cellcast/video';

export interface Title {
  video: Video;
  requestsPerSecond: number;
  /** The index of its lowest stream; the others follow. */
  firstStream: number;
}

export interface CatalogueSnapshot {
  titles: Title[];
  streams: Stream[];
}

/** An area's videos. A stream keeps its index after its video goes, for those still watching it. */
export class Catalogue {
  readonly titles = new Map<string, Title>();
  readonly streams: Stream[] = [];

  /** Answers with the streams that a changed video leaves behind. */
  put(video: Video, requestsPerSecond: number): Stream[] {
    const old = this.titles.get(video.id);
    const kept = old && hasSameStreams(old.video, video) && !old.video.media === !video.media;
    this.titles.set(video.id, {
      video,
      requestsPerSecond,
      firstStream: kept ? old.firstStream : this.streams.length,
    });
    if (!kept) this.streams.push(...streamsOf([video], this.streams.length));
    return old && !kept ? this.streamsOf(old) : [];
  }

  remove(id: string): Stream[] {
    const title = this.titles.get(id);
    this.titles.delete(id);
    return title ? this.streamsOf(title) : [];
  }

  /** The stream of the quality asked for, or of the best that the video has. */
  topStream({
    video,
    quality = Infinity,
  }: {
    video: string;
    quality?: number;
  }): Stream | undefined {
    const title = this.titles.get(video);
    return (
      title &&
      this.streams[
        title.firstStream + Math.max(1, Math.min(quality, title.video.bitrates.length)) - 1
      ]
    );
  }

  /** The streams that a viewer of this one needs, itself last. */
  streamsFor(top: Stream): Stream[] {
    const below = top.level - lowestLevel(top.coding, top.level);
    return below === 0 ? [top] : this.streams.slice(top.index - below, top.index + 1);
  }

  isRetired({ video, index, level }: Stream): boolean {
    return this.titles.get(video)?.firstStream !== index - level + 1;
  }

  /** The rates that the videos were given, by stream. */
  declaredRates(qualities: number[] | undefined): number[] {
    const rates = this.streams.map(() => 0);
    for (const { video, requestsPerSecond, firstStream } of this.titles.values()) {
      streamRates(video, requestsPerSecond, qualities).forEach(
        (rate, i) => (rates[firstStream + i] = rate),
      );
    }
    return rates;
  }

  snapshot(): CatalogueSnapshot {
    return { titles: [...this.titles.values()], streams: [...this.streams] };
  }

  restore({ titles, streams }: CatalogueSnapshot): void {
    for (const title of titles) this.titles.set(title.video.id, title);
    for (const stream of streams) this.streams.push(stream);
  }

  private streamsOf({ video, firstStream }: Title): Stream[] {
    return this.streams.slice(firstStream, firstStream + video.bitrates.length);
  }
}
