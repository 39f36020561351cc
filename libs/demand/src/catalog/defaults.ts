import { type Manifest, readManifest } from '@cellcast/ingest';
import { Random } from '@cellcast/kit';
import type { CatalogSettings } from '@cellcast/scenario';
import type { Video } from '@cellcast/video';

export type Coding = Pick<Video, 'coding' | 'bitrates'>;

/** A video as far as a file describes it. */
export type Described = Pick<Video, 'id'> & Partial<Video>;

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

/** What the scenario's `catalog` section gives to a video of which no file says more. */
export class CatalogDefaults {
  readonly coding: Coding;
  readonly notes: string[];
  /** Whether the user gave a length, which a video from a file may then be given too. */
  readonly hasLength: boolean;
  private readonly length: NonNullable<CatalogSettings['length']>;

  constructor(
    { length, bitrate, layers, ladder, manifest: path }: CatalogSettings,
    private readonly seed: number,
  ) {
    const manifest = path === undefined ? undefined : readManifest(path);
    const levels =
      manifest ??
      (layers
        ? { coding: 'layers', bitrates: layers }
        : ladder && { coding: 'ladder', bitrates: ladder });
    this.coding = levels ? codingOf(levels) : singleBitrate(bitrate);
    this.notes = manifest?.notes ?? [];
    this.hasLength = (length ?? manifest?.lengthSeconds) !== undefined;
    this.length = length ?? manifest?.lengthSeconds ?? DEFAULT_LENGTH_SECONDS;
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

  complete({ id, title, lengthSeconds, coding, bitrates, sizeBytes }: Described): Video {
    const video: Video = {
      id,
      lengthSeconds: lengthSeconds ?? this.lengthOf(id),
      coding: coding ?? this.coding.coding,
      bitrates: bitrates ?? this.coding.bitrates,
    };
    if (title !== undefined) video.title = title;
    if (sizeBytes !== undefined) video.sizeBytes = sizeBytes;
    return video;
  }
}
