import { Random } from '@cellcast/kit';
import type { CatalogSettings } from '@cellcast/scenario';
import type { Video } from '@cellcast/video';
import type { Manifest } from '../manifests/manifest';
import { type ManifestTitle, readManifestTitle } from '../media/read-title';
import type { MissingMedia } from '../media/title-files';

export type Coding = Pick<Video, 'coding' | 'bitrates'>;

/** A video as far as a file describes it. */
export type Described = Pick<Video, 'id'> & Partial<Video> & Pick<ManifestTitle, 'measured'>;

const DEFAULT_LENGTH_SECONDS = 3600;

export function singleBitrate(bitsPerSecond: number): Coding {
  return { coding: 'single', bitrates: [bitsPerSecond] };
}

/** From a ladder's renditions in any order, or from layers' cumulative bitrates. */
export function codingOf({ coding, bitrates }: Pick<Manifest, 'coding' | 'bitrates'>): Coding {
  const rising = [...new Set(bitrates)].sort((a, b) => a - b);
  if (coding === 'ladder') return { coding, bitrates: rising };
  return { coding, bitrates: rising.map((total, i) => total - (rising[i - 1] ?? 0)) };
}

/** An HLS playlist declares no length, but its segments have one. */
export function lengthOf({ lengthSeconds, measured }: ManifestTitle): number | undefined {
  return measured && 'media' in measured ? measured.lengthSeconds : lengthSeconds;
}

/** What the scenario's `catalog` section gives to a video of which no file says more. */
export class CatalogDefaults {
  readonly coding: Coding;
  readonly notes: string[];
  /** Whether the user gave a length, which a video from a file may then be given too. */
  readonly hasLength: boolean;
  /** Why manifests gave no media, by reason. */
  readonly missingMedia = new Map<string, MissingMedia>();
  private readonly measured: ManifestTitle['measured'];
  private readonly length: NonNullable<CatalogSettings['length']>;

  constructor(
    { length, bitrate, layers, ladder, manifest: path, media }: CatalogSettings,
    private readonly seed: number,
  ) {
    const manifest = path === undefined ? undefined : readManifestTitle(path, media);
    const ownLength = manifest && lengthOf(manifest);
    this.measured = manifest?.measured;
    const levels =
      manifest ??
      (layers
        ? { coding: 'layers', bitrates: layers }
        : ladder && { coding: 'ladder', bitrates: ladder });
    this.coding = levels ? codingOf(levels) : singleBitrate(bitrate);
    this.notes = manifest?.notes ?? [];
    this.hasLength = (length ?? ownLength) !== undefined;
    this.length = length ?? ownLength ?? DEFAULT_LENGTH_SECONDS;
  }

  /** A drawn length depends on the seed and the id alone, not on which other videos there are. */
  lengthOf(id: string): number {
    if (typeof this.length === 'number') return this.length;
    const { min, max } = this.length;
    return min + new Random(this.seed, `length of ${id}`).next() * (max - min);
  }

  /** For a note: where the lengths come from. */
  get lengthSource(): string {
    const { length } = this;
    const amount = typeof length === 'number' ? `${length} s` : `${length.min} to ${length.max} s`;
    return `catalog.length (${amount})`;
  }

  complete({ id, title, lengthSeconds, coding, bitrates, sizeBytes, measured }: Described): Video {
    const video: Video = {
      id,
      lengthSeconds: lengthSeconds ?? this.lengthOf(id),
      coding: coding ?? this.coding.coding,
      bitrates: bitrates ?? this.coding.bitrates,
    };
    if (title !== undefined) video.title = title;
    if (sizeBytes !== undefined) video.sizeBytes = sizeBytes;
    return this.withMedia(video, coding ? measured : this.measured);
  }

  /** Real segments say how long a video is and what it takes, unless it was given another length. */
  private withMedia(video: Video, measured: ManifestTitle['measured']): Video {
    if (!measured) return video;
    if ('reason' in measured) {
      this.missingMedia.set(measured.reason, measured);
      return video;
    }
    const [{ manifest, segmentSeconds }] = measured.media;
    if (Math.abs(video.lengthSeconds - measured.lengthSeconds) <= segmentSeconds)
      return { ...video, ...measured };
    const reason = `${manifest}: its segments last ${measured.lengthSeconds} s, and the video was given another length; leave that length out`;
    return this.withMedia(video, { reason, isFault: true });
  }
}
