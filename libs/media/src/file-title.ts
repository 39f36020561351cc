import type { Allocate, FileContent, MediaFile } from '@cellcast/flute';
import type { FoundPart, TitleFiles } from '@cellcast/ingest';
import { InputError, printable } from '@cellcast/kit';
import { md5Of } from './digest';
import { MASTER_PLAYLIST, type PlaylistPart, playlistsOf } from './playlists';
import type { MediaTitle, TitleDocument, TitleDocuments } from './title';

const HELD_BYTES_PER_FILE = 600;

function playlistPartOf(
  { segments, codecs, language, resolution }: FoundPart,
  name: string,
): PlaylistPart {
  const played = segments.filter(({ seconds }) => seconds > 0);
  return { name, codecs, language, resolution, init: segments[0].init?.path, segments: played };
}

/** A title whose segments are on the disk. Only their list and their digests are kept. */
export class FileTitle implements MediaTitle {
  private readonly known = new Map<
    string,
    { bytes: number; digest?: { md5: string; modifiedMs: number } }
  >();

  constructor(private readonly files: TitleFiles) {
    for (const { segments } of files.renditions)
      for (const { path, bytes } of segments.flat()) this.known.set(path, { bytes });
  }

  get heldBytes(): number {
    return this.known.size * HELD_BYTES_PER_FILE;
  }

  filesOf(level: number, segment: number): readonly MediaFile[] {
    return this.files.renditions[level - 1].segments[segment];
  }

  read(path: string, allocate: Allocate): FileContent | undefined {
    const known = this.known.get(path);
    if (!known) return undefined;
    const { bytes, modifiedMs } = this.files.folder.readInto(path, (size) => {
      if (size === known.bytes) return allocate(size);
      throw new InputError(
        `${printable(path)} has changed its size since the catalogue was read; put it back`,
      );
    });
    if (known.digest?.modifiedMs !== modifiedMs) known.digest = { md5: md5Of(bytes), modifiedMs };
    return { bytes, md5: known.digest.md5 };
  }

  documentsFor(levels: readonly number[]): TitleDocuments {
    const { folder, format, keeping, renditions } = this.files;
    const parts = levels.flatMap((level) => renditions[level - 1].parts);
    const manifest = folder.manifestName;
    const byPath = new Map<string, TitleDocument>();
    const own = Buffer.from(keeping(new Set(parts.map(({ id }) => id))));
    byPath.set(manifest, { bytes: own, isExtra: false });
    for (const path of new Set(parts.flatMap(({ documents }) => documents)))
      byPath.set(path, { bytes: folder.read(path), isExtra: false });
    if (format === 'hls') return { manifest, playlist: manifest, byPath };
    // HLS has no place for WebM.
    if (parts.some(({ segments }) => /\.webm$/i.test(segments[0].path)))
      return { manifest, byPath };
    for (const [path, text] of this.playlistsFor(levels))
      if (!byPath.has(path)) byPath.set(path, { bytes: Buffer.from(text), isExtra: true });
    return { manifest, playlist: MASTER_PLAYLIST, byPath };
  }

  private playlistsFor(levels: readonly number[]): [string, string][] {
    const { renditions } = this.files;
    const variants = levels.map((level) => ({
      ...playlistPartOf(renditions[level - 1].parts[0], `picture-${level}.m3u8`),
      bitsPerSecond: renditions[level - 1].peakBitsPerSecond,
    }));
    const sounds = renditions[levels[0] - 1].parts.filter(({ kind }) => kind === 'audio');
    return playlistsOf(
      variants,
      sounds.map((part, i) => playlistPartOf(part, `sound-${i + 1}.m3u8`)),
    );
  }
}
